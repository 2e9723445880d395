"""A result as JSON: always in kW and °C, unrounded, with null for what is unknown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import asdict

from flowpinch.adapters.signatures import RESULT
from flowpinch.economics.results import ExistingCosts, RetrofitTargets, StatedTargets, Sweep
from flowpinch.extract.results import Origin
from flowpinch.model.curve import Point
from flowpinch.model.duty import Duty
from flowpinch.model.problem import Stream, Utility
from flowpinch.model.table import HasRow, Json
from flowpinch.pinch.plus_minus import Lever
from flowpinch.pinch.results import Existing, Targets
from flowpinch.result import Result
from flowpinch.version import __version__


def document(result: Result, *, brief: bool = False) -> Json:
    dt_min = result.problem.dt_min
    return {
        "format": RESULT,
        "flowpinch_version": __version__,
        "name": result.name,
        "dt_min_K": dt_min,
        "verdict": _verdict(result),
        "duties": [_duty(duty) for duty in result.duties],
        "streams": [_stream(stream, result) for stream in result.streams],
        "targets": _targets(result.targets, result.stated),
        "restricted_targets": result.restricted_targets and result.restricted_targets.row(),
        "composites": {name: _points(points) for name, points in vars(result.composites).items()},
        "existing": _existing(result.existing) if result.existing else None,
        "readings": _rows(result.readings),
        "performance": _rows(result.performance),
        "time_slices": _rows(result.time_slices),
        "economics": _economics(result, brief=brief),
        "ledger": _rows(result.ledger),
        "suggestions": None if brief else _rows(result.suggestions),
        "findings": _rows(result.findings),
    }


def heading(format_: str, result: Result) -> Json:
    """What every document that is worked out from an analysis starts with."""
    return {
        "format": format_,
        "flowpinch_version": __version__,
        "name": result.name,
        "dt_min_K": result.problem.dt_min,
        "verdict": _verdict(result),
        "currency": result.economics.currency,
        "assumed": dict(result.economics.assumptions),
    }


def explanation(result: Result, streams: Sequence[Stream], levers: Sequence[Lever]) -> Json:
    names = {stream.name for stream in streams}
    return {
        "format": "flowpinch-explanation/1",
        "name": result.name,
        "streams": [_stream(stream, result) for stream in streams],
        "ledger": _rows(result.ledger),
        "plus_minus": _rows(lever for lever in levers if lever.stream in names),
        "suggestions": _rows(result.suggestions),
    }


def _verdict(result: Result) -> Json | None:
    return result.verdict.row() if result.verdict else None


def _rows(items: Iterable[HasRow]) -> list[Json]:
    return [item.row() for item in items]


def _points(points: Iterable[Point]) -> list[list[float]]:
    return [list(point) for point in points]


def _duty(duty: Duty) -> Json:
    return duty.row() | {"curve": _points(duty.curve.points)}


def _stream(stream: Stream, result: Result) -> Json:
    origin = result.origins.get(stream.name)
    return {
        "name": stream.name,
        "kind": stream.kind,
        "points": _points(stream.segments.points),
        "curve": _points((stream.curve or stream.segments).points),
        "dt_contribution_K": stream.contribution(result.problem.dt_min),
        "origin": _origin(origin) if origin else None,
    }


def _origin(origin: Origin) -> Json:
    return {
        "duties": [duty.name for duty in origin.duties],
        "units": list(dict.fromkeys(duty.tag for duty in origin.duties)),
        "property_models": list(dict.fromkeys(duty.basis.model for duty in origin.duties if duty.basis.model)),
        "rules": [step._asdict() for step in origin.steps],
        "trust": origin.trust,
        "doubts": list(origin.doubts),
    }


def _targets(targets: Targets, stated: StatedTargets) -> Json:
    return {
        "hot_utility_kW": targets.hot_utility,
        "cold_utility_kW": targets.cold_utility,
        "heat_recovery_kW": targets.heat_recovery,
        "pinches": _rows(targets.pinches),
        "utilities": _rows(stated.loads)
        or [
            {"name": "hot utility", "kind": "hot", "duty_kW": targets.hot_utility},
            {"name": "cold utility", "kind": "cold", "duty_kW": targets.cold_utility},
        ],
        "utility_cost_per_yr": stated.utility_cost,
        "area_m2": stated.area,
        "units": stated.units.row(),
    }


def _existing(existing: Existing) -> Json:
    return {
        "hot_utility_kW": existing.hot_utility,
        "cold_utility_kW": existing.cold_utility,
        "penalties": _rows(existing.penalties),
        "other_pinches": [pinch.row() | {"penalties": _rows(found)} for pinch, found in existing.at_other_pinches],
    }


def _economics(result: Result, *, brief: bool) -> Json:
    found = result.economics
    return {
        "currency": found.currency or None,
        "assumed": dict(found.assumptions),
        "offered_utilities": [_utility(utility) for utility in found.utilities],
        "cost_law": asdict(found.cost_law),
        "utilities": found.loads.rows(),
        "utility_pinches": found.utility_pinches.rows(),
        "balanced_composites": {name: [list(p) for p in points] for name, points in vars(found.balanced).items()},
        "new_design": found.design.row() | {"units": found.units.row(), "shells": found.shells},
        "without_recovery": found.without_recovery.row(),
        "existing": _existing_costs(found.existing) if found.existing else None,
        "saving": found.saving.row(),
        "sweep": None if brief else _sweep(result.sweep),
        "retrofit": _retrofit(result.retrofit) if not brief and result.retrofit else None,
    }


def _utility(utility: Utility) -> Json:
    return {
        "name": utility.name,
        "kind": utility.kind,
        "supply_C": utility.supply,
        "target_C": utility.target,
        "price_per_kW_yr": utility.price,
        "co2_t_per_kW_yr": utility.co2,
        "h_kW_m2K": utility.film_coefficient,
        "dt_contribution_K": utility.dt_contribution,
        "is_flue_gas": utility.kind == "hot" and utility.ambient is not None,
        "target_is_a_limit": utility.ambient is not None,
    }


def _existing_costs(existing: ExistingCosts) -> Json:
    return existing.bill.row() | {
        "utilities": existing.loads.rows(),
        "penalties": existing.offenders.rows(),
        "exchangers": existing.exchangers.rows(),
    }


def _sweep(sweep: Sweep) -> Json:
    return {
        "optimum": sweep.optimum.row() if sweep.optimum else None,
        "optimum_is_at_an_end": sweep.optimum_is_at_an_end,
        "nearly_as_good_K": sweep.nearly_as_good and list(sweep.nearly_as_good),
        "threshold_K": sweep.threshold,
        "jumps": sweep.jumps.rows(),
        "points": sweep.points.rows(),
    }


def _retrofit(retrofit: RetrofitTargets) -> Json:
    return {
        "effective_dt_min_K": retrofit.effective_dt_min,
        "existing_area_m2": retrofit.existing_area,
        "real_area_m2": retrofit.real_area,
        "target_area_m2": retrofit.target_area,
        "area_efficiency": retrofit.area_efficiency,
        "new_area_efficiency": retrofit.new_area_efficiency,
        "payback_yr": retrofit.payback,
        "target": retrofit.target.row() if retrofit.target else None,
        "prudent": retrofit.prudent.row() if retrofit.prudent else None,
        "curve": retrofit.curve.rows(),
    }
