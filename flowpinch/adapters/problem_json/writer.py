"""A problem as JSON text."""

from __future__ import annotations

from dataclasses import asdict

from flowpinch.adapters import json_text
from flowpinch.adapters.formats import PROBLEM
from flowpinch.model.network import Exchanger, Network, Path
from flowpinch.model.problem import Problem, Stream, Utility


def write(problem: Problem) -> str:
    """Text that reads back as an equal problem."""
    document = _given(
        format=PROBLEM,
        name=problem.name,
        dt_min_K=problem.dt_min,
        streams=[stream_document(stream) for stream in problem.streams],
        utilities=[_utility(utility) for utility in problem.utilities] or None,
        costs=None if problem.costs is None else asdict(problem.costs),
        network=None if problem.network is None else network_document(problem.network),
    )
    return json_text.dump(document)


def network_document(network: Network) -> dict[str, object]:
    """What stands under "network"."""
    return {
        "exchangers": [_exchanger(exchanger) for exchanger in network.exchangers],
        "paths": {stream: _path(path) for stream, path in network.paths.items()},
    }


def _given(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value is not None}


def stream_document(stream: Stream) -> dict[str, object]:
    straight = _given(supply_C=stream.supply, target_C=stream.target, duty_kW=stream.duty)
    return _given(
        name=stream.name,
        kind=stream.kind,
        **(straight if len(stream.segments.points) == 2 else {"points": stream.segments.points}),
        h_kW_m2K=stream.film_coefficient,
        dt_contribution_K=stream.dt_contribution,
        zone=stream.zone,
        curve=None if stream.curve is None else stream.curve.points,
    )


def _utility(utility: Utility) -> dict[str, object]:
    return _given(
        name=utility.name,
        kind=utility.kind,
        supply_C=utility.supply,
        target_C=utility.target,
        price_per_kW_yr=utility.price,
        h_kW_m2K=utility.film_coefficient,
        dt_contribution_K=utility.dt_contribution,
    )


def _exchanger(exchanger: Exchanger) -> dict[str, object]:
    return _given(
        name=exchanger.name,
        hot=exchanger.hot,
        cold=exchanger.cold,
        duty_kW=exchanger.duty,
        loss_kW=exchanger.loss or None,
        area_m2=exchanger.area,
        unit=exchanger.unit,
    )


def _path(path: Path) -> list[object]:
    return [
        step
        if isinstance(step, str)
        else _given(split=[{"fraction": b.fraction, "path": _path(b.path)} for b in step.branches], mixer=step.mixer)
        for step in path
    ]
