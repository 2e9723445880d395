"""The utilities, prices and cost law to work with: the study's, or else the file's, or else assumed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

from flowpinch.economics import defaults
from flowpinch.economics.costing import Correlations, Costing, OwnLaw
from flowpinch.economics.films import fouled
from flowpinch.economics.plant_utilities import PlantUtilities
from flowpinch.model.bill import Bill
from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import CostLaw, Problem, Utility, UtilityType
from flowpinch.model.quantities import (
    AS_TYPED,
    FOUR_FIGURES,
    Dimension,
    bar,
    capitalised,
    celsius,
    figure,
    joined,
    kg_per_kwh,
    metres,
    say,
    square_metres,
)
from flowpinch.model.study import Costs, Price, Study, UtilityEntry

_PRICED_BY_FLOW = frozenset({"cooling water", "air"})
_COOLANTS = _PRICED_BY_FLOW | {"refrigeration"}
_AMBIENT_RANGE_C = defaults.CHILLED_C, 45.0
"""Cooling water and air lie between these. A colder coolant needs a machine, and a hotter source burns fuel."""

Subject = Literal["power", "fuel", "heat_pump", "boiler", "steam_turbine", "gas_turbine"]


@immutable
class Terms:
    stated: tuple[Utility, ...]
    """The utilities as the user gave them, with nothing assumed. There may be none."""
    utilities: tuple[Utility, ...]
    costing: Costing
    correlations: Correlations
    """They price machines, even where exchangers have a law of their own."""
    fouling: float
    """m² K/kW, on each side whose film coefficient is assumed."""
    currency: str
    assumptions: dict[str, str]


def terms_for(problem: Problem, study: Study, plant: PlantUtilities | None = None) -> Terms:
    """Assumed prices are never mixed with a study's or a problem's, whose currency and year are not known.

    The study must have no `utility_faults`.
    """
    costs, assumptions = study.costs, {}
    hours = costs.hours or defaults.HOURS
    entries = _entries(problem, study, plant)
    stated = tuple(_utility(name, entry, hours) for name, entry in study.utilities.items()) or problem.utilities
    utilities = stated or tuple(_utility(name, entry, hours) for name, entry in entries.items())
    types = [entries[u.name].type if entries else _likely_type(u) for u in utilities]
    own_prices = any(utility.price is not None for utility in utilities)
    if not stated:
        assumptions["utilities"] = (plant and plant.in_words) or defaults.UTILITIES_IN_WORDS
    if not own_prices or (plant and plant.entries and not plant.has_own_prices):
        assumptions["prices"] = f"Typical prices in {defaults.CURRENCY}, for {figure(hours)} hours a year."
    elif entries and costs.hours is None and any(e.price and e.price.per != "kW yr" for e in entries.values()):
        assumptions["hours"] = f"{figure(hours)} hours a year."
    if any(utility.co2 is None for utility in utilities):
        assumptions["CO2"] = "Natural gas for heat, and grid power for cooling."
    correlations, costing = _costing(study, problem.costs, assumptions)
    fouling = costs.fouling if costs.fouling is not None else defaults.FOULING * (costing is correlations)
    filled = tuple(
        _filled(each, kind, hours, fouling, not own_prices) for each, kind in zip(utilities, types, strict=True)
    )
    if _throws_cold_away(problem, filled, study.ambient) and (study.utilities or not problem.utilities):
        filled += (defaults.ambient_heat(study.ambient),)
        assumptions[defaults.AMBIENT_HEAT] = say(
            "Surroundings at {} warm cold streams for nothing.", celsius(study.ambient, AS_TYPED)
        )
    currency = (
        plant.currency if plant and plant.entries else (costs.currency or "") if own_prices else defaults.CURRENCY
    )
    return Terms(stated, filled, costing, correlations, fouling, currency, assumptions)


def utility_kinds(problem: Problem, study: Study, plant: PlantUtilities) -> dict[str, str]:
    """By name. They are known even where the utilities have faults."""
    entries = _entries(problem, study, plant)
    return {name: _kind(entry) for name, entry in entries.items()} or {u.name: u.kind for u in problem.utilities}


def as_an_entry(utility: Utility, hours: float) -> dict[str, object]:
    """The keys with which a study would give this utility. It is the reverse of `_utility`."""
    kind, ends = _likely_type(utility) if utility.type is None else utility.type, (utility.supply, utility.target)
    entry: dict[str, object] = {"type": kind, "temperature": ends[0] if ends[0] == ends[1] else list(ends)}
    if kind == "flue gas":
        entry |= {"temperature": utility.supply, "stack": utility.target}
    if utility.kind == "both":
        entry["raised"] = True
    if utility.price is not None:
        entry["price"] = f"{utility.price / hours / 0.0036:.6g} /GJ"
    if utility.dt_contribution not in (None, defaults.CONTRIBUTIONS.get(kind)):
        entry["dt_contribution"] = utility.dt_contribution
    return entry


def is_chilled(utility: Utility) -> bool:
    return _likely_type(utility) == "refrigeration"


def is_steam(utility: Utility) -> bool:
    return _likely_type(utility) == "steam"


def _throws_cold_away(problem: Problem, utilities: Sequence[Utility], ambient: float) -> bool:
    """A stream is cold enough for the surroundings to warm it, and no utility stands for them yet."""
    sources = (utility for utility in utilities if utility.kind != "cold")
    if any(utility.supply <= _AMBIENT_RANGE_C[1] or utility.name == defaults.AMBIENT_HEAT for utility in sources):
        return False
    return any(stream.kind == "cold" and stream.supply < ambient - problem.dt_min for stream in problem.streams)


def annual_factor(lifetime: float, interest: float) -> float:
    """The capital recovery factor: the yearly payment that repays 1 over n years at an interest of i.

        f = i / (1 − (1 + i)^−n)

    >>> round(annual_factor(10, 0.1), 4), annual_factor(5, 0)
    (0.1627, 0.2)
    """
    return interest / (1 - (1 + interest) ** -lifetime) if interest > 1e-9 else 1 / lifetime


def _costing(study: Study, own: CostLaw | None, assumptions: dict[str, str]) -> tuple[Correlations, Costing]:
    """The correlations serve unless the problem or the study has some part of a law of its own."""
    costs, rules = study.costs, study.network
    given = {
        name: value for name in ("fixed", "coefficient", "exponent") if (value := getattr(costs, name)) is not None
    }
    index = costs.index or defaults.INDEX
    length = defaults.PIPING_LENGTH if rules.piping_length is None else rules.piping_length
    correlations = Correlations(index, _annual_factor(costs, own, assumptions), length, rules.piping_cost)
    if own is None and not given:
        assumptions["exchanger cost"] = say(
            "By Turton et al. (2009), in {currency} at a cost index of {index:g}, with {length} of pipe each way.",
            currency=defaults.CURRENCY,
            index=index,
            length=metres(length),
        )
        return correlations, correlations
    law = replace(own or CostLaw(defaults.FIXED, defaults.COEFFICIENT, defaults.EXPONENT, 1.0), **given)
    if own is None and len(given) < 3:
        size = say("(area / {})^{:g}", square_metres(1, FOUR_FIGURES), law.exponent)
        formula = f"{figure(law.fixed)} + {figure(law.coefficient)} × " + size
        assumptions["exchanger cost"] = say("An installed exchanger costs {}, in {}.", formula, defaults.CURRENCY)
    return correlations, OwnLaw(replace(law, annual_factor=correlations.law.annual_factor), rules.piping_cost)


def _annual_factor(costs: Costs, own: CostLaw | None, assumptions: dict[str, str]) -> float:
    if own and costs.lifetime is None and costs.interest is None:
        return own.annual_factor
    lifetime = costs.lifetime or defaults.LIFETIME
    interest = defaults.INTEREST if costs.interest is None else costs.interest
    if costs.lifetime is None or costs.interest is None:
        assumptions["finance"] = f"Capital is repaid over {lifetime:g} years at {interest * 100:g}%."
    return annual_factor(lifetime, interest)


def _entries(problem: Problem, study: Study, plant: PlantUtilities | None) -> Mapping[str, UtilityEntry]:
    return study.utilities or (plant and plant.entries) or ({} if problem.utilities else defaults.utilities())


def _kind(entry: UtilityEntry) -> Literal["hot", "cold", "both"]:
    return "both" if entry.raised else "cold" if entry.type in _COOLANTS else "hot"


def utility_faults(entries: Mapping[str, UtilityEntry]) -> Iterator[str]:
    any_priced = any(entry.price for entry in entries.values())
    for name, entry in entries.items():
        where, (low, high) = f'utilities."{name}"', _range(entry)
        if any_priced and entry.price is None:
            yield f"{where}.price is missing. Give every utility a price, or none."
        if entry.type == "steam" and (low < 1 or (low > 370 and entry.price and entry.price.per == "t")):
            yield f"{where}: water does not boil at {low:g} °C. Check it, or give another type and price its heat."
        if entry.type == "flue gas" and not defaults.AMBIENT_C <= low < high - 1:
            yield f"{where}.stack must lie between {defaults.AMBIENT_C:g} °C and the flame."


def _range(entry: UtilityEntry) -> tuple[float, float]:
    """The colder end first."""
    if entry.pressure:
        from flowpinch.properties import steam

        return (steam.boiling_point(entry.pressure),) * 2
    low, high = sorted(entry.temperature or (defaults.FLAME_C,) * 2)
    if entry.type == "flue gas":
        low = defaults.STACK_C if entry.stack is None else entry.stack
    return low, high


def _utility(name: str, entry: UtilityEntry, hours: float) -> Utility:
    (low, high), price, cools = _range(entry), entry.price, entry.type in _COOLANTS
    if price and price.per == "t":
        from flowpinch.properties import steam

        price = price._replace(amount=price.amount / steam.latent_heat(low) * 3.6, per="kWh")
    # The price is for the heat between its supply and this temperature, however much of that the process uses.
    paid_to = defaults.AMBIENT_C if entry.type == "flue gas" else None
    if entry.type in _PRICED_BY_FLOW and high > low:
        paid_to = high
    return Utility(
        name=name,
        kind=_kind(entry),
        supply=low if cools else high,
        target=high if cools else low,
        price=None if price is None else price.amount * (hours if price.per == "kWh" else 1.0),
        film_coefficient=entry.film_coefficient,
        dt_contribution=defaults.CONTRIBUTIONS.get(entry.type)
        if entry.dt_contribution is None
        else entry.dt_contribution,
        co2=None if entry.co2 is None else entry.co2 * hours / 1e3,
        ambient=paid_to,
    )


def _likely_type(utility: Utility) -> UtilityType:
    """A problem's utility has no type, but its temperatures suggest one."""
    low, high = sorted((utility.supply, utility.target))
    coldest, warmest = _AMBIENT_RANGE_C
    if utility.kind == "cold" or high < warmest:
        return "refrigeration" if low < coldest and utility.kind != "hot" else "cooling water"
    if high - low <= 1:
        return "steam" if high < defaults.HOTTEST_STEAM_C else "hot oil"
    return "hot water" if high < defaults.HOTTEST_WATER_C else "hot oil"


