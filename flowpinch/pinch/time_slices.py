"""A batch process's targets with no store of heat: in each slice of its cycle, only the streams that run can meet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import Schedule, Stream
from flowpinch.model.quantities import kilowatts, say
from flowpinch.pinch.results import Targets
from flowpinch.pinch.targets import find_targets


@immutable
class TimeSlice:
    """From `start` to `end`, in hours."""

    start: float
    end: float
    streams: tuple[str, ...]
    targets: Targets

    @property
    def hours(self) -> float:
        return self.end - self.start

    def row(self) -> dict[str, object]:
        return {
            "start_h": self.start,
            "end_h": self.end,
            "streams": list(self.streams),
            "hot_utility_kW": self.targets.hot_utility,
            "cold_utility_kW": self.targets.cold_utility,
            "hot_utility_kWh": self.targets.hot_utility * self.hours,
            "cold_utility_kWh": self.targets.cold_utility * self.hours,
        }


def time_slices(averaged: Sequence[Stream], schedule: Schedule, dt_min: float) -> Iterator[TimeSlice]:
    """Batches follow each other a cycle apart, so what runs past the end of one overlaps the start of the next."""
    first, cycle = min(start for start, _ in schedule.times.values()), schedule.cycle
    times = {stream.name: schedule.times.get(stream.name, (first, first + cycle)) for stream in averaged}
    edges = {round(first + (time - first) % cycle, 9) for span in times.values() for time in span}
    for start, end in pairwise(sorted({first, first + cycle, *edges})):
        running = [
            replace(stream, segments=stream.segments.with_duty(stream.duty * cycle / (last - begins)))
            for stream in averaged
            for begins, last in [times[stream.name]]
            if ((start + end) / 2 - begins) % cycle < last - begins
        ]
        if running and end - start > 1e-8:
            yield TimeSlice(start, end, tuple(stream.name for stream in running), find_targets(running, dt_min))


def mean_targets(slices: Sequence[TimeSlice], cycle: float) -> tuple[float, float]:
    """The heating and the cooling, in kW over the whole cycle."""
    heating = sum(each.targets.hot_utility * each.hours for each in slices)
    return heating / cycle, sum(each.targets.cold_utility * each.hours for each in slices) / cycle


def batch_finding(slices: Sequence[TimeSlice], cycle: float, average: Targets) -> Finding:
    heating, cooling = mean_targets(slices, cycle)
    message = say(
        "Its streams have start and end times, so it is a batch process, with a cycle of {:g} h. The targets, costs "
        "and designs are for the time average, which takes a store of heat. With none, it needs {} of heating and "
        "{} of cooling on average.",
        cycle,
        kilowatts(heating),
        kilowatts(cooling),
    )
    return Finding("batch-process", "warning", "streams", message, heating - average.hot_utility)
