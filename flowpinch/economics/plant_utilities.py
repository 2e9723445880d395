"""The utilities that a flowsheet names, as a study would give them, with assumed ones for what they can't serve."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from flowpinch.economics import defaults
from flowpinch.extract.results import Extracted
from flowpinch.model.curve import Kind, direction
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import PlantUtility
from flowpinch.model.names import unique
from flowpinch.model.problem import Problem
from flowpinch.model.quantities import WHOLE, celsius, figure, say
from flowpinch.model.study import Price, Study, UtilityEntry, UtilityType
from flowpinch.model.wording import some_of

_BELIEVABLE_RATIO = 30.0
"""Between a price and the typical one. Regions and years differ by a factor of five or so, and slips by far more."""
_CHILLED_C = 9.0
"""A colder coolant needs a machine."""
_HOTTEST_WATER_C, _HOTTEST_STEAM_C, _HOTTEST_OIL_C = 150.0, 320.0, 450.0
"""As plants use them. A hotter source of heat is a furnace."""
_WIDEST_STEAM_K = 40.0
"""Steam may be given with some superheat. A source that cools by more is a liquid."""


@dataclass(frozen=True)
class PlantUtilities:
    entries: Mapping[str, UtilityEntry] = field(default_factory=dict)
    """By name, each with a price."""
    assigned: Mapping[str, str] = field(default_factory=dict)
    """The utility of each heater or cooler that the flowsheet gives one."""
    currency: str = defaults.CURRENCY
    in_words: str = ""
    findings: tuple[Finding, ...] = ()


def plant_utilities(extracted: Extracted, study: Study) -> PlantUtilities:
    """There are none if the study gives its own, or if no heater or cooler uses the flowsheet's."""
    flowsheet, problem = extracted.flowsheet, extracted.as_built
    if flowsheet is None or study.utilities or problem.utilities:
        return PlantUtilities()
    taken = [*(stream.name for stream in (*problem.streams, *extracted.problem.streams)), *defaults.utilities()]
    own = dict(zip(unique((each.name for each in flowsheet.utilities), taken), flowsheet.utilities, strict=True))
    if not (assigned := dict(_assigned(own, extracted))):
        return PlantUtilities()
    added = {name: entry for kind in ("hot", "cold") for name, entry in _added(kind, own.values(), problem)}
    currency = flowsheet.currency or defaults.CURRENCY
    findings = [finding for name, each in own.items() if (finding := _against_the_typical(name, each, currency))]
    if currency != defaults.CURRENCY and (added or any(_price(each) != each.price_per_kWh for each in own.values())):
        message = (
            f"The flowsheet's prices are in {currency}, but assumed ones in {defaults.CURRENCY}, so costs mix the two."
        )
        findings.append(Finding("mixed-prices", "warning", "utilities", f"{message} Give them all under [utilities]."))
    words = f"The flowsheet's own, at its prices: {some_of(own, most=10)}."
    if unpriced := [name for name, each in own.items() if _price(each) != each.price_per_kWh]:
        words += f" A typical price stands in for that of {some_of(unpriced)}."
    if added:
        words = say("{} Added at typical prices, for what those can't do: {}.", words, some_of(added, most=10))
    return PlantUtilities(
        entries={name: _entry(each) for name, each in own.items()} | added,
        assigned=assigned,
        currency=currency,
        in_words=words,
        findings=tuple(findings),
    )


def _assigned(own: Mapping[str, PlantUtility], extracted: Extracted) -> Iterator[tuple[str, str]]:
    built = extracted.as_built
    streams = {stream.name for stream in built.streams}
    on_utility = (
        {e.name for e in built.network.exchangers if not {e.hot, e.cold} <= streams} if built.network else set()
    )
    for name, utility in own.items():
        for duty in (duty for port in utility.serves for duty in extracted.duties if duty.is_at(port)):
            served = extracted.serving.get(duty.name, ()) if duty.kind != utility.kind else ()
            yield from ((exchanger, name) for exchanger in served if exchanger in on_utility)


def _added(kind: Kind, own: Iterable[PlantUtility], problem: Problem) -> Iterator[tuple[str, UtilityEntry]]:
    """The assumed levels beyond the flowsheet's, if a stream needs one, and cooling water if it has none."""
    sign, levels = -direction(kind), [each for each in own if each.kind == kind]
    reach = max((sign * t for each in levels for t in (each.supply_C, each.target_C)), default=-math.inf)
    is_needed = any(sign * s.target + problem.dt_min > reach for s in problem.streams if s.kind != kind)
    for name, entry in defaults.utilities().items():
        level = min(entry.temperature or (defaults.FLAME_C,))
        is_missing_water = entry.type == "cooling water" and not any(
            _CHILLED_C <= each.supply_C < defaults.BOILING_C for each in levels
        )
        if (entry.type in ("cooling water", "refrigeration")) == (kind == "cold") and (
            is_missing_water or (is_needed and sign * level > reach)
        ):
            yield name, entry.model_copy(update={"price": defaults.price(entry.type, level)})


def _entry(utility: PlantUtility) -> UtilityEntry:
    """Flue gas is priced by its fuel, of which only the part above the stack's temperature is the file's heat."""
    kind, price, (low, high) = _type(utility), _price(utility), sorted((utility.supply_C, utility.target_C))
    if kind != "flue gas":
        return UtilityEntry.model_construct(type=kind, temperature=(low, high), price=Price(price, "kWh"))
    fuel = Price(price * (high - low) / (high - defaults.AMBIENT_C), "kWh")
    return UtilityEntry.model_construct(type=kind, temperature=(high, high), stack=low, price=fuel)


def _type(utility: PlantUtility) -> UtilityType:
    low, high = sorted((utility.supply_C, utility.target_C))
    if utility.kind == "cold":
        return "refrigeration" if low < _CHILLED_C else "cooling water"
    if low >= defaults.BOILING_C and high < _HOTTEST_STEAM_C and high - low < _WIDEST_STEAM_K:
        return "steam"
    if high > _HOTTEST_OIL_C and high - low >= _WIDEST_STEAM_K and low >= defaults.AMBIENT_C:
        return "flue gas"
    return "hot water" if high < _HOTTEST_WATER_C else "hot oil"


def _typical_price(utility: PlantUtility) -> float:
    level = max(min(utility.supply_C, utility.target_C), defaults.COLDEST_PRICED_C)
    return defaults.price(_type(utility), level).amount


def _price(utility: PlantUtility) -> float:
    """For a kWh. One that is far too high would swamp every saving, so the typical one stands in for it."""
    own, typical = utility.price_per_kWh, _typical_price(utility)
    return typical if own is None or own > _BELIEVABLE_RATIO * typical else own


def _against_the_typical(name: str, utility: PlantUtility, currency: str) -> Finding | None:
    ratio = (utility.price_per_kWh or 0.0) / _typical_price(utility)
    if (
        not utility.serves
        or not ratio
        or currency != defaults.CURRENCY
        or 1 / _BELIEVABLE_RATIO <= ratio <= _BELIEVABLE_RATIO
    ):
        return None
    level = celsius(utility.supply_C, WHOLE)
    if ratio > 1:
        message = say(
            "Its price is {} times the typical one at {}, so the typical one is used. Check its price, and the "
            "states that give its heat.",
            figure(ratio, 2),
            level,
        )
    else:
        message = say(
            "Its price is 1/{} of the typical one at {}. It is used, but what it serves may cost far more.",
            figure(1 / ratio, 2),
            level,
        )
    return Finding("utility-price", "warning", name, message)
