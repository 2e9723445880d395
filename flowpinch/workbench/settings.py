"""The decisions that hold for the whole plant: the minimum approach, utilities and prices."""

from __future__ import annotations

from collections.abc import Iterator
from typing import get_args

from flowpinch.adapters.study_edits import Edit, value_at
from flowpinch.economics import defaults
from flowpinch.economics import report as economics
from flowpinch.economics.terms import as_an_entry
from flowpinch.model.decisions import UTILITIES
from flowpinch.model.problem import UtilityType
from flowpinch.model.quantities import AS_TYPED, Dimension, bar, celsius, kelvins
from flowpinch.model.study import SURROUNDINGS_C, TOGETHER
from flowpinch.result import Result
from flowpinch.workbench.controls import NEW, Choice, Controls, Field, Form, Group, Option, Part

_NOT_CHECKED = "Assumed price"


def approach(result: Result, controls: Controls) -> Form:
    now = kelvins(result.targets.dt_min, bare=True)
    field = controls.field("Minimum approach", ("dt_min",), "number", Dimension.DIFFERENCE, now)
    return Form("", [field], 'A number, "auto" for the one of least cost, or an industry such as "refining".')


def method(result: Result, controls: Controls) -> Iterator[Part]:
    yield approach(result, controls)
    fields = [controls.field("Ambient", ("ambient",), "number", celsius, celsius(SURROUNDINGS_C, AS_TYPED, bare=True))]
    if result.verdict:
        steam = celsius(result.verdict.steam.temperature, AS_TYPED, bare=True)
        fields.append(
            controls.field("Steam that spare heat could raise", ("raise_steam_at",), "number", celsius, steam)
        )
    if result.flowsheet:
        hint = kelvins(result.study.tolerance, bare=True)
        fields.append(controls.field("Segments may stray by", ("tolerance",), "number", kelvins, hint))
    if any(finding.code == "separate-cases" for finding in result.findings):
        label = f'Of separate cases, the one with this unit, or "{TOGETHER}"'
        fields.append(controls.field(label, ("separate_cases",), "words"))
    yield Form("", fields)
    if result.flowsheet:
        yield controls.choice("Mixers", ("mixing",), {"Undo any that lowers the target": None, "Keep them all": "keep"})


def utilities(result: Result, controls: Controls) -> Iterator[Part]:
    if own := controls.entries("utilities"):
        yield from (_utility(name, controls) for name in own)
        yield Group("Add a utility", [_utility(NEW, controls)], is_folded=True)
        return
    yield from economics.utilities_on_offer(result.economics).blocks
    note = "A study has all of its own utilities, or none. Copy these into it, and then change, add or remove any."
    yield Choice("", [Option("Edit these utilities", list(_adopted(result, controls)))], note)


def prices(result: Result, controls: Controls) -> Iterator[Part]:
    usual = {
        "currency": ("Currency", result.economics.currency),
        "hours": ("Hours a year", f"{defaults.HOURS:g}"),
        "payback": ("Payback limit, years", f"{defaults.PAYBACK:g}"),
        "lifetime": ("Lifetime, years", f"{defaults.LIFETIME:g}"),
        "interest": ("Interest", f"{defaults.INTEREST:.0%}"),
        "index": ("Plant cost index", f"{defaults.INDEX:g}"),
    }
    fields = [
        controls.field(label, ("costs", key), "words" if key == "currency" else "number", hint=hint)
        for key, (label, hint) in usual.items()
    ]
    power = f"{1e3 * defaults.POWER_PRICE_KWH:g} /MWh"
    yield Form("", [*fields, controls.field("Power, for machines", ("power", "price"), "words", hint=power)])


def _adopted(result: Result, controls: Controls) -> Iterator[Edit]:
    """Those on offer now. A study's prices count as the user's own, so an assumed one says so in its reason."""
    found, hours = result.economics, result.study.costs.hours or defaults.HOURS
    reason = {"reason": _NOT_CHECKED} if "prices" in found.assumptions else {}
    for utility in found.utilities:
        if utility.name != defaults.AMBIENT_HEAT:
            yield Edit((*UTILITIES, str(utility.name)), as_an_entry(utility, hours) | reason)
    for exchanger, its_own in result.appraisal.assigned.items():
        yield Edit(("exchangers", controls.key("exchangers", exchanger), "utility"), str(its_own))
    if found.currency:
        yield Edit(("costs", "currency"), found.currency)


def _utility(name: str, controls: Controls) -> Form:
    entry = *UTILITIES, name
    kind = value_at(controls.document, (*entry, "type"))
    fields = [controls.field("Temperature", (*entry, "temperature"), "range", celsius)]
    if name == NEW:
        types = [("", None), *((each, each) for each in get_args(UtilityType))]
        fields[:0] = Field("Name", UTILITIES, "name"), controls.select("Type", (*entry, "type"), types)
    if kind in (None, "steam"):
        fields.append(controls.field("Or its pressure", (*entry, "pressure"), "number", bar))
        fields.append(controls.select("May be raised", (*entry, "raised"), {"No": None, "Yes": True}.items()))
    if kind == "flue gas":
        fields.append(controls.field("Stack", (*entry, "stack"), "number", celsius))
    fields.append(controls.field("Price", (*entry, "price"), "words", hint="8 /GJ, 30 /MWh or 20 /t"))
    fields.append(controls.field("Reason", (*entry, "reason"), "words"))
    return Form("", fields, button="Add") if name == NEW else Form(name, fields, remove=[Edit(entry, None)])
