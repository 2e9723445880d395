"""Each exchanger's working coefficient, and what cleaning it would save once the rest of the network has answered.

U = Q / (A F ΔT_m), the design equation of Kern's Process Heat Transfer, solved for U in kW/(m² K). Q is in kW, A in m²
and ΔT_m in K. F corrects for flow that is not counter-current.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from flowpinch.economics.existing import ServedExchanger
from flowpinch.model.bill import Bill, known_sum
from flowpinch.model.curve import Curve
from flowpinch.model.exchanger_list import ListedExchanger, ListedSide
from flowpinch.model.problem import Problem
from flowpinch.pinch.operation import Operation, Surface, mean_difference
from flowpinch.plant_data.results import Performance


def performances(
    exchangers: Sequence[ListedExchanger], plant: Problem, services: Sequence[ServedExchanger]
) -> Iterator[Performance]:
    """For those with an area and with temperatures on both sides. `services` price the heaters and coolers."""
    cleaning = None
    for each in exchangers:
        hot, cold = _curve(each.hot), _curve(each.cold)
        if not (each.area and each.duty and hot and cold and (mean := mean_difference(hot, cold))):
            continue
        found = Performance(
            each.tag, each.area, each.duty / (each.area * each.correction * mean), each.design_coefficient
        )
        if found.design and plant.network:
            cleaning = cleaning or _Cleaning(plant, services)
            found = cleaning.of(found, max(found.design / found.working, 1.0))
        yield found


def _curve(side: ListedSide) -> Curve | None:
    """A utility with only an inlet is taken to condense or boil."""
    return replace(side, outlet=side.inlet).curve if side.outlet is None else side.curve


class _Cleaning:
    def __init__(self, plant: Problem, services: Sequence[ServedExchanger]) -> None:
        assert plant.network is not None
        self._operation = Operation(plant.streams, plant.network)
        conductances = self._operation.conductances().items()
        self._surfaces = {tag: Surface(conductance) for tag, conductance in conductances if math.isfinite(conductance)}
        self._served = {each.exchanger.name: each for each in services if each.placement and each.exchanger.duty}
        rates = {tag: self._bill({tag: 1.0}).cost for tag in self._served}
        self._prices = {tag: 1.0 if None in rates.values() else rate or 0.0 for tag, rate in rates.items()}
        # A bypass might save something with no cleaning at all, and that is not put down to cleaning.
        self._dirty = self._duties(self._surfaces)

    def of(self, found: Performance, improvement: float) -> Performance:
        if found.tag not in self._surfaces:
            return found
        cleaned = self._surfaces | {found.tag: Surface(self._surfaces[found.tag].conductance * improvement)}
        duties = self._duties(cleaned) if improvement > 1 else self._dirty
        saved = {
            tag: self._dirty[tag] - duty
            for tag, duty in duties.items()
            if not math.isclose(duty, self._dirty[tag], rel_tol=1e-6)
        }
        heating, cooling = (
            math.fsum(heat for tag, heat in saved.items() if self._served[tag].sides[0].kind == kind)
            for kind in ("cold", "hot")
        )
        return replace(found, heating_saved=heating, cooling_saved=cooling, saving=self._bill(saved))

    def _duties(self, surfaces: dict[str, Surface]) -> dict[str, float]:
        """Of the heaters and coolers."""
        network = self._operation.cheapest(surfaces, self._prices)
        units = network.exchangers if network else [each.exchanger for each in self._served.values()]
        return {each.name: each.duty for each in units if each.name in self._served}

    def _bill(self, heats: dict[str, float]) -> Bill:
        """Each kW at what its unit pays for one today."""
        shares = [
            (served.placement.bill, heat / served.exchanger.duty)
            for tag, heat in heats.items()
            if (served := self._served[tag]).placement
        ]
        return Bill(*(known_sum(bill[n] and (bill[n] or 0.0) * share for bill, share in shares) for n in (0, 1)))
