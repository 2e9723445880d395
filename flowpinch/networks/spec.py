"""What a network has to do, and the rules that it has to keep."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from flowpinch.economics.sizing import Sizer
from flowpinch.model.curve import KINDS, Curve, Kind
from flowpinch.model.network import Exchanger, Network
from flowpinch.model.problem import CostLaw, Stream, Utility
from flowpinch.pinch.utility_levels import UtilityLevel, utility_levels

Role = Literal["match", "heater", "cooler"]


Progress = Callable[[float, float | None], None]
"""Is told the share of a search that is done, and the least cost so far."""


@dataclass(frozen=True, eq=False)
class DesignSpec:
    streams: tuple[Stream, ...]
    dt_min: float
    utilities: tuple[Utility, ...]
    sizer: Sizer
    emat: float | None = None
    """The approach that every match needs, in place of the sum of its two contributions."""
    forbidden: frozenset[tuple[str, str]] = frozenset()
    """Pairs of a hot and a cold stream."""
    today: Network | None = None
    fixed: frozenset[str] = frozenset()
    """Those of today's exchangers that keep their duty, their place and their area."""
    allowances: Mapping[tuple[str, str, str], float] = field(default_factory=dict)
    """By name, hot side and cold side: the approach of each exchanger that already runs closer than the minimum."""
    trims: Mapping[str, float] = field(default_factory=dict)
    """By name: the kW that a reactor's own heater or cooler keeps. Nothing may be put downstream of it."""
    assumed: frozenset[str] = frozenset()
    """The heaters and coolers whose utility no file or study names. No project rests on changing it."""
    own_utilities: Mapping[str, Utility] = field(default_factory=dict)
    """By name: the water of each waste-heat boiler that exists, which is on offer to no other unit."""

    @property
    def law(self) -> CostLaw:
        return self.sizer.costing.law

    @property
    def approach_to_try(self) -> float:
        """K. Projects are tried at multiples of the minimum approach, so it is taken to be a kelvin at least."""
        return max(self.dt_min if self.emat is None else self.emat, 1.0)

    @cached_property
    def stream(self) -> dict[str, Stream]:
        return {stream.name: stream for stream in self.streams}

    @cached_property
    def in_own_order(self) -> tuple[Stream, ...]:
        """By their data, so that no search depends on the order in which they were listed."""
        return tuple(sorted(self.streams, key=lambda s: (s.kind, s.segments.points, s.shift(self.dt_min), s.name)))

    @cached_property
    def utility_levels(self) -> dict[tuple[str, Kind], UtilityLevel]:
        every = sorted(
            utility_levels(self.utilities, self.dt_min), key=lambda level: (level.extremity, level.utility.name)
        )
        return {(level.utility.name, level.kind): level for level in every}

    def role(self, exchanger: Exchanger) -> Role:
        return "heater" if exchanger.hot not in self.stream else "match" if exchanger.cold in self.stream else "cooler"

    def streams_of(self, exchanger: Exchanger) -> Iterator[Stream]:
        return (self.stream[name] for name in (exchanger.hot, exchanger.cold) if name in self.stream)

    def profile(self, name: str, kind: Kind) -> Curve | None:
        """What an approach is judged against. None for a utility that is simply hot or cold enough."""
        if name in self.stream:
            return self.stream[name].segments
        if level := self.utility_levels.get((name, kind)):
            return Curve.straight(level.supply, level.supply if level.may_stop_short else level.target, 1.0)
        return None

    def least_approach(self, exchanger: Exchanger) -> float:
        needed = sum(self._contribution(exchanger.side(kind), kind) for kind in KINDS)
        if self.emat is not None:
            needed = self.emat if self.role(exchanger) == "match" else min(self.emat, needed)
        return min(needed, self.allowances.get((exchanger.name, exchanger.hot, exchanger.cold), needed))

    def at_emat(self) -> DesignSpec:
        """The same rule as contributions, which is how a cascade takes it."""
        if self.emat is None:
            return self
        streams = tuple(replace(stream, dt_contribution=None) for stream in self.streams)
        utilities = tuple(replace(utility, dt_contribution=None) for utility in self.utilities)
        return replace(self, streams=streams, utilities=utilities, dt_min=self.emat, emat=None)

    def _contribution(self, name: str, kind: Kind) -> float:
        if name in self.stream:
            return self.stream[name].contribution(self.dt_min)
        return level.contribution if (level := self.utility_levels.get((name, kind))) else self.dt_min / 2
