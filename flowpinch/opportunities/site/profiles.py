"""The site source and sink profiles, and the steam that is used outside the process data."""

from __future__ import annotations

from collections.abc import Sequence

from flowpinch.model.curve import Curve, Kind, Point, direction
from flowpinch.model.errors import InputError, nearest
from flowpinch.model.names import folded
from flowpinch.model.problem import Utility
from flowpinch.model.study import Study
from flowpinch.opportunities.site.usage import Key, Usage
from flowpinch.pinch.baseline import Baseline
from flowpinch.properties import steam


def profile(zones: Sequence[Baseline], kind: Kind, mains: Sequence[Utility], others: Usage) -> tuple[Point, ...]:
    """At the temperature that steam would need to serve it, or could be raised at. Other users need no approach."""
    curves = []
    for zone in zones:
        half = zone.dt_min / 2
        approach = min((half if each.dt_contribution is None else each.dt_contribution for each in mains), default=half)
        if curve := zone.sink if kind == "cold" else zone.source:
            curves.append(curve.shifted(direction(kind) * approach))
    for main in mains if kind == "cold" else ():
        if heat := others.duties.get((main.name, "hot")):
            curves.append(Curve.straight(main.supply, main.supply, heat))
    return Curve.in_parallel(curves, kind).points if curves else ()


def other_users(study: Study, mains: Sequence[Utility]) -> Usage:
    """A flow counts for its latent heat. Raises InputError for a main that the site lacks."""
    known, usage, faults = {folded(main.name): main for main in mains}, Usage(), []
    for name, user in study.site.steam_users.items():
        if main := known.get(folded(user.main)):
            heat: dict[Key, float] = {
                (main.name, "hot"): user.duty or (user.flow or 0.0) / 3.6 * steam.latent_heat(main.supply)
            }
            usage += Usage(heat, heat)
        else:
            offer = nearest(user.main, [each.name for each in mains]) if mains else "Add one under [utilities]."
            faults.append(f'site.steam_users."{name}": there is no steam main "{user.main}". {offer}')
    if faults:
        raise InputError(*faults)
    return usage
