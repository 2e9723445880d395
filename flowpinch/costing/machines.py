"""What power and fuel cost, and which of a machine's figures were assumed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

from flowpinch.costing import defaults
from flowpinch.model.economics import Bill
from flowpinch.model.figures import figure
from flowpinch.model.findings import Finding
from flowpinch.model.problem import CostLaw
from flowpinch.model.site import Price
from flowpinch.model.study import Study

Subject = Literal["power", "fuel", "heat_pump", "boiler", "steam_turbine", "gas_turbine"]

_ASSUMED: dict[Subject, dict[str, str]] = {
    "heat_pump": {
        "carnot_share": "{:.0%} of Carnot for the estimate",
        "efficiency": "a compressor of {:.0%}",
        "capital": "{:g} USD for each kW that it gives",
    },
    "boiler": {"efficiency": "{:.0%} efficient", "pressure": "{:g} bar", "temperature": "steam at {:g} °C"},
    "steam_turbine": {"efficiency": "{:.0%} isentropic", "capital": "{:g} USD for each kW of work"},
    "gas_turbine": {
        "efficiency": "{:.0%} efficient",
        "exhaust": "exhaust at {:g} °C",
        "stack": "a stack of {:g} °C or more",
        "capital": "{:g} USD for each kW of work",
    },
}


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
        found = {subject.replace("_", " "): ", ".join(self._assumed(subject)) for subject in subjects}
        return {subject: f"{words[0].upper()}{words[1:]}." for subject, words in found.items() if words}

    def findings(self, *subjects: Subject) -> Iterator[Finding]:
        """The user's prices may be in any currency, and of any year."""
        keys = {"power": "[power] price", "fuel": "[boiler] fuel_price"}
        assumed = [keys.get(each, f"[{each}] capital") for each in subjects if self._is_money_assumed(each)]
        if assumed and self._has_own_prices:
            message = (
                f"Your own utility prices stand beside assumed ones in {defaults.CURRENCY}, so savings mix the two."
            )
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
            yield from [f"{usual_co2:g} kg of CO2 for a kWh"] * (co2 is None)
            return
        entry = getattr(self.study, subject)
        unset = (key for key in _ASSUMED[subject] if key not in entry.model_fields_set)
        yield from (_ASSUMED[subject][key].format(getattr(entry, key)) for key in unset)


def _usual(subject: Subject) -> tuple[Price, float]:
    if subject == "power":
        return Price(defaults.POWER_PRICE_KWH, "kWh"), defaults.POWER_CO2_KG_KWH
    return defaults.price("flue gas", defaults.FLAME_C), defaults.FUEL_CO2_KG_KWH
