"""The utilities that a plant's file names, as a study would give them, with assumed ones for what they can't do."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import field

from flowpinch.economics import defaults
from flowpinch.extract.results import Extracted
from flowpinch.model.curve import Kind, direction
from flowpinch.model.findings import Finding
from flowpinch.model.flowsheet import PlantUtility
from flowpinch.model.immutable import immutable
from flowpinch.model.names import unique
from flowpinch.model.problem import Problem, UtilityType
from flowpinch.model.quantities import WHOLE, celsius, figure, joined, say
from flowpinch.model.study import BOILING_C, Price, Study, UtilityEntry
from flowpinch.model.wording import some_of

_BELIEVABLE_RATIO = 30.0
"""Between a price and the typical one. Regions and years differ by a factor of five or so, and slips by far more."""
_WIDEST_STEAM_K = 40.0
"""Steam may be given with some superheat. A source that cools by more is a liquid."""


@immutable
class PlantUtilities:
    entries: Mapping[str, UtilityEntry] = field(default_factory=dict)
    """By name, each with a price."""
    assigned: Mapping[str, str] = field(default_factory=dict)
    """The utility of each heater or cooler that the flowsheet gives one."""
    currency: str = defaults.CURRENCY
    in_words: str = ""
    findings: tuple[Finding, ...] = ()
    has_own_prices: bool = False


def plant_utilities(extracted: Extracted, study: Study) -> PlantUtilities:
    """There are none if the study gives its own, or if no heater or cooler uses the plant's."""
    flowsheet, problem, given = extracted.flowsheet, extracted.as_built, extracted.named_utilities
    if not given or study.utilities or problem.utilities:
        return PlantUtilities()
    added = {name: entry for kind in ("hot", "cold") for name, entry in _added(kind, given, problem)}
    taken = [*(stream.name for stream in (*problem.streams, *extracted.problem.streams)), *added]
    names = unique((each.name for each in given), taken)
    currency = (flowsheet and flowsheet.currency) or defaults.CURRENCY
    needed = problem.coldest_target - problem.dt_min
    own = [_Level(name, each, needed, currency) for name, each in zip(names, given, strict=True)]
    if not (assigned := dict(_assigned(own, extracted))):
        return PlantUtilities()
    findings = [finding for level in own if (finding := level.doubt())]
    if currency != defaults.CURRENCY and (added or not all(level.has_its_own_price for level in own)):
        message = f"The flowsheet's prices are in {currency}, but assumed ones in {defaults.CURRENCY}."
        findings.append(Finding("mixed-currencies", "warning", "utilities", f"{message} Give them all in the study."))
    entries = {level.name: level.entry() for level in own} | added
    priced = any(level.has_its_own_price for level in own)
    return PlantUtilities(entries, assigned, currency, joined(_in_words(own, added)), tuple(findings), priced)


