"""The design review: one small named check for each fault, each with its place and its remedy."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from flowpinch.model.curve import Curve, direction
from flowpinch.model.duty import Duty
from flowpinch.model.findings import Finding
from flowpinch.model.quantities import WHOLE, celsius, kelvins, kilowatts, say
from flowpinch.review import balances, exchangers

if TYPE_CHECKING:
    from flowpinch.extract.extraction import Extraction


_MODEL_AGREEMENT = 0.1
"""Of the duty. A model that misses a bent curve's duty by more may misplace its bend by as much."""
_FAR_OUT = 1.5
"""A ratio of duties. No choice of model explains one so large, so even a straight curve's data is suspect."""
_FAR_SHIFT_K = 10.0
"""A model that misses an end by a usual minimum approach can't say where a pinch lies."""
_NOTICEABLE_K = 1.0
"""The default tolerance of the segments. A curve that bends by less is straight for targeting."""
_BACKWARDS_K = 2.0
"""A drop in pressure through an exchanger moves a temperature by less."""

_SAME_STREAM_K = 2.0
"""A pump or a pipe between two duties changes the temperature by less."""
_WRONG_KIND = {"heater": "hot", "reboiler": "hot", "cooler": "cold", "condenser": "cold"}


def review_flowsheet(extraction: Extraction, dt_min: float) -> Iterator[Finding]:
    for check in _CHECKS:
        yield from check(extraction)
    yield from exchangers.in_flowsheet(extraction, dt_min)


def _drawn_by_own_model(extraction: Extraction) -> Iterator[Finding]:
    for duty in _process_duties(extraction):
        basis, curve = duty.basis, duty.curve
        if not basis.cause:
            continue
        how = {
            "nearest model": f"with the nearest model ({basis.model})",
            "straight pieces": "as straight pieces between the points that could be found",
            "one phase": "as one straight line, which is fair for a stream that neither boils nor condenses",
            "latent heat last": say(
                "on the safe side, with a high estimate of its latent heat at {}", celsius(curve.target)
            ),
        }.get(
            basis.method,
            say("at {}", celsius(curve.supply)) if curve.supply == curve.target else "as one straight line",
        )
        # Whatever its shape, a curve lies between its ends.
        harmless = abs(curve.target - curve.supply) < _NOTICEABLE_K and duty.inlet is not None
        harmless |= basis.method == "one phase" or (basis.method == "nearest model" and _bow(curve) < _NOTICEABLE_K)
        message = say(
            "The curve of {duty} is drawn {how}, as {cause}. Its duty and its ends are the flowsheet's. If its "
            "shape matters, complete the data, or give a tabulated curve.",
            duty=duty.name,
            how=how,
            cause=basis.cause,
        )
        yield Finding("curve-fallback", "info" if harmless else "warning", duty.tag, message)


def _model_agrees(extraction: Extraction) -> Iterator[Finding]:
    """A model that misses the ends may miss the shape too. One that misses them by far points at bad data."""
    for duty in _process_duties(extraction):
        basis = duty.basis
        if basis.method != "model":
            continue
        heat = None
        bent, ratio = _bow(duty.curve) >= _NOTICEABLE_K, (basis.model_duty or duty.heat) / duty.heat
        if max(ratio, 1 / ratio) > _FAR_OUT or (bent and abs(ratio - 1) > _MODEL_AGREEMENT):
            miss = say("gives {} for its {}", kilowatts(ratio * duty.heat), kilowatts(duty.heat))
            heat = abs(ratio - 1) * duty.heat
        elif bent and basis.end_shift > _FAR_SHIFT_K:
            miss = say("misses one of its ends by {}", kelvins(basis.end_shift, WHOLE))
        else:
            continue
        remedy = (
            "but the shape between them is uncertain. If it lies near the pinch, give a tabulated curve."
            if bent
            else "but check them, and the data of its compounds."
        )
        message = say(
            "The model of {duty} ({model}) {miss}. The flowsheet's duty and ends are used, {remedy}",
            duty=duty.name,
            model=basis.model,
            miss=miss,
            remedy=remedy,
        )
        yield Finding("model-mismatch", "warning", duty.tag, message, heat)


