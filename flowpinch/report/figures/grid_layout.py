"""Where everything in a grid diagram goes, in pixels."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush

from flowpinch.model.curve import Kind
from flowpinch.model.immutable import immutable
from flowpinch.model.network import Network, Path, Split, names_on
from flowpinch.model.problem import Stream
from flowpinch.pinch.results import Regions, Span
from flowpinch.report.figures.grid_units import Caption
from flowpinch.report.figures.svg import LINE

RADIUS = 9.0
"""Of an exchanger's circle, in pixels."""
_LEAST_WIDTH = 760.0
"""Pixels, so that a small network still fills the page."""
_SPLIT_WIDTH, _JOIN_WIDTH, _CHANNEL_PITCH = 52.0, 20.0, 9.0
"""In pixels. A split is wider than a join, as it shows its fractions."""


@dataclass(eq=False)
class Stop:
    """One side of an exchanger, or one end of a split."""

    top: int
    bottom: int
    region: int
    after: list[Stop]
    exchanger: str | None = None


@immutable
class Fork:
    left: Stop
    right: Stop
    fractions: dict[int, float]
    """By lane."""


@dataclass
class Track:
    """A stream runs along its first lane, with its other branches below."""

    stream: Stream
    lanes: range
    stops: list[Stop] = field(default_factory=list)
    """Each comes later than those that it is after."""
    forks: list[Fork] = field(default_factory=list)


def _track(stream: Stream, path: Path, first_lane: int, regions: Regions, caption_of: Mapping[str, Caption]) -> Track:
    """`caption_of` is by the name of each exchanger on the path."""
    laid = Track(stream, range(first_lane, first_lane + _lanes(path)))

    def region_of(exchanger: str) -> int:
        span = regions.sides[exchanger, stream.kind]
        return _offending_region(span, stream.kind) if caption_of[exchanger].offends else _main_region(span)

    def stop(top: int, bottom: int, region: int, after: list[Stop], exchanger: str | None = None) -> list[Stop]:
        # A branch may overshoot a pinch that the mixed flow has yet to reach. The stream's order then comes first.
        laid.stops.append(Stop(top, bottom, max([region, *(each.region for each in after)]), after, exchanger))
        return laid.stops[-1:]

    def along(steps: Path, lane: int, last: list[Stop]) -> list[Stop]:
        for step in steps if stream.kind == "hot" else reversed(steps):
            if isinstance(step, str):
                last = stop(lane, lane, region_of(step), last, caption_of[step].name)
            else:
                last = across(step, lane, last)
        return last

    def across(split: Split, top: int, last: list[Stop]) -> list[Stop]:
        bottom = top + _lanes((split,)) - 1
        first_region = min(map(region_of, names_on((split,))), default=regions_of(regions.streams[stream.name])[0])
        left = stop(top, bottom, first_region, last)
        ends, fractions, lane = [], {}, top
        for branch in split.branches:
            ends += along(branch.path, lane, left)
            fractions[lane] = branch.fraction
            lane += _lanes(branch.path)
        right = stop(top, bottom, first_region, ends)
        laid.forks.append(Fork(left[0], right[0], fractions))
        return right

    along(path, first_lane, [])
    return laid


def _offending_region(span: Span, kind: Kind) -> int:
    """An offender that straddles the pinch is drawn on the side where it does the harm."""
    reached = regions_of(span)
    return reached[0] if kind == "hot" else next(filter(None, reached), 0)


def _main_region(span: Span) -> int:
    """Where most of its heat lies. Round-off must not part the two sides of a match that a pinch cuts in half."""
    most = max(span.heats)
    return next(region for region, heat in enumerate(span.heats) if heat >= most * (1 - 1e-6))


def regions_of(span: Span) -> list[int]:
    most = max(span.heats)
    return [region for region, heat in enumerate(span.heats) if heat >= most * 1e-9]


def _lanes(path: Path) -> int:
    splits = (step for step in path if isinstance(step, Split))
    return max([1, *(sum(_lanes(branch.path) for branch in split.branches) for split in splits)])


def _sides_by_exchanger(stops: Sequence[Stop]) -> dict[str, list[Stop]]:
    sides = defaultdict(list)
    for stop in stops:
        if stop.exchanger is not None:
            sides[stop.exchanger].append(stop)
    return sides


def _columns(stops: Sequence[Stop], region: int, channel: int) -> list[list[Stop]]:
    """The stops of one region, from the left. Stops share a column where their lines would not meet.

    The sides of a match share one too, unless a pinch or their streams' orders part them. Each is then joined to the
    `channel`, the lane between the hot and the cold streams.
    """
    matched = {side: sides for sides in _sides_by_exchanger(stops).values() if sides[1:] for side in sides}
    filled: list[list[Stop]] = []
    taken: dict[int, int] = defaultdict(int)  # a bit for each lane of a column
    column_of: dict[Stop, int] = {}
    for together in _in_order([stop for stop in stops if stop.region == region], matched):
        ends = [lane for stop in together for lane in (stop.top, stop.bottom)]
        ends += [channel] if together[0] in matched else []
        lanes = (2 << max(ends)) - (1 << min(ends))
        column = 1 + max((column_of.get(before, -1) for stop in together for before in stop.after), default=-1)
        while taken[column] & lanes:
            column += 1
        taken[column] |= lanes
        if column == len(filled):
            filled.append([])
        filled[column] += together
        column_of.update(dict.fromkeys(together, column))
    return filled


