"""The column grand composite curve, fitted to the simulator's duties."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from flowpinch.model.columns import ColumnCurve, StagePoint
from flowpinch.model.table import Table
from flowpinch.opportunities.columns.profile import Profile
from flowpinch.pinch.cascade import Floats
from flowpinch.properties import PropertyError

_BELIEVABLE_FIT = 0.2, 5.0


class FeedPinch(NamedTuple):
    """Where the curve of the section above a feed meets that of the section below it."""

    stage: int
    """The feed's, from 1."""
    at: float
    heat: float
    heat_as_built: float
    """The least that is spare while the feed stays where it is."""
    most_heating: float
    """What the feed could take over from the reboiler at today's reflux."""
    most_cooling: float
    step: float
    """In the light compounds' share of the liquid, between the two stages that it lies between."""


class Drawn(NamedTuple):
    curve: ColumnCurve
    feeds: tuple[FeedPinch, ...]


def drawn(profile: Profile, condenser: float | None, reboiler: float | None) -> Drawn:
    """The duties are in kW, and None for an end that the column lacks."""
    last = len(profile) - 1
    trays = range(condenser is not None, last + (reboiler is None))
    scale = _Scale(profile, condenser, reboiler)
    spare = {float(stage): profile.spare(min(stage, last - 1), stage) for stage in trays}
    feeds = [pinch for feed in profile.feeds for pinch in _join_sections(profile, feed, spare, scale)]
    heats = {stage: max(scale(stage) * heat, 0.0) for stage, heat in spare.items() if math.isfinite(heat)}
    if not heats:
        raise PropertyError("no stage between its ends enriches its vapour")
    heats |= {stage: duty for stage, duty in ((0.0, condenser), (float(last), reboiler)) if duty is not None}
    points = Table(
        StagePoint(stage + 1, float(np.interp(stage, range(last + 1), profile.temperatures)), heats[stage])
        for stage in sorted(heats)
    )
    ratio, least = _reflux_ratios(profile, min(heats.values()) / condenser) if condenser else (None, None)
    ends = (None if condenser is None else profile.condenser), (None if reboiler is None else profile.reboiler)
    return Drawn(ColumnCurve(points, profile.keys, profile.enthalpies, *ends, ratio, least), tuple(feeds))


class _Scale:
    """The simulator's duty over the model's, from one end to the other. An end with a feed says nothing of that."""

    def __init__(self, profile: Profile, condenser: float | None, reboiler: float | None) -> None:
        ends = (0, condenser, profile.condenser), (len(profile) - 1, reboiler, profile.reboiler)
        low, high = _BELIEVABLE_FIT
        self._known = {
            stage: duty / model
            for stage, duty, model in ends
            if duty and stage not in profile.fed_ends and low * model < duty < high * model
        } or {0: 1.0}

    def __call__(self, stage: float) -> float:
        return float(np.interp(stage, list(self._known), list(self._known.values())))


def _join_sections(profile: Profile, feed: range, spare: dict[float, float], scale: _Scale) -> Iterator[FeedPinch]:
    """Each section's curve holds as far as the other's, wherever the feed is (Bandyopadhyay, Malik and Shenoy).

    Without this, the steps between stages hide the true pinch. Where they never meet, the lesser holds.
    """
    first = max((other.stop for other in profile.feeds if other.stop <= feed.start), default=0)
    end = min((other.start for other in profile.feeds if other.start >= feed.stop), default=len(profile))
    stages = [n for n in range(first, end) if n not in profile.fed_ends and math.isfinite(profile.spare(feed[-1], n))]
    if not set(feed) <= set(stages):
        return
    above, below = (np.array([profile.spare(cut, n) for n in stages]) for cut in (feed.start - 1, feed[-1]))
    lead, own = above - below, stages.index(feed[-1])
    spare |= {float(stage): above[stages.index(stage)] for stage in feed[:-1]}
    way = 1 if lead[own] > 0 else -1
    beyond = next((n for n in range(own + way, len(stages) if way > 0 else -1, way) if way * lead[n] <= 0), None)
    if beyond is None:
        spare[feed[-1]] = min(above[own], below[own])
        return
    short = beyond - way
    share = lead[short] / (lead[short] - lead[beyond]) if lead[short] else 0.0
    at, heat = (float(each[short] + share * (each[beyond] - each[short])) for each in (stages, above))
    passed = range(own, beyond, way)
    as_built = min(heat, *(min(above[n], below[n]) for n in passed))
    spare |= {float(stages[n]): max(above[n], below[n]) for n in passed} | {at: heat}
    upper, lower = sorted((short, beyond))
    limits = _until_spent(above[upper:], below[upper:]), _until_spent(below[lower::-1], above[lower::-1])
    heat, as_built, heating, cooling = (max(scale(at) * float(each), 0.0) for each in (heat, as_built, *limits))
    step = (profile.x[stages[upper]] - profile.x[stages[lower]])[profile.light_groups[0]].sum()
    yield FeedPinch(feed[-1] + 1, at + 1, heat, as_built, heating, cooling, float(step))


def _until_spent(falling: Floats, rising: Floats) -> float:
    """The second curve's heat where the first has none left."""
    spent = np.flatnonzero(falling <= 0)
    if not len(spent) or not spent[0]:
        return float(rising[0] if len(spent) else rising.max())
    pair = [spent[0], spent[0] - 1]
    return float(np.interp(0.0, falling[pair], rising[pair]))


def _reflux_ratios(profile: Profile, spare_share: float) -> tuple[float | None, float | None]:
    reflux, product = profile.falling[0], profile.rising[0] - profile.falling[0]
    if product <= 1e-6 * reflux or 0 in profile.fed_ends:
        return None, None
    spare = spare_share * profile.rising[0] * (1 - profile.vapour_share)
    return float(reflux / product), float(max(reflux - spare, 0.0) / product)
