"""Projects in which a new stream carries the heat: a column's own overhead, compressed, or a reactor's coolant loop."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from flowpinch.economics import correlations
from flowpinch.economics.costing import Correlations, Equipment, ThermalDesign
from flowpinch.economics.existing import ServedExchanger
from flowpinch.economics.sides import Side, StreamState
from flowpinch.model.curve import Curve
from flowpinch.model.flowsheet import Column, Flowsheet
from flowpinch.model.immutable import immutable
from flowpinch.model.names import unique
from flowpinch.model.network import Exchanger, Network
from flowpinch.model.problem import Stream
from flowpinch.model.study import Service
from flowpinch.networks import structure
from flowpinch.networks.rating import RatedUnit, Rater, Stretches, stretches
from flowpinch.networks.retrofit.constraints import TRIM
from flowpinch.networks.retrofit.estimate import Estimator
from flowpinch.networks.retrofit.projects import Carrier, Project, Rework
from flowpinch.networks.spec import DesignSpec
from flowpinch.result import Result

if TYPE_CHECKING:
    from flowpinch.properties.recompression import Recompression

_APPROACHES = 1.0, 1.5, 2.0, 3.0
"""Times the minimum, in the new reboiler. A wider one saves area, and costs power."""
_LEAST_SUCTION_BAR = 0.3
"""Under a deeper vacuum, the compressor would be too large for its correlation."""
_HOTTEST_DISCHARGE_C = 250.0
"""With no cooling between its stages. Many organic vapours start to break down soon after."""
_GLIDE_K, _HOTTEST_COOLANT_C = 15.0, 350.0
"""A loop of oil or pressurised water warms by about so much in a reactor, and a synthetic oil lasts up to so hot."""
_LOOP_TEMPERATURES = 9
"""That are tried, evenly between the coolest that can serve a heater and the hottest that the reactor can give."""
_LOOP_HEAD_BAR = 2.0
"""For a loop's pipes and its control valve. Its exchangers carry their own pressure drops."""
_SUPERHEATER_FLUX = 1.5
"""kW/m²: a vapour's coefficient of about 0.1 kW/(m² K), at 15 K below its own condensate."""


