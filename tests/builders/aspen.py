"""Small Aspen Plus backups, in the layout of real ones. Values go in as kW, °C, bar, kg/s and mol/s."""

import gzip
import io
import struct
import zipfile
from typing import NamedTuple

from flowpinch.adapters.input_file import InputFile
from flowpinch.adapters.reading import read_content

HEAT, TEMPERATURE, PRESSURE, MASS, MOLES, ENTHALPY, AREA, COEFFICIENT, PRICE = 13, 22, 20, 10, 11, 39, 1, 16, 30

SI = {
    HEAT: (1, lambda kW: kW * 1e3),
    TEMPERATURE: (1, lambda t: t + 273.15),
    PRESSURE: (1, lambda p: p * 1e5),
    MASS: (1, float),
    MOLES: (1, lambda n: n / 1e3),
    ENTHALPY: (1, lambda h: h * 1e6),
    AREA: (1, float),
    COEFFICIENT: (1, lambda u: u * 1e3),
    PRICE: (3, lambda per_kWh: per_kWh / 859_845.2),
}
ENGLISH = SI | {
    HEAT: (2, lambda kW: kW * 3412.1416),
    TEMPERATURE: (2, lambda t: t * 1.8 + 32),
    PRESSURE: (2, lambda p: p * 14.503774),
    MASS: (2, lambda m: m * 7936.6414),
    MOLES: (2, lambda n: n * 7.9366414),
    ENTHALPY: (2, lambda h: h * 429.92261),
    AREA: (2, lambda a: a * 10.763910),
    COEFFICIENT: (2, lambda u: u * 176.11018),
}
METRIC = SI | {
    HEAT: (18, lambda kW: kW / 1163),
    TEMPERATURE: (4, float),
    PRESSURE: (15, lambda p: p - 1.01325),
    MASS: (13, lambda m: m * 86.4),
    MOLES: (3, lambda n: n * 3.6),
    ENTHALPY: (4, lambda h: h / 4.1868),
    COEFFICIENT: (3, lambda u: u / 41.868),
}

_QUANTITIES = {
    HEAT: (1, 7, 8, 62, 149, 944, 41143),
    TEMPERATURE: (31, 45, 49, 143, 182, 187, 1021, 7001),
    PRESSURE: (32, 144, 7002),
    MASS: (8003, 8103),
    MOLES: (63, 64, 65, 66, 91, 92, 93, 94, 95, 8101),
    ENTHALPY: (61, 88),
    AREA: (945,),
    COEFFICIENT: (950,),
    PRICE: (1207,),
}
QUANTITY_OF = {number: quantity for quantity, numbers in _QUANTITIES.items() for number in numbers}


class Component(NamedTuple):
    name: str = ""
    cas: str = "538976288"
    molar_mass: float | None = None
    alias: str = ""
    type: str = "CONV"


WATER = {"H2O": Component("WATER", "7732-18-5", 18.015, "H2O")}
NITROGEN = {"N2": Component("NITROGEN", "7727-37-9", 28.013, "N2")}


