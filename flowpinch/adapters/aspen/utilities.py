"""The utilities that a simulation defines, and the duties that each serves."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from flowpinch.adapters.aspen.blocks import Block
from flowpinch.adapters.aspen.compressors import cooler_name
from flowpinch.adapters.aspen.heat_streams import Duties, with_its_subcooler
from flowpinch.adapters.aspen.paragraphs import Input, Row
from flowpinch.adapters.aspen.property_numbers import Property
from flowpinch.adapters.aspen.streams import in_range
from flowpinch.adapters.aspen.summary import Summary, real
from flowpinch.adapters.aspen.unit_codes import TEMPERATURE, UnknownUnitError
from flowpinch.model.curve import Kind
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import PlantUtility, Port

_COLUMN_ENDS = {"condenser": Property.CONDENSER_UTILITY, "reboiler": Property.REBOILER_UTILITY}


def read_utilities(
    summary: Summary, typed: Input, blocks: Sequence[Block], duties: Mapping[str, Duties]
) -> tuple[tuple[PlantUtility, ...], list[Finding]]:
    """Those that heat or cool. `duties` are by block."""
    rows = {each.name: row for each in typed.paragraphs("UTILITY") for row in each.rows("PARAM")}
    names = [key[1] for key in summary if len(key) == 3 and key[::2] == ("UTILITY", "PARAM") and key[1]]
    read = [found for name in names if (found := _utility(name, summary, rows.get(name, Row())))]
    users = {name: summary.record("UTILITY", name, "USAGE1", optional=True).by("BLOCK_ID") for name in names}
    kinds = {utility.name: utility.kind for utility, _ in read}
    serves: dict[str, list[Port]] = defaultdict(list)
    for block in blocks:
        own = duties[block.name]
        # Only some kinds of block say which of their duties a utility is for. Each utility lists all its blocks.
        listed = [(port, name) for name in kinds if block.name in users[name] for port in own if port.stage is None]
        pairs = list(_named_in(block, own)) or listed
        able = {
            port: name
            for port, name in pairs
            if port in own and kinds.get(name) == ("hot" if own[port] > 0 else "cold")
        }
        for port, name in able.items():
            serves[name].append(port)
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

    supply, target = temperature(Property.SUPPLY_TEMPERATURE, "TIN"), temperature(Property.RETURN_TEMPERATURE, "TOUT")
    if supply is None or target is None:
        return None
    heating_value, _ = given.as_stored(Property.HEATING_VALUE) or (supply - target, "")
    price, finding = None, None
    try:
        price = given.number(Property.ENERGY_PRICE)
    except UnknownUnitError as error:
        message = f"The file gives its {error.unit}, so a typical one is assumed. Give its own in the study."
        finding = Finding("utility-price", "warning", name, message)
    # Steam that is raised is credited at a negative price. The verdict values such steam, so here it is free.
    price = None if not price else max(price, 0.0)
    kind: Kind = "hot" if heating_value > 0 else "cold"
    return PlantUtility(name=name, kind=kind, supply_C=supply, target_C=target, price_per_kWh=price), finding


def _named_in(block: Block, duties: Duties) -> Iterator[tuple[Port, str]]:
    if name := block.record("FLWUTL", optional=True).text(Property.UTILITY):
        yield Port(unit=block.name), name
    ends = block.record("CRUTL", optional=True)
    for port in duties:
        if port.part and (name := ends.text(_COLUMN_ENDS[port.part])):
            yield from ((each, name) for each in with_its_subcooler(port, duties))
    for name, used in block.record("COOLUTL", optional=True).by("UTILITY_ID").items():
        yield from ((Port(unit=cooler_name(block, stage)), name) for stage in used.by("STAGE"))
