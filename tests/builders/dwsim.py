"""Small DWSIM files, built in a few lines. Arguments are in °C, bar and kW; the file is in DWSIM's own units.

simulation = Simulation()
simulation.stream("cold", 20, enthalpy=84)
simulation.stream("warm", 80, enthalpy=335)
simulation.unit("Heater", "H-1", ["cold"], ["warm"], DeltaQ=251)
path = simulation.save(tmp_path / "plant.dwxmz")
"""

from __future__ import annotations

import base64
import io
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from lxml import etree

import flowpinch

Element = etree._Element
StageRow = tuple[float, float, float, float]
"""°C, bar, and the vapour and liquid that leave, in mol/s."""

_FIELDS = ("CAS_Number", "Molar_Weight", "Critical_Temperature", "Critical_Pressure", "Acentric_Factor")
_CONSTANTS = {
    "Water": ("7732-18-5", 18.015, 647.1, 22.064e6, 0.344),
    "Ethanol": ("64-17-5", 46.069, 514.0, 6.137e6, 0.644),
    "Benzene": ("71-43-2", 78.114, 562.05, 4.895e6, 0.21),
    "Toluene": ("108-88-3", 92.141, 591.75, 4.108e6, 0.264),
}


def add(parent: Element, tag: str, /, **fields: object) -> Element:
    """A child of `parent`, with a child of its own for each field."""
    return fill(etree.SubElement(parent, tag), **fields)


def fill(element: Element, /, **fields: object) -> Element:
    for name, value in fields.items():
        if value is not None:
            child = element.find(name)
            (etree.SubElement(element, name) if child is None else child).text = _written(value)
    return element