class Backup:
    def __init__(self, components=WATER, units=SI, method="STEAM-TA", status=8):
        self.components, self.units, self.status = components, units, status
        self.typed = [f'? PROPERTIES MAIN ? \\ GPROPERTIES GOPSETNAME = "{method}" \\']
        self.drawing, self._records, self._enthalpy_flows = [], [], {}

    def stream(self, name, temperature, flow=1.0, enthalpy=None, *, bar=5.0, vapour=0.0, moles=None, solids=None):
        """`enthalpy` is in kJ/kg, by default that of liquid water. `solids` are kg/s of components with no moles."""
        enthalpy = 4.2 * temperature - 15_970 if enthalpy is None else enthalpy
        moles = moles or {next(iter(self.components)): 1.0}
        fluid = [key for key, each in self.components.items() if each.type != "NC"]
        scale = 1e3 * flow / sum(x * self.components[key].molar_mass for key, x in moles.items())
        state = {7001: temperature if flow else None, 7002: bar, 7003: vapour, 8003: flow, 41143: flow * enthalpy}
        parts = [("MIXED", {8101: [scale * moles.get(key, 0.0) for key in fluid]}, fluid, state)]
        if solids:
            mass = sum(solids.values())
            parts.append(("NC", {8103: list(solids.values())}, solids, state | {8003: mass, 41143: mass * enthalpy}))
        layout, values = [], []
        for substream, amounts, keys, whole in parts:
            by_component = f"{self._set('COMPONENTS', keys)} & {self._properties(amounts)}"
            layout.append(f"(( {by_component} {self._properties(whole)}) & {self._set('SUBSTREAM', [substream])})")
            values += [*self._values(amounts), *self._values(whole)]
        self._add(f'STREAM MATERIAL "{name}" STR_MAIN', " ".join(layout), values)
        self._enthalpy_flows[name] = flow * enthalpy
        return self

    def block(self, model, name, inlets, outlets, status=0, message=None, **records):
        """A stream is its name, or (name, port, stage). One whose name starts with Q is a heat stream."""
        key = f'BLOCK {model} "{name}"'
        self.words(f"{key} BLKSTAT", status, 0)
        if message:
            self.words(f"{key} BLKMSG", f'"{message}"')
        for end, streams in (("IN", inlets), ("OUT", outlets)):
            streams = [(each, 0, None) if isinstance(each, str) else each for each in streams]
            self.words(f"{key} BLK{end}", len(streams), *(f'"{each[0]}"' for each in streams), '"an-id"', "*")
            self.words(f"{key} TYP{end}", len(streams), *("HEAT" if s[0][0] == "Q" else "MATERIAL" for s in streams))
            self.record(f"{key} {end}_PORT", {236: [s[1] for s in streams], 237: [s[2] for s in streams]})
        for record, values in records.items():
            self.record(f"{key} {record}", values)
        return self

    def heater(self, name, inlet, outlet, heat_in=(), heat_out=(), **more):
        """With the duty that its streams show."""
        prefix = name[: name.rfind(".") + 1]
        heat = self._enthalpy_flows[prefix + outlet] - self._enthalpy_flows[prefix + inlet]
        return self.block("HEATER", name, [inlet, *heat_in], [outlet, *heat_out], RES_Q={1: heat}, **more)

    def heatx(self, name, hot, cold, duty, results=None, **more):
        """Each side is its inlet and outlet, or None for a utility."""
        sides = [side for side in (hot, cold) if side]
        names = dict(zip((162, 163, 167, 168), (*(hot or (None, None)), *(cold or (None, None))), strict=True))
        inlets, outlets = zip(*sides, strict=True)
        return self.block(
            "HEATX", name, inlets, outlets, HTX_STRM=names, HTX_RES={944: duty, **(results or {})}, **more
        )

    def heat_stream(self, name, heat):
        return self.record(f'STREAM HEAT "{name}" STR_MAIN', {1: heat})

    def utility(self, name, supply, target, price, users, heats=True):
        self.record(f"UTILITY {name} PARAM", {767: 1.0 if heats else -1.0, 1207: price})
        self.record(f"UTILITY {name} USAGE", {182: supply, 1021: target})
        return self.record(f"UTILITY {name} USAGE1", {769: [1.0] * len(users)}, "BLOCK_ID", users)

    def record(self, key, values, dimension="NPOINT", items=None):
        """Lists make a table, with a row for each item."""
        layout = self._properties(values)
        if isinstance(first := next(iter(values.values())), list):
            layout = f"{self._set(dimension, items or [f'#{len(first)}'])} & {layout}"
        return self._add(key, layout, self._values(values))

    def profile(self, key, number, stages):
        """`stages` holds each one's fractions, in the order of the components."""
        sets = (
            self._properties([number]),
            self._set("COMPONENTS", self.components),
            self._set("TRAY_NO", [f"#{len(stages)}"]),
        )
        return self._add(key, " & ".join(sets), self._values({number: [x for stage in stages for x in stage]}))

    def words(self, key, *words):
        self._records.append(f"DSET {key} @NONE ({' '.join(map(str, words))})")
        return self

    def parts(self):
        """The input, the drawing and the results."""
        rows = (
            f'CID = "{key}" ANAME = "{each.alias}" TYPE = {each.type}' + f' DBNAME1 = "{each.name}"' * bool(each.name)
            for key, each in self.components.items()
        )
        typed = [
            'MM "40.0" FLAVOR "NO" ;',
            "? COMPONENTS MAIN ? \\ COMPONENTS " + " /\n".join(rows) + " \\",
            *self.typed,
        ]
        known = {key: each for key, each in self.components.items() if each.type != "NC"}
        opening = Backup()
        opening.record("MW MW", {269: [each.molar_mass for each in known.values()]}, "COMPONENTS", known)
        opening.record("CASN CASN", {37100: [each.cas for each in known.values()]}, "COMPONENTS", known)
        opening.words("RUN-STATUS STATUS", self.status, "*")
        records = "".join(f" {line:79}\n" for line in ("MMSUMMARY40.0", *self._records, *opening._records))
        return "\n".join(typed), "\n".join(["PFSVData {0}", *self.drawing]), "$_SUMMARY_FILE\n" + records

    def bkp(self):
        typed, drawing, results = self.parts()
        return f"{typed}\n GRAPHICS_BACKUP\n{drawing}\n{results}$_ADS_FILE\nAAAA\n".encode("latin-1")

    def apw(self):
        inner = compound_file(dict(zip(("Data", "PFSVData", "Summary"), map(str.encode, self.parts()), strict=True)))
        return compound_file({"Archive.ZStg": gzip.compress(inner, mtime=0)}, padding=b"\0")

    def read(self):
        return read_bytes(self.bkp())

    def saved(self, folder):
        (path := folder / "plant.bkp").write_bytes(self.bkp())
        return path

    def _set(self, dimension, items):
        self._records.append(f"IDSET ID_{len(self._records)} ({dimension}) ({' '.join(items)})")
        return f"%ID_{len(self._records) - 1}"

    def _properties(self, numbers):
        return self._set("PROPERTIES", [f"{n} *2" + f" <{QUANTITY_OF.get(n)}>" * (n in QUANTITY_OF) for n in numbers])

    def _values(self, values):
        for number, column in values.items():
            code, stored = self.units.get(QUANTITY_OF.get(number), (None, float))
            for value in column if isinstance(column, list) else [column]:
                is_number = isinstance(value, int | float)
                text = f"{stored(value):.8E}".replace("E", "D") if is_number else f'"{value}"' if value else "*"
                yield text + f" <{code}>" * bool(code)

    def _add(self, key, layout, values):
        name = f"L_{len(self._records)}"
        self._records += f"LSET {name} ( {layout})", f"DSET {key} @{name} ( " + "\n ".join(values) + " )"
        return self


