"""An export's material connections, the fluids in them, and the components that they join."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flowpinch.adapters.common_compounds import common_compound
from flowpinch.adapters.exported import ENTHALPY, MASS_FLOW, JsonObject, clean
from flowpinch.adapters.json_text import shown
from flowpinch.adapters.soundness import heat_gained, normalised
from flowpinch.model.flowsheet import Composition, Compound, MaterialStream, Package
from flowpinch.model.immutable import immutable
from flowpinch.model.measures import HEAT, PRESSURE, TEMPERATURE, Measure

_TOLERANCE = 0.01
"""By which a composition may miss 1, as one that was rounded to whole percentages does."""
_WATER_BY_PHASE = frozenset({"H2OG", "H2OL"})
_LIQUID_SHARES = frozenset({"L_H2O", "L_CO2", "L_NH3"})
_SOLUTION = re.compile(r"(?:INCOMP::)?(\w+(?:\[[\d.]+\]|-[\d.]+%))(?:\|(?:mass|volume))?")
"""TESPy's way to write a brine or a glycol with its strength, as in "MEG[0.3]|mass"."""
_HEAT_TRANSFER_FLUIDS = {
    "TVP1": "therminolvp1",
    "T66": "therminol66",
    "T72": "therminol72",
    "S800": "syltherm800",
    "DowQ": "dowthermq",
    "DowJ": "dowthermj",
    "NaK": "solarsalt",
}

_WITHOUT_MATERIAL = ("power", "heat", "other")
_NO_FLOW_KG_S = 1e-9
"""Less is a solver's round-off, and the stream does not flow."""
_QUANTITIES: dict[str, tuple[str, Measure]] = {
    "m": ("kg/s", MASS_FLOW),
    "T": ("K", TEMPERATURE),
    "p": ("Pa", PRESSURE),
    "h": ("J/kg", ENTHALPY),
    **dict.fromkeys(("Q", "Qloss", "energy_flow"), ("W", HEAT)),
}

Ports = list[tuple[float | None, MaterialStream]]


class Fluids:
    """The compounds and packages of the connections that have been read."""

    def __init__(self) -> None:
        self.compounds: dict[str, Compound] = {}
        self.packages = {"mixtures": Package(name="mixtures", model="peng-robinson")}

    def of(self, connection: JsonObject) -> tuple[Composition | None, Composition | None, str]:
        """Its mole fractions or else its mass fractions, and its package."""
        by_mass = self._fractions(connection.entry("mass_composition"))
        by_moles = None if by_mass else self._fractions(connection.entry("molar_composition"))
        if len(fractions := by_mass or by_moles or {}) != 1:
            return by_moles, by_mass, "mixtures"
        package = _for_pure(self.compounds[next(iter(fractions)).casefold()])
        return fractions, None, self.packages.setdefault(package.name, package).name

    def _fractions(self, listed: JsonObject) -> Composition | None:
        """None unless they add up."""
        fractions: Composition = {}
        for key in listed:
            # Beside the whole of a compound, Ebsilon lists its part in each phase.
            if key in _LIQUID_SHARES or (key in _WATER_BY_PHASE and "H2O" in listed.values):
                continue
            if (fraction := listed.number(key) or 0.0) > 0 and clean(key):
                name = self._named("H2O" if key in _WATER_BY_PHASE else clean(key))
                fractions[name] = fractions.get(name, 0.0) + fraction
        total = sum(fractions.values())
        return normalised(fractions) if min(abs(total - 1), abs(total / 100 - 1)) <= _TOLERANCE else None

    def _named(self, written: str) -> str:
        compound = common_compound(written) or Compound(name=written)
        return self.compounds.setdefault(compound.name.casefold(), compound).name


def _for_pure(compound: Compound) -> Package:
    if compound.name == "water":
        return Package(name="steam tables", model="steam-tables")
    if compound.cas:
        return Package(name="pure fluids", model="coolprop")
    if solution := _SOLUTION.fullmatch(compound.name):
        return Package(name=compound.name, model="coolprop", fluid=f"INCOMP::{solution[1]}")
    plain = re.sub(r"[\s_-]", "", compound.name).casefold()
    oils = (f"INCOMP::{code}" for code, name in _HEAT_TRANSFER_FLUIDS.items() if plain in (code.casefold(), name))
    return Package(name=f"pure {compound.name}", model="coolprop", fluid=next(oils, compound.name))


class Connector(NamedTuple):
    component: str
    """Empty at the boundary."""
    connector: float | None
    ebsilon_type: str


class Connection(NamedTuple):
    stream: MaterialStream
    source: Connector
    target: Connector
    entropy: float | None


def quantity(entry: JsonObject, key: str) -> float | None:
    """A value with no unit beside it is in SI."""
    usual, measure = _QUANTITIES[key]
    return None if entry.number(key) is None else entry.measured(key, entry.text(f"{key}_unit") or usual, measure)


def kind_of(connection: JsonObject) -> str:
    """The earliest exports give no kind."""
    kind = connection.text("kind").casefold() or ("material" if {"m", "T"} & connection.values.keys() else "other")
    if kind != "material" and kind not in _WITHOUT_MATERIAL:
        raise connection.fault("kind", f'is {shown(kind)}. Write "material", "power", "heat" or "other".')
    return kind