def zipped(members: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


class Simulation:
    """Each method returns the element that it made, so that a test can add to it or damage it.

    Objects are wired by the name given here. `tag` shows another in the drawing, and need not be unique.
    """

    def __init__(self, compounds: Sequence[str] = ("Water",), package: str = "PengRobinson") -> None:
        self.root = etree.Element("DWSIM_Simulation_Data")
        add(self.root, "GeneralInfo", BuildVersion="8.6.1.0")
        self._groups = {
            name: add(self.root, name)
            for name in ("SimulationObjects", "GraphicObjects", "PropertyPackages", "Compounds")
        }
        self.shapes: dict[str, Element] = {}
        self._ids: dict[str, str] = {}
        self._compounds: list[str] = []
        for name in compounds:
            self.compound(name)
        self.default_package = self.package(package)

    def compound(self, name: str, **fields: object) -> Element:
        self._compounds.append(name)
        constants = {"OriginalDB": "ChemSep", **dict(zip(_FIELDS, _CONSTANTS.get(name, ()), strict=False))}
        return add(self._groups["Compounds"], "Compound", Name=name, **(constants | fields))

    def package(self, family: str, **fields: object) -> Element:
        """Its id, for a stream's or a unit's `PropertyPackage`, is its family."""
        kind = f"DWSIM.Thermodynamics.PropertyPackages.{family}PropertyPackage"
        return add(self._groups["PropertyPackages"], "PropertyPackage", ID=family, Type=kind, Tag=family, **fields)

    def stream(
        self,
        name: str,
        temperature: float,
        *,
        pressure: float = 1.0,
        flow: float = 1.0,
        enthalpy: float = 0.0,
        fractions: Mapping[str, float] | None = None,
        vapour: float = 0.0,
        tag: str | None = None,
        **fields: object,
    ) -> Element:
        """Flow is in kg/s and enthalpy in kJ/kg. By default the stream is the first compound alone."""
        element = self._object("MAT", "Streams.MaterialStream", name, tag, fields)
        state = {
            "temperature": temperature + 273.15,
            "pressure": pressure * 1e5,
            "massflow": flow,
            "enthalpy": enthalpy,
        }
        phases = add(element, "Phases")
        for key, values in ((0, state), (2, {"molarfraction": vapour}), (3, {"molarfraction": 1 - vapour})):
            # DWSIM writes these two twice, once as no more than the name of a class.
            phase = add(phases, "Phase", ID=key, Properties="PhaseProperties", Compounds="Dictionary")
            add(phase, "Properties", **values)
            listed = add(phase, "Compounds")
            for compound, fraction in (fractions or {self._compounds[0]: 1.0}).items():
                add(listed, "Compound", Name=compound, MoleFraction=fraction)
        return element

    def energy(self, name: str, heat: float = 0.0) -> Element:
        return self._object("EN", "Streams.EnergyStream", name, None, {"EnergyFlow": heat})

    def unit(
        self,
        kind: str,
        name: str,
        inlets: Sequence[str | None],
        outlets: Sequence[str | None],
        *,
        tag: str | None = None,
        **fields: object,
    ) -> Element:
        """`kind` is DWSIM's class. Ports take material or energy streams, or None where nothing is attached."""
        element = self._object("UO", f"UnitOperations.{kind}", name, tag, fields)
        for inlet in inlets:
            self._connect(name, "InputConnectors", inlet)
            self._connect(inlet, "OutputConnectors", name)
        for outlet in outlets:
            self._connect(name, "OutputConnectors", outlet)
            self._connect(outlet, "InputConnectors", name)
        return element

    def column(
        self,
        name: str,
        feeds: Mapping[str, int],
        top: str,
        bottom: str,
        stages: Sequence[StageRow],
        *,
        liquids: Sequence[Sequence[float]] = (),
        side_duties: Mapping[str, int] | None = None,
        condenser_energy: str | None = None,
        reboiler_energy: str | None = None,
        kind: str = "DistillationColumn",
        **fields: object,
    ) -> Element:
        """A rigorous column. `feeds` and `side_duties` give the stage of each stream, from 1 at the top."""
        sides = side_duties or {}
        element = self.unit(kind, name, [*feeds, reboiler_energy, *sides], [top, bottom, condenser_energy], **fields)
        listed = add(element, "Stages")
        for number in range(1, len(stages) + 1):
            add(listed, "Stage", ID=f"stage-{number}")
        groups = {
            "MaterialStreams": [(top, "Distillate", 0), (bottom, "BottomsLiquid", 0)]
            + [(feed, "Feed", stage) for feed, stage in feeds.items()],
            "EnergyStreams": [(condenser_energy, "Distillate", 0), (reboiler_energy, "BottomsLiquid", 0)]
            + [(side, "InterExchanger", stage) for side, stage in sides.items()],
        }
        for group, entries in groups.items():
            parent = add(element, group)
            for stream, role, stage in entries:
                if stream is not None:
                    add(
                        parent,
                        "Stream",
                        StreamID=self._ids[stream],
                        StreamBehavior=role,
                        AssociatedStage=f"stage-{stage}",
                    )
        profile = [(celsius + 273.15, bar * 1e5, up, down) for celsius, bar, up, down in stages]
        results = add(element, "Results", compids=",".join(self._compounds))
        fill(results, **dict(zip(("Tf", "P0", "Vf", "Lf"), zip(*profile, strict=True), strict=False)))
        rows = add(results, "xf")
        for row in liquids:
            add(rows, "data").text = _written(row)
        return element

    def chemsep(self, name: str, inlets: Sequence[str], outlets: Sequence[str], report: str) -> Element:
        state = base64.b64encode(b"\0\1\xff" + report.encode("latin-1")).decode()
        return self.unit("CapeOpenUO", name, inlets, outlets, PersistedData=state)

    def spec(self, name: str, source: tuple[str, str], target: tuple[str, str], **fields: object) -> Element:
        """A block that copies one property to another. Each end is an object and DWSIM's code for its property."""
        element = self._object("SPEC", "SpecialOps.Spec", name, None, fields)
        for end, (owner, code) in (("SourceObjectData", source), ("TargetObjectData", target)):
            add(element, end).attrib.update({"ID": self._ids[owner], "Property": code})
        return element

    def analyse(self) -> flowpinch.Analysis:
        with TemporaryDirectory() as folder:
            return flowpinch.analyse(self.save(Path(folder) / "plant.dwxml"), 10)

    def xml(self) -> str:
        return '<?xml version="1.0" encoding="utf-8"?>\n' + etree.tostring(
            self.root, encoding="unicode", pretty_print=True
        )

    def save(self, path: Path) -> Path:
        """Zipped if the extension is .dwxmz."""
        data = self.xml().encode()
        path.write_bytes(zipped({"a1b2.xml": data, "a1b2.db": b""}) if path.suffix == ".dwxmz" else data)
        return path

    def _object(self, prefix: str, kind: str, name: str, tag: str | None, fields: Mapping[str, object]) -> Element:
        key = self._ids[name] = f"{prefix}-{len(self._ids)}"
        box = {"X": 100 * len(self.shapes), "Y": 40, "Width": 20, "Height": 20}
        shape = self.shapes[name] = add(
            self._groups["GraphicObjects"], "GraphicObject", Name=key, Tag=tag or name, **box
        )
        add(shape, "InputConnectors")
        add(shape, "OutputConnectors")
        usual = {"Calculated": True, "PropertyPackage": self.default_package.findtext("ID")}
        kind = f"DWSIM.{kind}"
        return add(self._groups["SimulationObjects"], "SimulationObject", Type=kind, Name=key, **(usual | dict(fields)))

    def _connect(self, owner: str | None, group: str, neighbour: str | None) -> None:
        if owner is not None:
            connector = add(self.shapes[owner].findall(group)[0], "Connector")
            connector.set("IsAttached", str(neighbour is not None))
            if neighbour is not None:
                connector.set(
                    "AttachedFromObjID" if group == "InputConnectors" else "AttachedToObjID", self._ids[neighbour]
                )


def chemsep_report(
    stages: Sequence[StageRow],
    *,
    condenser: str = "Total (Liquid product)",
    reboiler: str = "Partial (Liquid product)",
    duties: Mapping[int, float] | None = None,
    liquids: Mapping[str, Sequence[float]] | None = None,
    converged: bool = True,
) -> str:
    """`duties` is the heat added by stage, from 1 at the top. `liquids` is each compound's fraction by stage."""
    duties, liquids = duties or {}, liquids or {}
    lines = ["", "[ChemSep]", "[Operation]", "2 Operation Column", f"1 Condenser {condenser}", f"1 Reboiler {reboiler}"]
    lines += ["[Feeds]", "1 Number", "2 Stage Feed1"]
    if stages:
        lines += ["[Results]", f"  {int(converged)} Converged", "[Profiles]", " Stage Temperature Pressure"]
    for n, (celsius, bar, up, down) in enumerate(stages, start=1):
        lines.append(f" {n} {celsius + 273.15} {bar * 1e5:E} {up / 1e3:E} {down / 1e3:E} {duties.get(n, 0) * 1e3:E}")
    for part, design, stage in (("Condenser", condenser, 1), ("Reboiler", reboiler, len(stages))):
        lines += [
            f"[{part} Heat Duty]",
            f" {duties[stage] * 1e3:E} Duty" if stage in duties and design != "None" else " * Duty",
        ]
    lines.append("[Liquid phase compositions]")
    for start in range(0, len(stages), 5):
        lines.append(" Component     Mole fractions on stages:")
        lines += [f" {n} {' '.join(map(str, row[start : start + 5]))}" for n, row in enumerate(liquids.values(), 1)]
    lines.append("[Cape-Open]")
    for name in liquids:
        lines += [name.lower(), _CONSTANTS[name][0], f"{_CONSTANTS[name][1]} Mw"]
    return "\r\n".join(lines)


def heated_water(**heater_fields: object) -> Simulation:
    """The smallest useful file: 2 kg/s of water takes 2 × (335 − 84) = 502 kW from 20 to 80 °C."""
    simulation = Simulation()
    simulation.stream("cold", 20, pressure=3.5, flow=2.0, enthalpy=84.0)
    simulation.stream("warm", 80, pressure=3.25, flow=2.0, enthalpy=335.0)
    simulation.unit("Heater", "H-1", ["cold"], ["warm"], **({"DeltaQ": 502.0} | heater_fields))
    return simulation


def _written(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return "{" + "; ".join(map(_written, value)) + "}"
    return "NaN" if value != value else str(value)