def _filled(utility: Utility, kind: UtilityType, hours: float, fouling: float, assume_price: bool) -> Utility:
    """Nothing is guessed for a coolant that is also a source of heat, or for one that no machine could make."""
    film = utility.film_coefficient or fouled(defaults.FILMS[kind], fouling)
    filled = replace(utility, film_coefficient=film, type=kind)
    level = min(utility.supply, utility.target)
    if kind in _COOLANTS and (utility.kind == "both" or level < defaults.COLDEST_PRICED_C):
        return filled
    return replace(
        filled,
        price=defaults.price(kind, level).amount * hours if assume_price else utility.price,
        co2=defaults.co2(kind, level) * hours / 1e3 if utility.co2 is None else utility.co2,
    )


_PERCENT = "{:.0%}".format
_BAR, _CELSIUS = (partial(dimension, precision=AS_TYPED) for dimension in (bar, celsius))
_ASSUMED: dict[Subject, dict[str, tuple[str, Callable[[float], str]]]] = {
    "heat_pump": {
        "carnot_share": ("{} of Carnot for the estimate", _PERCENT),
        "efficiency": ("a compressor of {}", _PERCENT),
        "capital": ("{} of heat given", Dimension.CAPITAL_FOR_HEAT),
    },
    "boiler": {
        "efficiency": ("{} efficient", _PERCENT),
        "pressure": ("{}", _BAR),
        "temperature": ("steam at {}", _CELSIUS),
    },
    "steam_turbine": {
        "efficiency": ("{} isentropic", _PERCENT),
        "capital": ("{} of work", Dimension.CAPITAL_FOR_POWER),
    },
    "gas_turbine": {
        "efficiency": ("{} efficient", _PERCENT),
        "exhaust": ("exhaust at {}", _CELSIUS),
        "stack": ("a stack of {} or more", _CELSIUS),
        "capital": ("{} of work", Dimension.CAPITAL_FOR_POWER),
    },
}
"""For each key that a study may leave out: the words that tell its default, and how its value is written."""