@immutable
class CarrierProjects:
    spec: DesignSpec
    estimator: Estimator
    result: Result

    def recompressions(self) -> Iterator[Project]:
        """For each column whose overhead, compressed, could drive its reboiler."""
        if (flowsheet := self.result.flowsheet) is None:
            return
        from flowpinch.extract.duties.columns import end_state_change
        from flowpinch.extract.plant import Plant
        from flowpinch.properties.phases import PropertyError
        from flowpinch.properties.thermodynamics import Thermodynamics

        thermodynamics = Thermodynamics.of(flowsheet)
        efficiency = self.result.study.heat_pump.efficiency
        for column, condenser, reboiler in self._column_ends(flowsheet):
            assert condenser.hot_ends and reboiler.cold_ends
            found = []
            with suppress(PropertyError):
                change, _ = end_state_change(column, "condenser", Plant(flowsheet, thermodynamics))
                overhead = change.inlet.model_copy(update={"temperature_C": condenser.hot_ends[0]})
                for times in _APPROACHES:
                    condensing = reboiler.cold_ends[1] + times * self.spec.approach_to_try
                    lift = thermodynamics.recompressed(overhead, change.package, condensing, efficiency)
                    if lift.suction_pressure >= _LEAST_SUCTION_BAR and lift.discharge <= _HOTTEST_DISCHARGE_C:
                        found.append(self._project(self._overhead(lift, condenser, reboiler), condenser, reboiler))
            yield from _best(found)

    def coolant_loops(self) -> Iterator[Project]:
        """For each cooled reactor, the loop to one heater that pays best."""
        free = [unit for unit in self.estimator.today.exchangers if unit.name not in self.spec.fixed]
        heaters = [unit for unit in free if unit.role == "heater" and unit.name not in self.spec.trims]
        for cooler in (unit for unit in free if unit.name in self.spec.trims and unit.role == "cooler"):
            yield from _best(
                self._project(loop, cooler, heater) for heater in heaters for loop in self._loops(cooler, heater)
            )

    @property
    def _correlations(self) -> Correlations:
        """For machines, which no cost law of area covers."""
        return self.result.appraisal.terms.correlations

    @cached_property
    def _placed(self) -> dict[str, Stretches]:
        return stretches(self.spec, self.estimator.today.network)

    @cached_property
    def _rated_today(self) -> dict[tuple[Exchanger, Stretches], RatedUnit]:
        return {(unit.exchanger, self._placed[unit.name]): unit for unit in self.estimator.today.exchangers}

    def _column_ends(self, flowsheet: Flowsheet) -> Iterator[tuple[Column, RatedUnit, RatedUnit]]:
        """Each condenser with its reboiler, where utilities alone serve them. A tall column may be two blocks."""
        ends = {
            (duty.unit, duty.part): unit
            for duty in self.result.duties
            if len(serving := self.result.serving.get(duty.name, ())) == 1 and serving[0] not in self.spec.fixed
            if (unit := self.estimator.today.unit[serving[0]]).role != "match" and self._is_alone(unit)
            if (duty.part, duty.kind) in (("condenser", "hot"), ("reboiler", "cold"))
        }
        for column in (unit for unit in flowsheet.units if isinstance(unit, Column)):
            feeders = (flowsheet.source_of.get(name) for name in column.inlets)
            bases = [column] if column.reboiler else [u for u in feeders if isinstance(u, Column) and not u.condenser]
            condenser = ends.get((column.name, "condenser"))
            if condenser and bases and (reboiler := ends.get((bases[0].name, "reboiler"))):
                yield column, condenser, reboiler

    def _is_alone(self, unit: RatedUnit) -> bool:
        paths = self.estimator.today.network.paths
        return all(paths[stream.name] == (unit.name,) for stream in self.spec.streams_of(unit.exchanger))

    def _overhead(self, lift: Recompression, condenser: RatedUnit, reboiler: RatedUnit) -> Carrier:
        """As much is compressed as the reboiler can use, and the condenser keeps the rest: Q_taken = Q_given − W."""
        source = self.spec.stream[condenser.exchanger.hot]
        moles = min(reboiler.duty / lift.heat_given, (1 - TRIM) * condenser.duty / (lift.heat_given - lift.work))
        given, power = moles * lift.heat_given, moles * lift.work
        # All of its heat is put at its bubble point, which is the safe side.
        curve = Curve.straight(lift.condensing, lift.condensing, given)
        stream = self._stream(f"{source.name}, compressed", curve, "condensing")
        state = replace(self.spec.sizer.states(source.name), pressure=lift.discharge_pressure)
        suction = self.spec.sizer.side(replace(source, segments=source.segments.with_duty(given)))
        capital = self._correlations.installed(correlations.compressor(power, suction.metal))
        machine = Equipment("compressor", suction.metal, None, correlations.COMPRESSOR.count(power), 0, capital)
        equipment = [_machine("New K1", machine, power, self._correlations.piping([suction]))]
        if heat := moles * lift.superheating:
            design = ThermalDesign(
                Side.of(stream, state), replace(suction, is_heated=False), heat, heat / _SUPERHEATER_FLUX
            )
            equipment.append(self._exchanger("New superheater", design))
        left = replace(source, segments=source.segments.with_duty(source.duty - given + power), curve=None)
        return Carrier(stream, state, left, tuple(equipment), lift)

    def _loops(self, cooler: RatedUnit, heater: RatedUnit) -> Iterator[Carrier]:
        """The loop keeps the minimum approach from the reactor, and again from the stream that it heats."""
        source, approach = self.spec.stream[cooler.exchanger.hot], self.spec.approach_to_try
        placed = self._placed[heater.name][1]
        if not (placed and heater.cold_ends and self._is_alone(cooler)):
            return
        sink = placed.curve(self.spec.stream[heater.exchanger.cold])
        coolest, hottest = sink.supply + approach, min(source.supply - approach, _HOTTEST_COOLANT_C) - _GLIDE_K
        for back in np.linspace(coolest, hottest, _LOOP_TEMPERATURES).tolist() if coolest <= hottest else ():
            spare = source.segments.heat_until(back + _GLIDE_K + approach - 1e-9, "hot", inclusive=True)
            wanted = sink.heat_until(back - approach + 1e-9, "cold", inclusive=True)
            if (heat := min(spare, wanted, cooler.duty - self.spec.trims[cooler.name])) > 1e-3 * cooler.duty:
                yield self._loop(source, Curve.straight(back + _GLIDE_K, back, heat))

    def _loop(self, source: Stream, curve: Curve) -> Carrier:
        stream, heat = self._stream(f"{source.name} loop", curve, "liquid"), curve.duty
        taken = replace(source, segments=source.segments.between(0.0, heat), curve=None)
        warmed = replace(stream, kind="cold", segments=curve.reversed())
        design = self.spec.sizer.sized(ServedExchanger(Exchanger("", "", "", heat), (taken, warmed), (1.0, 1.0))).design
        assert design is not None
        power = design.cold.power_to_make_up(_LOOP_HEAD_BAR)
        capital = self._correlations.installed(correlations.pump(power))
        pump = Equipment("pump", "carbon steel", None, correlations.PUMP.count(power), 0, capital)
        equipment = self._exchanger("New loop cooler", design), _machine("New P1", pump, power, 0.0)
        left = replace(source, segments=source.segments.between(heat, source.duty), curve=None)
        return Carrier(stream, StreamState(), left, equipment)

    def _stream(self, name: str, curve: Curve, service: Service) -> Stream:
        film = self.result.appraisal.films.of(service)
        (name,) = unique([name], [*self.spec.stream, *(utility.name for utility in self.spec.utilities)])
        return Stream(name, "hot", curve, dt_contribution=self.spec.approach_to_try / 2, film_coefficient=film)

    def _exchanger(self, name: str, design: ThermalDesign) -> Rework:
        costing = self.estimator.costing
        return self.estimator.bought(
            Rework(name, 0.0, design.duty, 0.0, None, None, design=design), design, costing.exchanger(design)
        )

    def _project(self, carrier: Carrier, cooler: RatedUnit, heater: RatedUnit) -> Project | None:
        """The carrier serves a new match just ahead of the heater. None if the study or the rating rules that out."""
        spec, today, (name, sink) = self.spec, self.estimator.today, (carrier.stream.name, heater.exchanger.cold)
        if any((carrier.source.name, sink) in each.pairs for each in self.result.appraisal.restrictions):
            return None
        given, taken = carrier.stream.duty, spec.stream[carrier.source.name].duty - carrier.source.duty
        loads = {
            cooler.name: cooler.duty - taken,
            heater.name: heater.duty - given if given < (1 - 1e-9) * heater.duty else 0.0,
        }
        units = tuple(replace(each, duty=loads.get(each.name, each.duty)) for each in today.network.exchangers)
        match = Exchanger(next(structure.fresh_names("New E", today.unit)), name, sink, given)
        network = Network(units, {**today.network.paths, name: (match.name,)})
        network = structure.in_service(structure.with_unit_ahead(network, match, {sink: heater.name}))
        streams = carrier.among(spec.streams)
        sizer = replace(
            spec.sizer, states=lambda stream: carrier.state if stream == name else spec.sizer.states(stream)
        )
        rating = Rater(replace(spec, streams=streams, sizer=sizer), self._rated_today).rate(network)
        return None if rating.faults else self.estimator.project(rating, carrier)


def _machine(name: str, machine: Equipment, power: float, piping: float) -> Rework:
    return Rework(name, 0.0, 0.0, 0.0, 0.0, machine.capital + piping, machine, piping, power=power)


def _best(projects: Iterable[Project | None]) -> list[Project]:
    costed = [project for project in projects if project and project.net_saving is not None]
    return sorted(costed, key=lambda project: project.net_saving or 0.0)[-1:]
