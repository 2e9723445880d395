"""Projects that raise steam from what a cooler throws away, and leave every match as it is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from flowpinch.economics.sides import StreamState
from flowpinch.model.network import Exchanger, names_on
from flowpinch.model.problem import Utility
from flowpinch.model.study import BOILING_C
from flowpinch.networks import structure
from flowpinch.networks.rating import RatedUnit
from flowpinch.networks.retrofit.projects import Project
from flowpinch.networks.retrofit.refinement import Refiner, Variant
from flowpinch.result import Result

_PURE = 0.999
"""A mole fraction of water. A column's overhead is never counted so pure, as it would foul a main."""
_BOILER = "\0boiler"
"""No user's name can start so. The unit gets its own name with its project."""


def with_steam_mains(refiner: Refiner, result: Result) -> Refiner:
    """One that may raise steam on any of the mains, or at the study's temperature, and that holds every match.

    A problem says of each of its utilities whether it can be raised, and is taken at its word.
    """
    spec, estimator = refiner.spec, refiner.estimator
    able = [utility for utility in spec.utilities if utility.kind == "both" or not result.as_built.utilities]
    mains = _mains(able, result.study.raise_steam_at)
    others = (utility for utility in spec.utilities if utility.name not in {main.name for main in mains})
    matches = (unit.name for unit in estimator.today.exchangers if unit.role == "match")
    return Refiner(replace(spec, utilities=(*others, *mains), fixed=spec.fixed.union(matches)), estimator)


def steam_raising(refiner: Refiner, result: Result) -> Iterator[Project]:
    """For each hot stream, the boiler that pays best. The refiner is one `with_steam_mains`."""
    spec, today = refiner.spec, refiner.estimator.today
    mains = _mains([utility for utility in spec.utilities if utility.kind == "both"], result.study.raise_steam_at)
    for stream in (each for each in spec.in_own_order if not _is_steam(spec.sizer.states(each.name))):
        on_it = (today.unit[name] for name in names_on(today.network.paths.get(stream.name, ())))
        coolers = [unit for unit in on_it if unit.role == "cooler" and unit.name not in spec.fixed]
        boilers = [variant for cooler in coolers[:1] for main in mains for variant in _boilers(cooler, main, refiner)]
        if boilers:
            yield max(boilers, key=lambda variant: variant.net).project


def _is_steam(state: StreamState) -> bool:
    """Steam needs no boiler to join a main. A cooler on it usually stands for its users."""
    return state.water > _PURE and any(fraction for _, fraction in state.vapour) and not state.is_saturated


def _boilers(cooler: RatedUnit, main: Utility, refiner: Refiner) -> Iterator[Variant]:
    stream = cooler.exchanger.hot
    if cooler.hot_ends and cooler.hot_ends[0] > main.supply:
        boiler = Exchanger(_BOILER, stream, main.name, 0.0)
        network = structure.with_unit_ahead(refiner.estimator.today.network, boiler, {stream: cooler.name})
        if (found := refiner.at_best_loads(network, [stream], {})) and found.project.steam_raised:
            yield from refiner.variants(found.network)


def _mains(utilities: Sequence[Utility], temperature: float | None) -> list[Utility]:
    """Steam at a temperature of its own is worth what the next main below it is, as it can be let down to that."""
    mains = [u for u in utilities if u.type == "steam" and u.kind != "cold" and u.price and u.supply >= BOILING_C]
    if temperature is not None:
        below = max((main for main in mains if main.supply <= temperature), key=lambda main: main.supply, default=None)
        mains = [below] if below else []
        if below and below.supply != temperature:
            mains = [replace(below, name=f"steam at {temperature:g} °C", supply=temperature, target=temperature)]
    return [replace(main, kind="both") for main in mains]
