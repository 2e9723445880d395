"""Material connections, as streams with their two ends."""

from __future__ import annotations

from typing import NamedTuple

from flowpinch.adapters.exerpy.fluids import Fluids
from flowpinch.adapters.exported import ENTHALPY, MASS_FLOW, Entry, clean
from flowpinch.adapters.places import shown
from flowpinch.model.flowsheet import MaterialStream
from flowpinch.model.quantities import HEAT, PRESSURE, TEMPERATURE, Measure

_WITHOUT_MATERIAL = ("power", "heat", "other")
_NO_FLOW_KG_S = 1e-9
_QUANTITIES: dict[str, tuple[str, Measure]] = {
    "m": ("kg/s", MASS_FLOW),
    "T": ("K", TEMPERATURE),
    "p": ("Pa", PRESSURE),
    "h": ("J/kg", ENTHALPY),
    **dict.fromkeys(("Q", "Qloss", "energy_flow"), ("W", HEAT)),
}


class End(NamedTuple):
    component: str
    """Empty at the boundary."""
    connector: float | None
    ebsilon_type: str


class Connection(NamedTuple):
    stream: MaterialStream
    source: End
    target: End
    entropy: float | None


def quantity(entry: Entry, key: str) -> float | None:
    """A value with no unit beside it is in SI."""
    usual, measure = _QUANTITIES[key]
    return None if entry.number(key) is None else entry.measured(key, entry.text(f"{key}_unit") or usual, measure)


def kind_of(connection: Entry) -> str:
    """The earliest exports give no kind."""
    kind = connection.text("kind").casefold() or ("material" if {"m", "T"} & connection.values.keys() else "other")
    if kind != "material" and kind not in _WITHOUT_MATERIAL:
        raise connection.fault("kind", f'is {shown(kind)}. Write "material", "power", "heat" or "other".')
    return kind


def end_of(connection: Entry, side: str) -> End:
    component = connection.text(f"{side}_component")
    return End(component, connection.number(f"{side}_connector"), connection.text(f"{side}_component_type"))


def read_connections(export: Entry, fluids: Fluids) -> list[Connection]:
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


def _stream(name: str, entry: Entry, fluids: Fluids) -> MaterialStream:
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
