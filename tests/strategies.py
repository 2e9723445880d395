"""Random curves, streams and networks for the property tests."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from hypothesis import strategies as st

from flowpinch.model.curve import Curve, Kind, direction
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY, Branch, Exchanger, Network, Path, Split
from flowpinch.model.problem import Problem, Stream

kinds: st.SearchStrategy[Kind] = st.sampled_from(["hot", "cold"])
dt_mins = st.sampled_from([0.0, 5.0, 10.0, 20.0, 7.3])
scales = st.sampled_from([1e-6, 1e-3, 0.7, 1e3, 1e7])

# Most temperatures lie on a coarse grid, so that ends and latent loads often meet on the shifted scale.
_coarse = st.integers(0, 12).map(lambda n: 5.0 * n)
_temperature_changes = st.one_of(st.just(0.0), _coarse, _coarse, st.integers(1, 900).map(lambda n: n / 10))
_duties = st.integers(1, 20).map(lambda n: 50.0 * n)


def _curve(supply: float, kind: Kind, pieces: Sequence[tuple[float, float]]) -> Curve:
    heats = accumulate((heat for heat, _ in pieces), initial=0.0)
    temperatures = accumulate((direction(kind) * change for _, change in pieces), initial=supply)
    return Curve.through(zip(heats, temperatures, strict=True))


@st.composite
def segmented_curves(draw: st.DrawFn, kind: Kind) -> Curve:
    """A few segments that never turn back, with latent heat and steps among them."""
    pieces = draw(st.lists(st.tuples(st.just(0.0) | _duties | _duties, _temperature_changes), max_size=3))
    pieces.insert(draw(st.integers(0, len(pieces))), draw(st.tuples(_duties, _temperature_changes)))
    return _curve(100 + draw(_coarse), kind, pieces)


@st.composite
def rough_curves(draw: st.DrawFn, kind: Kind) -> Curve:
    """Curves as a flowsheet gives them: they bend, boil, step either way and turn back."""
    heat = st.floats(0.01, 100)
    piece = st.one_of(
        st.tuples(heat, st.floats(0, 30)),
        st.tuples(heat, st.floats(-0.5, 1)),
        st.tuples(heat, st.just(0.0)),
        st.tuples(st.just(0.0), st.floats(-1.5, 1.5)),
    )
    pieces = draw(st.lists(piece, max_size=25))
    pieces.insert(draw(st.integers(0, len(pieces))), draw(st.tuples(heat, st.floats(0, 30))))
    return _curve(draw(st.floats(-50, 500)), kind, pieces)


@st.composite
def stream_sets(draw: st.DrawFn) -> list[Stream]:
    contributions = st.sampled_from([None, None, None, 0.0, 2.5, 10.0])
    return [
        Stream(f"S{number}", kind, draw(segmented_curves(kind)), dt_contribution=draw(contributions))
        for number, kind in enumerate(draw(st.lists(kinds, min_size=1, max_size=6)))
    ]


@st.composite
def _paths(draw: st.DrawFn, names: Sequence[str], depth: int = 0) -> Path:
    """The exchangers in order, some of them on branches, which may be bypasses or split again."""
    if not names or depth == 2 or draw(st.booleans()):
        return tuple(names)
    start, middle, end = sorted(draw(st.integers(0, len(names))) for _ in range(3))
    fraction = draw(st.sampled_from([0.1, 0.3, 0.5, 0.8]))
    first = Branch(fraction, draw(_paths(names[start:middle], depth + 1)))
    second = Branch(1 - fraction, draw(_paths(names[middle:end], depth + 1)))
    return (*names[:start], Split((first, second)), *names[end:])


@st.composite
def problems_with_networks(draw: st.DrawFn, misfits: Sequence[float] = (1, 1, 1.0001, 0.9999)) -> Problem:
    """Every stream's duty is met, to 1e-4, but with no regard for approach temperatures."""
    streams = draw(stream_sets())
    left = {stream.name: stream.duty * draw(st.sampled_from(misfits)) for stream in streams}
    hots, colds = ([stream.name for stream in streams if stream.kind == kind] for kind in ("hot", "cold"))
    exchangers = []
    for number in range(draw(st.integers(0, 6)) if hots and colds else 0):
        hot, cold = draw(st.sampled_from(hots)), draw(st.sampled_from(colds))
        duty = min(left[hot], left[cold]) * draw(st.sampled_from([0.2, 0.5, 0.9]))
        match = Exchanger(f"E{number}", hot, cold, duty, loss=duty * draw(st.sampled_from([0, 0, 0.05, -0.05])))
        left[hot] -= match.load("hot")
        left[cold] -= match.load("cold")
        exchangers.append(match)
    exchangers += [Exchanger(f"cooler {name}", name, COLD_UTILITY, left[name]) for name in hots]
    exchangers += [Exchanger(f"heater {name}", HOT_UTILITY, name, left[name]) for name in colds]
    paths = {
        name: draw(_paths(draw(st.permutations([each.name for each in exchangers if name in (each.hot, each.cold)]))))
        for name in left
    }
    return Problem("random", tuple(streams), draw(dt_mins), network=Network(tuple(exchangers), paths))
