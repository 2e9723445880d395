"""MCompr: several compressors in a row, each with a cooler after it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from flowpinch.adapters.aspen.blocks import Block, Connection
from flowpinch.adapters.aspen.exchangers import Side, heater
from flowpinch.adapters.aspen.property_numbers import Property
from flowpinch.adapters.aspen.streams import Streams, fraction, in_range, positive
from flowpinch.adapters.aspen.summary import Record
from flowpinch.model.flowsheet import Passive, Unit, Vessel


def cooler_name(block: Block, stage: int | str) -> str:
    return f"{block.name} cooler {stage}"


def train(block: Block, streams: Streams) -> Iterator[Unit]:
    """Each stage is a compressor, a cooler, and a drum if something is drawn off after it.

    Aspen stores no streams between them, so those are made up from the feeds and the draws so far.
    """
    compressors, coolers = block.record("MCMP_PRF"), block.record("COOL_PRF")
    count = len(compressors.numbers(Property.TEMPERATURE))
    feeds, draws = _by_stage(block.entering, count, otherwise=1), _by_stage(block.leaving, count, otherwise=count)
    onward: tuple[str, ...] = ()
    for n in range(1, count + 1) if feeds[1] and draws[count] else ():
        stage, cooler, inlets = f"{block.name} stage {n}", cooler_name(block, n), (*onward, *feeds[n])
        hot = streams.add_blend(stage, inlets, **_state(compressors, n, Property.TEMPERATURE, Property.PRESSURE))
        yield Passive(name=stage, tag=block.name, type="compressor", inlets=inlets, outlets=(hot,))
        state = _state(coolers, n, Property.COOLED_TEMPERATURE, Property.COOLED_PRESSURE)
        is_the_product = n == count and len(draws[n]) == 1
        cooled = draws[n][0] if is_the_product else streams.add_blend(f"{cooler} outlet", [hot], **state)
        yield heater(cooler, Side(hot, cooled, _at(coolers, n, Property.DUTY) or 0.0), tag=block.name)
        onward = (cooled,)
        if draws[n] and not is_the_product:
            dry = state | {"vapour_fraction": 1.0}
            onward = (streams.add_blend(f"{cooler} vapour", [cooled], draws[n], **dry),) if n < count else ()
            outlets = (*onward, *draws[n])
            yield Vessel(name=f"{block.name} drum {n}", tag=block.name, type="drum", inlets=(cooled,), outlets=outlets)


def _state(profile: Record, stage: int, temperature: Property, pressure: Property) -> dict[str, Any]:
    vapour = fraction(_at(profile, stage, Property.VAPOUR_FRACTION))
    return {
        "temperature_C": in_range(_at(profile, stage, temperature)),
        "pressure_bar": positive(_at(profile, stage, pressure)),
        "vapour_fraction": 1.0 if vapour is None else vapour,
    }


def _by_stage(connections: Iterable[Connection], count: int, otherwise: int) -> dict[int, list[str]]:
    found: dict[int, list[str]] = defaultdict(list)
    for each in (each for each in connections if each.kind == "MATERIAL"):
        found[each.stage if each.stage and 0 < each.stage <= count else otherwise].append(each.stream)
    return found


def _at(profile: Record, stage: int, number: Property) -> float | None:
    return next(iter(profile.numbers(number)[stage - 1 : stage]), None)