def end_of(connection: JsonObject, side: str) -> Connector:
    component = connection.text(f"{side}_component")
    return Connector(component, connection.number(f"{side}_connector"), connection.text(f"{side}_component_type"))


def read_connections(export: JsonObject, fluids: Fluids) -> list[Connection]:
    listed, found = export.entry("connections"), []
    for key in listed:
        entry = listed.entry(key)
        if kind_of(entry) == "material":
            source, target = end_of(entry, "source"), end_of(entry, "target")
            if source.component and source.component == target.component:
                raise listed.fault(key, "leads from a component to itself. Correct its source or its target.")
            if source.component or target.component:
                with entry.within_bounds():
                    stream = _stream(clean(key) or "unnamed", entry, fluids)
                    found.append(Connection(stream, source, target, entry.number("s")))
    return found


def _stream(name: str, entry: JsonObject, fluids: Fluids) -> MaterialStream:
    flow = quantity(entry, "m")
    if flow is not None and abs(flow) < _NO_FLOW_KG_S:
        return MaterialStream(name=name, mass_flow_kg_s=0.0)
    if flow is not None and flow < 0:
        raise entry.fault("m", "is negative. Turn the connection round in the simulator, and export it again.")
    temperature, enthalpy, quality = quantity(entry, "T"), quantity(entry, "h"), entry.number("x")
    by_moles, by_mass, package = fluids.of(entry)
    # The quality is by mass, and lies outside 0 to 1 where it has no meaning.
    is_molar = quality is not None and 0 <= quality <= 1 and (quality in (0, 1) or len(by_moles or ()) == 1)
    return MaterialStream(
        name=name,
        temperature_C=temperature,
        pressure_bar=quantity(entry, "p"),
        mass_flow_kg_s=flow,
        enthalpy_kJ_kg=enthalpy,
        vapour_fraction=quality if is_molar else None,
        mole_fractions=by_moles,
        mass_fractions=by_mass,
        package=package,
        solved=temperature is not None or enthalpy is not None,
    )


@immutable
class ExportedComponent:
    name: str
    group: str
    """Empty for one that only the connections name."""
    entry: JsonObject
    inlets: tuple[MaterialStream, ...]
    """Those that flow, in the order of their connectors."""
    outlets: tuple[MaterialStream, ...]
    connected: bool
    numbered: bool
    """Each of those streams has a connector of its own."""
    heat_sent_kW: float
    entropy_rise: float | None
    """From its one inlet to its one outlet, in the file's unit."""

    @property
    def kind(self) -> str:
        """The simulator's own word for it."""
        return self.entry.text("type") or self.group

    @property
    def heat_gained(self) -> float | None:
        """In kW, where the streams give all of it."""
        return heat_gained(self.inlets, self.outlets)


def total_flow(streams: Sequence[MaterialStream]) -> float:
    return sum(stream.mass_flow_kg_s or 0.0 for stream in streams)


def names(streams: Sequence[MaterialStream]) -> tuple[str, ...]:
    return tuple(stream.name for stream in streams)


def read_components(export: JsonObject, connections: Sequence[Connection]) -> Iterator[ExportedComponent]:
    """ExerPy lists no sources or sinks, and not every splitter or cycle closer. Only the last two have both ends."""
    inlets: dict[str, Ports] = defaultdict(list)
    outlets: dict[str, Ports] = defaultdict(list)
    for stream, source, target, _ in connections:
        outlets[source.component].append((source.connector, stream))
        inlets[target.component].append((target.connector, stream))
    listed, sent = _listed(export), _heat_sent(export)
    entropy = {each.stream.name: each.entropy for each in connections}
    unlisted = {name: ("", JsonObject({}, name)) for name in inlets if name and name in outlets and name not in listed}
    for name, (group, entry) in (listed | unlisted).items():
        sides = [[port for port in ports[name] if port[1].mass_flow_kg_s != 0] for ports in (inlets, outlets)]
        numbered = all(len({number for number, _ in side} - {None}) == len(side) for side in sides)
        entering, leaving = (tuple(s for _, s in sorted(side, key=lambda port: port[0] or 0)) for side in sides)
        connected = bool(inlets[name] or outlets[name])
        before, after = (entropy[side[0].name] if len(side) == 1 else None for side in (entering, leaving))
        rise = None if before is None or after is None else after - before
        yield ExportedComponent(name, group, entry, entering, leaving, connected, numbered, sent.get(name, 0.0), rise)


def _listed(export: JsonObject) -> dict[str, tuple[str, JsonObject]]:
    groups, found = export.entry("components"), dict[str, tuple[str, JsonObject]]()
    for group in groups:
        members = groups.entry(group)
        for key in members:
            if not clean(key) or clean(key) in found:
                raise members.fault(key, "has no name of its own. Rename it in the simulator, and export it again.")
            found[clean(key)] = clean(group) or "component", members.entry(key)
    return found


def _heat_sent(export: JsonObject) -> dict[str, float]:
    listed, sent = export.entry("connections"), defaultdict[str, float](float)
    for connection in map(listed.entry, listed):
        if kind_of(connection) == "heat":
            sent[end_of(connection, "source").component] += abs(quantity(connection, "energy_flow") or 0.0)
    return sent