def _in_order(stops: Sequence[Stop], matched: Mapping[Stop, list[Stop]]) -> Iterator[tuple[Stop, ...]]:
    """Each after those before it on its stream, and the sides of a match together unless that would wait for ever."""
    rank = {stop: index for index, stop in enumerate(stops)}
    waiting = {stop: {before for before in stop.after if before in rank} for stop in stops}
    followers = defaultdict(list)
    for stop, earlier in waiting.items():
        for before in earlier:
            followers[before].append(stop)
    fresh, ready = [stop for stop in stops if not waiting[stop]], list[int]()
    while waiting:
        for stop in fresh:
            heappush(ready, rank[stop])
        while stops[ready[0]] not in waiting:
            heappop(ready)
        left = {tuple(side for side in matched.get(stop, [stop]) if side in waiting) for stop in fresh}
        whole = [sides for sides in left if sides and not any(map(waiting.__getitem__, sides))]
        whole.sort(key=lambda sides: (len(sides) > 1, min(map(rank.__getitem__, sides))))
        fresh = []
        for together in whole or [(stops[ready[0]],)]:
            for stop in together:
                del waiting[stop]
                for follower in followers[stop]:
                    waiting[follower].remove(stop)
                freed = (*followers[stop], *matched.get(stop, ()))
                fresh += [each for each in freed if each in waiting and not waiting[each]]
            yield together


class GridLayout:
    """`gutter` is the room for a temperature, which each region has at both its ends."""

    def __init__(
        self,
        streams: Sequence[Stream],
        network: Network,
        regions: Regions,
        captions: Mapping[str, Caption],
        corner: tuple[float, float],
        gutter: float,
    ) -> None:
        self._captions = captions
        self.gutter = gutter
        self.tracks: list[Track] = []
        caption_of = {each.name: captions[each.equipment] for each in network.exchangers}
        lane = self._channel = 0
        for kind in ("hot", "cold"):
            for stream in (each for each in streams if each.kind == kind):
                self.tracks.append(_track(stream, network.paths.get(stream.name, ()), lane, regions, caption_of))
                lane = self.tracks[-1].lanes.stop
            if kind == "hot":
                self._channel, lane = lane, lane + 1
        self._stops = [stop for each in self.tracks for stop in each.stops]
        self.sides = _sides_by_exchanger(self._stops)
        """Hot side first."""
        self.x: dict[Stop, float] = {}
        self.borders = [corner[0]]
        """The left edge, each pinch, and the right edge."""
        self._place_across(regions)
        self.y: dict[int, float] = {}
        self.edges = [corner[1]]
        """The top of each lane, and the bottom of the last."""
        self.detours: dict[str, float] = {}
        """The height at which each match whose sides are in different columns runs between them."""
        self._place_down(lane)

    def _place_across(self, regions: Regions) -> None:
        filled = [_columns(self._stops, region, self._channel) for region in range(len(regions.pinches) + 1)]
        openings = {fork.left for each in self.tracks for fork in each.forks}

        def width(stop: Stop) -> float:
            if stop.exchanger is not None:
                return self._captions[stop.exchanger].width + 10
            return _SPLIT_WIDTH if stop in openings else _JOIN_WIDTH

        widths = [[max(map(width, column)) for column in region] for region in filled]
        needed = self.borders[0] + sum(sum(each) + 2 * self.gutter for each in widths)
        slack = max(_LEAST_WIDTH - needed, 0.0) / (sum(len(each) + 1 for each in widths if each) or 1)
        reached = {index for span in regions.streams.values() for index in regions_of(span)}
        for index, (region, its_widths) in enumerate(zip(filled, widths, strict=True)):
            x = self.borders[-1] + self.gutter + (slack if region else 0.0)
            for column, its_width in zip(region, its_widths, strict=True):
                for stop in column:
                    self.x[stop] = round(x + its_width / 2 - (_SPLIT_WIDTH / 2 - 14 if stop in openings else 0))
                x += its_width + slack
            beyond_the_streams = not region and index not in reached and index in (0, len(filled) - 1)
            self.borders.append(round(x if beyond_the_streams else x + self.gutter + (0 if region else 12)))

    def _place_down(self, lanes: int) -> None:
        parted = dict.fromkeys(name for name, sides in self.sides.items() if len({self.x[side] for side in sides}) > 1)
        above, below = [19.0] * lanes, [19.0] * lanes
        for name, sides in self.sides.items():
            caption, first, last = self._captions[name], sides[0].top, sides[-1].top
            above[first] = max(above[first], RADIUS + 9 + LINE * len(caption.above))
            below[last] = max(below[last], RADIUS + 9 + LINE * len(caption.under(parted=name in parted)))
        for lane in range(lanes):
            top = self.edges[-1]
            if lane == self._channel:
                self.detours = {name: top + _CHANNEL_PITCH * place for place, name in enumerate(parted, 1)}
                self.edges.append(top + _CHANNEL_PITCH * (len(parted) + 1))
            else:
                self.y[lane] = top + above[lane]
                self.edges.append(self.y[lane] + below[lane])