def read_bytes(data):
    return read_content(InputFile(data, "plant"))


def zipped(members, comment=b""):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = comment
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


def compound_file(streams, padding=b" "):
    """An OLE file of version 3 with up to three streams, each padded to be too long for the mini stream."""
    free, end, table_sector = 0xFFFFFFFF, 0xFFFFFFFE, 0xFFFFFFFD
    bodies = [data.ljust(max(4096, -(-len(data) // 512) * 512), padding) for data in streams.values()]
    tables = 1 + sum(map(len, bodies)) // (512 * 120)
    chain = [table_sector] * tables + [end]

    def entry(name, kind, right, child, start, size):
        name = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBBIII36xIQ", name, len(name), kind, 1, free, right, child, start, size)

    entries = [entry("Root Entry", 5, free, 1, end, 0)]
    for index, (name, body) in enumerate(zip(streams, bodies, strict=True), 1):
        entries.append(entry(name, 2, index + 1 if index < len(streams) else free, free, len(chain), len(body)))
        chain += [*range(len(chain) + 1, len(chain) + len(body) // 512), end]
    mark = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
    header = struct.pack("<8s16xHHHHH10xII4xIIIII", mark, 0x3E, 3, 0xFFFE, 9, 6, tables, tables, 4096, end, 0, end, 0)
    header += struct.pack(f"<{tables}I", *range(tables)).ljust(436, b"\xff")
    table = struct.pack(f"<{len(chain)}I", *chain).ljust(512 * tables, b"\xff")
    return b"".join([header, table, b"".join(entries).ljust(512, b"\0"), *bodies])


def heated_and_cooled(**options):
    """2 kg/s of water is heated from 20 to 80 °C, by 504 kW, and 1 kg/s is cooled from 120 to 40 °C, by 336."""
    backup = Backup(**options).stream("F1", 20, 2).stream("F2", 80, 2).stream("P1", 120).stream("P2", 40)
    return backup.heater("H1", "F1", "F2").heater("C1", "P1", "P2")
