"""How far a column's curve can be trusted."""

from __future__ import annotations

from collections.abc import Iterator

from flowpinch.model.figures import kilowatts
from flowpinch.model.findings import Finding, Level
from flowpinch.model.flowsheet import Column
from flowpinch.opportunities.columns.curve import Drawn
from flowpinch.opportunities.columns.profile import Profile

_AGREES, _ROUGHLY_AGREES = 0.02, 0.1
_NOTICEABLE = 0.05
_COARSE_STEP = 0.3


def doubts(column: Column, profile: Profile, drawn: Drawn) -> Iterator[Finding]:
    curve, label = drawn.curve, column.label
    ends = ("condenser", 0, curve.model_condenser), ("reboiler", -1, curve.model_reboiler)
    for part, index, model in ends:
        duty = curve.points[index].heat
        if model is not None and abs(model - duty) > _AGREES * duty:
            is_fed = index % len(profile) in profile.fed_ends
            level: Level = "info" if is_fed or abs(model - duty) <= _ROUGHLY_AGREES * duty else "warning"
            found = f"Its profile gives the {part} {kilowatts(model)}, against the simulator's {kilowatts(duty)}"
            message = f"{found}, as {_cause(column, profile, is_fed)}. The curve is fitted to the simulator's."
            yield Finding("column-ends", level, label, message)
    size = max(curve.points[0].heat, curve.points[-1].heat)
    for feed in drawn.feeds:
        if (gain := feed.heat - feed.heat_as_built) > _NOTICEABLE * size and abs(feed.at - feed.stage) > 1:
            where = "higher up" if feed.at < feed.stage else "lower down"
            message = (
                f"The feed on stage {feed.stage} belongs {where}. The curve is for a feed in the right place; where "
                f"it is, {kilowatts(gain)} less can be spared. Move it and solve the column again."
            )
            yield Finding("feed-stage", "warning", label, message)
    reasons = {
        "compounds appear or vanish on its stages, by reaction or for want of convergence": profile.reacts,
        "its stages lie too far apart to show the pinch": any(feed.step > _COARSE_STEP for feed in drawn.feeds),
    }
    for reason in (reason for reason, applies in reasons.items() if applies):
        yield Finding("column-rough", "warning", label, f"Its scopes are rough, as {reason}.")


def _cause(column: Column, profile: Profile, is_fed: bool) -> str:
    if is_fed:
        return "a feed enters that stage"
    if profile.has_stored_enthalpies:
        return "its stored flows and enthalpies do not balance there"
    if column.own_thermodynamics:
        return f"it was solved with models of its own and keeps no enthalpies, so these come from {profile.enthalpies}"
    return f"it keeps no enthalpies, and those of {profile.enthalpies} do not balance its flows"
