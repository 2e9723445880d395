"""The utilities that a simulation defines, and the duties that each serves."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from flowpinch.adapters.aspen.blocks import Block
from flowpinch.adapters.aspen.heat_streams import Duties, with_its_subcooler
from flowpinch.adapters.aspen.paragraphs import Input, Row
from flowpinch.adapters.aspen.streams import in_range
from flowpinch.adapters.aspen.summary import Summary, real
from flowpinch.adapters.aspen.unit_codes import TEMPERATURE, UnknownUnitError
from flowpinch.model.curve import Kind
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import PlantUtility, Port

_HEATING_VALUE, _ENERGY_PRICE, _INLET_TEMPERATURE, _OUTLET_TEMPERATURE = 767, 1207, 182, 1021
"""Property numbers of a utility's PARAM and USAGE. The heating value of a coolant is negative."""
_COLUMN_ENDS = {"condenser": 1208, "reboiler": 1209}
"""Those of the utilities' names in a column's CRUTL."""


def read_utilities(
    summary: Summary, typed: Input, blocks: Sequence[Block], duties: Mapping[str, Duties]
) -> tuple[tuple[PlantUtility, ...], list[Finding]]:
    """Those that heat or cool. `duties` are by block."""
    rows = {each.name: row for each in typed.paragraphs("UTILITY") for row in each.rows("PARAM")}
    names = [key[1] for key in summary if len(key) == 3 and key[::2] == ("UTILITY", "PARAM") and key[1]]
    read = [found for name in names if (found := _utility(name, summary, rows.get(name, Row())))]
    users = {name: summary.record("UTILITY", name, "USAGE1", optional=True).by("BLOCK_ID") for name in names}
    serves: dict[str, list[Port]] = defaultdict(list)
    for block in blocks:
        named, own = dict(_named_in(block, duties[block.name])), block.record("FLWUTL", optional=True).text(376)
        used = [each for each, _ in read if each.name in (own, *named.values()) or block.name in users[each.name]]
        for port, heat in duties[block.name].items():
            able = [each.name for each in used if (each.kind == "hot") == (heat > 0)]
            # Only some kinds of block say which of their duties a utility is for.
            if able and (named.get(port) in able or (not named and port.stage is None)):
                serves[named.get(port, able[0])].append(port)
    utilities = tuple(each.model_copy(update={"serves": tuple(serves[each.name])}) for each, _ in read)
    return utilities, [finding for _, finding in read if finding]


def read_currency(summary: Summary) -> str | None:
    symbol = next(filter(None, summary.words("RUN-STATUS", "CURRENCY")), "$").strip()
    return None if symbol in ("$", "USD", "") else symbol


def _utility(name: str, summary: Summary, typed: Row) -> tuple[PlantUtility, Finding | None] | None:
    given, usage = (summary.record("UTILITY", name, key, optional=True) for key in ("PARAM", "USAGE"))

    def temperature(number: int, key: str) -> float | None:
        """Only the results have that of steam which is given by its pressure."""
        if (found := usage.number(number)) is None and (found := real(typed.word(key))) is not None:
            found = summary.codes.converted(found, TEMPERATURE, typed.unit_code(key), f'utility "{name}"')
        return in_range(found)

    supply, target = temperature(_INLET_TEMPERATURE, "TIN"), temperature(_OUTLET_TEMPERATURE, "TOUT")
    if supply is None or target is None:
        return None
    heating_value, _ = given.as_stored(_HEATING_VALUE) or (supply - target, "")
    price, finding = None, None
    try:
        price = given.number(_ENERGY_PRICE)
    except UnknownUnitError as error:
        message = f"The file gives its {error.unit}, so a typical one is assumed. Give its own in the study."
        finding = Finding("utility-price", "warning", name, message)
    # Steam that is raised is credited at a negative price. The verdict values such steam, so here it is free.
    price = None if not price else max(price, 0.0)
    kind: Kind = "hot" if heating_value > 0 else "cold"
    return PlantUtility(name=name, kind=kind, supply_C=supply, target_C=target, price_per_kWh=price), finding


def _named_in(block: Block, duties: Duties) -> Iterator[tuple[Port, str]]:
    ends = block.record("CRUTL", optional=True)
    for port in duties:
        if port.part and (name := ends.text(_COLUMN_ENDS[port.part])):
            yield from ((each, name) for each in with_its_subcooler(port, duties))
    for name, used in block.record("COOLUTL", optional=True).by("UTILITY_ID").items():
        yield from ((Port(unit=f"{block.name} cooler {stage}"), name) for stage in used.by("STAGE"))
