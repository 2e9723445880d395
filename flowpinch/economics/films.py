"""Film coefficients by phase and service, for streams that have none of their own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from flowpinch.model.duty import Duty
from flowpinch.model.flowsheet import Flowsheet, MaterialStream
from flowpinch.model.problem import Stream
from flowpinch.model.study import Service
from flowpinch.pinch.cascade import Floats

TYPICAL: dict[Service, float] = {
    "gas": 0.1,
    "dense_gas": 0.4,
    "wet_gas": 0.5,
    "liquid": 0.8,
    "water": 2.0,
    "boiling": 1.5,
    "condensing": 1.5,
    "other": 0.5,
}
"""kW/(m² K), clean."""

_DENSE_BAR = 10.0
"""From about this pressure a gas is dense enough to have several times the coefficient of one near atmospheric."""
_GRADUAL_PER_K = 0.01
"""Vapour fraction for each kelvin. A slower change of phase is ruled by the gas or liquid around it."""
FLAT_K = 0.5
"""A segment that spans less is latent heat."""


def fouled(film: float, fouling: float) -> float:
    """A film coefficient in kW/(m² K), with a fouling resistance R in m² K/kW: 1 / h_fouled = 1 / h + R.

    >>> round(fouled(2.0, 0.18), 2)
    1.47
    """
    return 1 / (1 / film + fouling) if fouling else film


class _Stretch(NamedTuple):
    low: float
    high: float
    service: Service


class FilmRule:
    """Gives each segment the service that the stream's own duties have at that temperature."""

    def __init__(
        self,
        flowsheet: Flowsheet | None,
        duties_of: Mapping[str, tuple[Duty, ...]],
        chosen: Mapping[Service, float],
        fouling: float = 0.0,
    ) -> None:
        self._streams = flowsheet.stream if flowsheet else {}
        self._duties_of, self._chosen, self._fouling = duties_of, chosen, fouling
        self._stretches: dict[str, tuple[Floats, Floats, list[Service]]] = {}
        self.assumed: dict[Service, float] = {}
        """The typical values that have been needed so far."""

    def __call__(self, stream: Stream) -> list[float]:
        if stream.film_coefficient:
            return [stream.film_coefficient] * stream.segment_count
        services = [self._service(stream, inlet, outlet) for _, inlet, outlet in stream.segments.segments()]
        self.assumed |= {service: TYPICAL[service] for service in services if service not in self._chosen}
        return list(map(self.of, services))

    def of(self, service: Service) -> float:
        """The user's own coefficients are taken to allow for fouling already."""
        return self._chosen.get(service) or fouled(TYPICAL[service], self._fouling)

    def _service(self, stream: Stream, inlet: float, outlet: float) -> Service:
        if stream.name not in self._stretches:
            along = [each for duty in self._duties_of.get(stream.name, ()) for each in self._along(duty)]
            lows, highs = np.array([each.low for each in along]), np.array([each.high for each in along])
            self._stretches[stream.name] = lows, highs, [each.service for each in along]
        (lows, highs, services), middle = self._stretches[stream.name], (inlet + outlet) / 2
        flat = abs(outlet - inlet) < FLAT_K
        if not services:
            return ("boiling" if stream.kind == "cold" else "condensing") if flat else "other"
        # A safe-side segment may lie a kelvin from its curve, so a like slope counts for as much.
        distances = np.maximum(np.maximum(lows - middle, middle - highs), 0.0) + (flat != (highs - lows < FLAT_K))
        # A segment's middle often lies just where two stretches meet, and round-off must not choose between them.
        return services[distances.round(6).argmin()]

    def _along(self, duty: Duty) -> Iterator[_Stretch]:
        if duty.part == "reactor":
            yield _Stretch(duty.curve.supply, duty.curve.supply, "other")
        inlet = self._streams.get(duty.inlet or "")
        states = zip(duty.curve.points, duty.vapour_fractions, strict=False)
        for ((_, first), before), ((_, last), after) in pairwise(states):
            service = _single_phase(before, inlet) if abs(after - before) < 1e-6 and before in (0, 1) else None
            if service is None and abs(after - before) < _GRADUAL_PER_K * abs(last - first):
                service = "wet_gas" if before + after > 0.1 else "liquid"
            yield _Stretch(
                min(first, last), max(first, last), service or ("boiling" if duty.kind == "cold" else "condensing")
            )


def _single_phase(vapour_fraction: float, inlet: MaterialStream | None) -> Service:
    if vapour_fraction:
        return "dense_gas" if inlet and (inlet.pressure_bar or 0.0) >= _DENSE_BAR else "gas"
    contents = (inlet.fractions) if inlet else {}
    return "water" if any(name.casefold() == "water" and share > 0.9 for name, share in contents.items()) else "liquid"