class MachineTerms:
    def __init__(self, study: Study, law: CostLaw, *, has_own_prices: bool) -> None:
        self.study, self.law, self._has_own_prices = study, law, has_own_prices
        self.hours = study.costs.hours or defaults.HOURS
        furnace = next((entry for entry in study.utilities.values() if entry.type == "flue gas"), None)
        boiler = study.boiler
        self._given: dict[Subject, tuple[Price | None, float | None]] = {
            "power": (study.power.price, study.power.co2),
            "fuel": (
                boiler.fuel_price or (furnace.price if furnace else None),
                furnace.co2 if furnace and boiler.fuel_co2 is None else boiler.fuel_co2,
            ),
        }

    def power(self, kilowatts: float) -> Bill:
        return self._bill("power", kilowatts)

    def fuel(self, kilowatts: float) -> Bill:
        return self._bill("fuel", kilowatts)

    def assumptions(self, *subjects: Subject) -> dict[str, str]:
        found = {subject.replace("_", " "): joined(self._assumed(subject), ", ") for subject in subjects}
        return {subject: capitalised(words) + "." for subject, words in found.items() if words}

    def findings(self, *subjects: Subject) -> Iterator[Finding]:
        """The user's prices may be in any currency, and of any year."""
        keys = {"power": "[power] price", "fuel": "[boiler] fuel_price"}
        assumed = [keys.get(each, f"[{each}] capital") for each in subjects if self._is_money_assumed(each)]
        if assumed and self._has_own_prices:
            message = f"These savings mix your own utility prices with assumed costs in {defaults.CURRENCY}."
            yield Finding("mixed-prices", "warning", "prices", f"{message} Give {', '.join(assumed)} in the study.")

    def _is_money_assumed(self, subject: Subject) -> bool:
        if subject in self._given:
            return self._given[subject][0] is None
        return "capital" in _ASSUMED[subject].keys() - getattr(self.study, subject).model_fields_set

    def _bill(self, subject: Subject, kilowatts: float) -> Bill:
        (price, co2), (usual_price, usual_co2) = self._given[subject], _usual(subject)
        amount, per = price or usual_price
        yearly = amount * (self.hours if per == "kWh" else 1.0), (usual_co2 if co2 is None else co2) * self.hours / 1e3
        return Bill(yearly[0] * kilowatts, yearly[1] * kilowatts)

    def _assumed(self, subject: Subject) -> Iterator[str]:
        if subject in self._given:
            (price, co2), (usual_price, usual_co2) = self._given[subject], _usual(subject)
            yield from [f"{figure(1e3 * usual_price.amount)} {defaults.CURRENCY} for a MWh"] * (price is None)
            yield from [kg_per_kwh(usual_co2) + " of CO2"] * (co2 is None)
            return
        entry = getattr(self.study, subject)
        for key, (words, written) in _ASSUMED[subject].items():
            if key not in entry.model_fields_set:
                yield say(words, written(getattr(entry, key)))


def _usual(subject: Subject) -> tuple[Price, float]:
    if subject == "power":
        return Price(defaults.POWER_PRICE_KWH, "kWh"), defaults.POWER_CO2_KG_KWH
    return defaults.price("flue gas", defaults.FLAME_C), defaults.FUEL_CO2_KG_KWH