def _boiling_rests_on_the_duty(extraction: Extraction) -> Iterator[Finding]:
    """Near a boiling point almost any duty fits the temperatures, so a wrong one would pass for latent heat."""
    for duty in _process_duties(extraction):
        basis = duty.basis
        if basis.placed == "at boiling":
            message = (
                f"An end of {duty.name} is at its boiling point, so its duty is taken to say how much has boiled, and "
                "nothing checks that duty. Give the stream's vapour_fraction to have it checked."
            )
            yield Finding("ambiguous-phase", "info", duty.tag, message)
        elif basis.placed == "moved to boiling":
            own = basis.duty_by_temperatures
            needed = "another duty" if own is None else kilowatts(own)
            message = say(
                "From {supply} to {target}, the model of {duty} ({model}) gives {needed} for its {heat}. The "
                "flowsheet's duty is used, and the stream is taken to boil or condense at one end. Check the "
                "duty, the flow and the pressure, or give the stream's vapour_fraction.",
                supply=celsius(duty.curve.supply),
                target=celsius(duty.curve.target),
                duty=duty.name,
                model=basis.model,
                needed=needed,
                heat=kilowatts(duty.heat),
            )
            yield Finding("model-mismatch", "warning", duty.tag, message, None if own is None else abs(own - duty.heat))


def _temperature_follows_heat(extraction: Extraction) -> Iterator[Finding]:
    for duty in _process_duties(extraction):
        curve = duty.curve
        if direction(duty.kind) * (curve.supply - curve.target) > _BACKWARDS_K:
            held = curve.held(duty.kind).target
            message = say(
                "{duty} {verb} heat, yet goes from {supply} to {target}. To be safe it is held at {held}. If a "
                "drop in pressure is the cause, model it as a valve of its own; otherwise solve the flowsheet "
                "again.",
                duty=duty.name,
                verb="gains" if duty.kind == "cold" else "loses",
                supply=celsius(curve.supply),
                target=celsius(curve.target),
                held=celsius(held),
            )
            yield Finding("temperature-reversal", "warning", duty.tag, message, duty.heat)


def _process_duties(extraction: Extraction) -> Iterator[Duty]:
    return (duty for duty in extraction.duties if duty.use == "process")


def _bow(curve: Curve) -> float:
    chord = Curve.straight(curve.supply, curve.target, curve.duty)
    return max(abs(temperature - chord.temperature_at(heat)) for heat, temperature in curve.points)


def _has_duties(extraction: Extraction) -> Iterator[Finding]:
    if not any(duty.use == "process" for duty in extraction.duties):
        message = "No process stream is heated or cooled, so there is nothing to recover and both targets are zero."
        yield Finding("no-duty", "warning", extraction.flowsheet.name, message)


def _heaters_heat(extraction: Extraction) -> Iterator[Finding]:
    for duty in extraction.duties:
        declared = extraction.flowsheet.unit[duty.unit].type if duty.part == "heater" else duty.part
        if _WRONG_KIND.get(declared) == duty.kind and duty.use != "excluded":
            does, other = ("removes", "cooler") if duty.kind == "hot" else ("adds", "heater")
            which, remedy = (
                ("This", "Check its specification.")
                if duty.part == "heater"
                else ("Its", "No column runs so: check the signs of its specifications, and the state of its feed.")
            )
            message = say(
                "{which} {declared} {does} {heat}, so it is taken as a {other}. {remedy}",
                which=which,
                declared=declared,
                does=does,
                heat=kilowatts(duty.heat),
                other=other,
                remedy=remedy,
            )
            yield Finding("reversed-duty", "warning", duty.tag, message, duty.heat)


def _no_heating_then_cooling(extraction: Extraction) -> Iterator[Finding]:
    line_of = extraction.line_of
    process = [duty for duty in extraction.duties if duty.use == "process"]
    starting_on = {line_of[duty.inlet]: duty for duty in process if duty.inlet}
    for first in process:
        second = starting_on.get(line_of[first.outlet]) if first.outlet else None
        if second and second.kind != first.kind and abs(second.curve.supply - first.curve.target) <= _SAME_STREAM_K:
            heated_first = first.kind == "cold"
            done, undone = ("heated", "cooled") if heated_first else ("cooled", "heated")
            message = say(
                "A stream is {done} to {temperature} here, and at once {undone} again in {unit}. Both duties are "
                "kept, as the process may need that temperature. If it does not, up to {heat} of each can go.",
                done=done,
                temperature=celsius(first.curve.target),
                undone=undone,
                unit=second.tag,
                heat=kilowatts(min(first.heat, second.heat)),
            )
            yield Finding("heating-then-cooling", "warning" if heated_first else "info", first.tag, message)


_CHECKS = (
    balances.stored_duties_agree,
    balances.streams_show_their_duties,
    balances.exchangers_balance,
    balances.units_balance,
    balances.recycles_converged,
    balances.one_package_a_duty,
    _drawn_by_own_model,
    _model_agrees,
    _boiling_rests_on_the_duty,
    _temperature_follows_heat,
    _has_duties,
    _heaters_heat,
    _no_heating_then_cooling,
)
