"""A second opinion on a network, which shares no code with the product's rating."""

from collections import Counter

import numpy as np
from pytest import approx

from flowpinch.model.network import Split

_SHARES = np.linspace(0, 1, 401)[1:-1]


def _spans(path, duties, start=0.0, flow=1.0):
    """For each unit, the kW along the whole stream between which its own branch runs."""
    spans = {}
    for step in path:
        if isinstance(step, Split):
            assert sum(branch.fraction for branch in step.branches) == approx(1)
            inner = {}
            for branch in step.branches:
                inner |= _spans(branch.path, duties, start, flow * branch.fraction)
        else:
            inner = {step: (start, start + duties[step] / flow)}
        spans |= inner
        start += sum(duties[name] for name in inner) / flow
    return spans


def approaches(streams, network, may_overshoot=False):
    """The closest that each match comes, in K. It also asserts that every stream gets its duty."""
    duties, served, temperatures = {each.name: each.duty for each in network.exchangers}, Counter(), {}
    for each in network.exchangers:
        assert each.duty > 0
        served.update({each.hot: each.duty, each.cold: each.duty})
    for stream in streams:
        assert served[stream.name] == approx(stream.duty, rel=2e-5), stream.name
        heats, levels = zip(*stream.segments.points, strict=True)
        for name, (start, end) in _spans(network.paths[stream.name], duties).items():
            assert may_overshoot or end <= stream.duty * (1 + 1e-4), f"{name} runs past the target"
            along = start + _SHARES * (end - start)
            beyond = (along - stream.duty).clip(min=0) * (stream.target - stream.supply) / stream.duty
            temperatures[name, stream.kind] = np.interp(along, heats, levels) + beyond * may_overshoot
    return {
        name: float((temperatures[name, "hot"] - temperatures[name, "cold"][::-1]).min())
        for name in duties
        if (name, "hot") in temperatures and (name, "cold") in temperatures
    }


def assert_sound(streams, network, dt_min, may_overshoot=False):
    needed = {stream.name: stream.contribution(dt_min) for stream in streams}
    closest = approaches(streams, network, may_overshoot)
    for each in network.exchangers:
        if each.name in closest:
            assert closest[each.name] >= needed[each.hot] + needed[each.cold] - 1e-3, each.name