@immutable
class _Level:
    name: str
    given: PlantUtility
    coldest_needed: float
    currency: str

    @property
    def span(self) -> tuple[float, float]:
        """The colder end first."""
        ends = self.given.supply_C, self.given.target_C
        return min(ends), max(ends)

    @property
    def type(self) -> UtilityType:
        low, high = self.span
        if self.given.kind == "cold":
            return "refrigeration" if low < defaults.CHILLED_C else "cooling water"
        if low >= BOILING_C and high < defaults.HOTTEST_STEAM_C and high - low < _WIDEST_STEAM_K:
            return "steam"
        if high > defaults.HOTTEST_OIL_C and high - low >= _WIDEST_STEAM_K and low >= defaults.AMBIENT_C:
            return "flue gas"
        return "hot water" if high < defaults.HOTTEST_WATER_C else "hot oil"

    @property
    def working_level(self) -> float:
        low = self.span[0]
        return defaults.working_level(low, self.coldest_needed) if self.type == "refrigeration" else low

    @property
    def typical_price(self) -> float:
        return defaults.price(self.type, self.working_level).amount

    @property
    def times_typical(self) -> float:
        """Its price over the typical one. It is 1 where they can't be compared."""
        price = self.given.price_per_kWh
        return price / self.typical_price if price and self.currency == defaults.CURRENCY else 1.0

    @property
    def has_its_own_price(self) -> bool:
        """One that is far too high would swamp every saving, and so is not used."""
        return self.given.price_per_kWh is not None and self.times_typical <= _BELIEVABLE_RATIO

    def entry(self) -> UtilityEntry:
        """Flue gas is priced by its fuel, of which only the part above the stack's temperature is the file's heat."""
        (low, high), co2 = self.span, defaults.co2(self.type, self.working_level)
        price = (self.given.price_per_kWh or 0.0) if self.has_its_own_price else self.typical_price
        if self.type != "flue gas":
            return UtilityEntry.model_construct(
                type=self.type, temperature=(low, high), price=Price(price, "kWh"), co2=co2
            )
        fuel = Price(price * (high - low) / (high - defaults.AMBIENT_C), "kWh")
        return UtilityEntry.model_construct(type=self.type, temperature=(high, high), stack=low, price=fuel, co2=co2)

    def doubt(self) -> Finding | None:
        ratio = self.times_typical
        if not self.given.serves or max(ratio, 1 / ratio) <= _BELIEVABLE_RATIO:
            return None
        if ratio > 1:
            what = f"{figure(ratio, 2)} times the typical one, which is used instead. Check it, and its two states"
        else:
            what = f"1/{figure(1 / ratio, 2)} of the typical one. It is used, but what it serves may cost far more"
        return Finding("utility-price", "warning", self.name, f"Its price is {what}.")


def _assigned(own: Sequence[_Level], extracted: Extracted) -> Iterator[tuple[str, str]]:
    network, streams = extracted.as_built.network, {stream.name for stream in extracted.as_built.streams}
    on_utility = (
        {each.name for each in network.exchangers if not {each.hot, each.cold} <= streams} if network else set()
    )
    for level in own:
        for duty in (duty for port in level.given.serves for duty in extracted.duties if duty.is_at(port)):
            served = extracted.serving.get(duty.name, ()) if duty.kind != level.given.kind else ()
            yield from ((exchanger, level.name) for exchanger in served if exchanger in on_utility)


def _added(kind: Kind, own: Iterable[PlantUtility], problem: Problem) -> Iterator[tuple[str, UtilityEntry]]:
    """The assumed levels beyond the flowsheet's, if a stream needs one, and cooling water if it has none."""
    sign, levels = -direction(kind), [each for each in own if each.kind == kind]
    reach = max((sign * t for each in levels for t in (each.supply_C, each.target_C)), default=-math.inf)
    is_needed = any(sign * s.target + problem.dt_min > reach for s in problem.streams if s.kind != kind)
    has_water = any(defaults.CHILLED_C <= each.supply_C < BOILING_C for each in levels)
    for name, entry in defaults.utilities().items():
        level = min(entry.temperature or (defaults.FLAME_C,))
        is_wanted = (is_needed and sign * level > reach) or (entry.type == "cooling water" and not has_water)
        if is_wanted and (entry.type in ("cooling water", "refrigeration")) == (kind == "cold"):
            yield name, entry.model_copy(update={"price": defaults.price(entry.type, level)})


def _in_words(own: Sequence[_Level], added: Collection[str]) -> Iterator[str]:
    yield f"The plant's own: {some_of((level.name for level in own), most=10)}."
    if unpriced := [level.name for level in own if not level.has_its_own_price]:
        yield f"A typical price stands in for that of {some_of(unpriced)}."
    for level in (level for level in own if level.working_level > level.span[0]):
        reckoned = celsius(level.working_level, WHOLE)
        yield say("{} is far colder than any stream, so its power and CO2 are reckoned at {}.", level.name, reckoned)
    if added:
        yield say("Added at typical prices, for what those can't do: {}.", some_of(added, most=10))
