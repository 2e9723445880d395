"""What to do for a project, in the plant's own tags."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from flowpinch.model.network import Exchanger, Path, Split, names_on
from flowpinch.model.quantities import capitalised, joined, kelvins, kilowatts, say, square_metres
from flowpinch.networks.rating import Rating
from flowpinch.networks.retrofit.projects import Project, StructuralChange

_MOST_IN_A_TITLE = 4
"""Units. A title has to fit a line of a table."""


class Instructions:
    def __init__(self, project: Project, today: Rating) -> None:
        self._project, self._today, self._then = project, today, project.rating

    def title(self) -> str:
        eased_to = self._project.eased_to
        return self._what() + (say(", at {}", kelvins(eased_to)) if eased_to else "")

    def _what(self) -> str:
        changes = self._project.changes
        if self._project.number is None:
            kept = len({each.exchanger.equipment for each in self._then.exchangers if each.name in self._today.unit})
            return f"Redesign: {self._then.units} units, {kept} of them reused"
        if not changes:
            grown = [unit.name for unit in self._project.exchangers if unit.added_area]
            return f"More area in {', '.join(grown[:_MOST_IN_A_TITLE])}" if grown else "Shift loads"
        counts = Counter(map(self._briefly, changes))
        return capitalised(joined((text + (f" ({n})" if n > 1 else "") for text, n in counts.items()), "; "))

    def steps(self) -> list[str]:
        return [*map(self._in_full, self._project.changes), *self._flows(), *self._areas()]

    def _briefly(self, change: StructuralChange) -> str:
        unit = self._then.unit[change.unit]
        utility, stream = self._utility_and_stream(unit.exchanger)
        return {
            "new match": f"match {unit.exchanger.hot} with {unit.exchanger.cold}",
            "new utility": say("{} on {}", utility, stream),
            "switch utility": say("switch {} to {}", unit.name, utility),
            "re-pipe": f"re-pipe {unit.name}",
            "move": f"move {unit.name}",
            "split": f"split {change.stream}",
        }[change.kind]

    def _in_full(self, change: StructuralChange) -> str:
        unit = self._then.unit[change.unit]
        exchanger, name, duty = unit.exchanger, unit.name, kilowatts(unit.duty)
        utility, stream = self._utility_and_stream(exchanger)
        size = duty if unit.area is None else say("{} and {}", duty, square_metres(unit.area))
        match change.kind:
            case "new match":
                hot, cold = self._on(exchanger.hot, name), self._on(exchanger.cold, name)
                return say(
                    "Install {name} ({size}). Hot side: {hot}. Cold side: {cold}.",
                    name=name,
                    size=size,
                    hot=hot,
                    cold=cold,
                )
            case "new utility":
                return say(
                    "Install {name} ({size}) for {utility}. Process side: {side}.",
                    name=name,
                    size=size,
                    utility=utility,
                    side=self._on(stream, name),
                )
            case "switch utility":
                return say("Switch {name} to {utility}, for {duty}.", name=name, utility=utility, duty=duty)
            case "re-pipe":
                old = self._today.unit[name].exchanger
                sides = ((old.hot, exchanger.hot), (old.cold, exchanger.cold))
                moved = (f"from {was} to {self._on(now, name)}" for was, now in sides if was != now)
                return say("Re-pipe {} {}.", name, "; and ".join(moved))
            case "move":
                return say("Move {} along {}.", name, self._on(change.stream or "", name))
            case "split":
                return f"Split {self._on(change.stream or '', name, subject=f'so that {name} is ')}."

    def _utility_and_stream(self, exchanger: Exchanger) -> tuple[str, str]:
        unit = self._then.unit[exchanger.name]
        named = joined((load.name for load in unit.loads), " and ")
        if unit.role == "heater":
            return named or exchanger.hot, exchanger.cold
        is_raised = (unit.bill.cost or 0.0) < 0
        return ("raising " if is_raised else "") + (named or exchanger.cold), exchanger.hot

    def _on(self, stream: str, name: str, subject: str = "") -> str:
        place = _place(self._then.network.paths.get(stream, ()), name)
        if place is None:
            return stream
        # A stream with one duty goes by that unit's name, which would read as if it were placed against itself.
        after, before = (f"the existing {unit}" if unit == stream else unit for unit in (place.after, place.before))
        where = (
            f"between {after} and {before}" if after and before else f"after {after}" if after else f"before {before}"
        )
        said = [f"in parallel with {place.beside}, on {place.flow:.0%} of the flow"] if place.flow < 1 else []
        said += [where] if (after or before) and not subject else []
        return f"{stream}, {subject}{', '.join(said)}" if said else stream

    def _flows(self) -> Iterator[str]:
        """Of the splits that are there already."""
        told = {change.stream for change in self._project.changes if change.kind == "split"}
        for stream, path in self._today.network.paths.items():
            shares = {
                name: then.flow
                for name in names_on(path)
                if (now := _place(path, name)) and (then := _place(self._then.network.paths[stream], name))
                if abs(now.flow - then.flow) >= 0.005
            }
            if shares and stream not in told:
                yield f"On {stream}, send {', '.join(f'{share:.0%} through {name}' for name, share in shares.items())}."

    def _areas(self) -> Iterator[str]:
        reworked = self._project.exchangers
        if grown := [unit for unit in reworked if unit.duty_before and unit.added_area]:
            yield say(
                "Add {}.", joined((square_metres(unit.added_area or 0.0) + f" to {unit.name}" for unit in grown), ", ")
            )
        if idle := [unit.name for unit in reworked if unit.name not in self._then.unit]:
            heats = any(self._today.unit[name].role == "heater" for name in idle)
            yield f"Take {', '.join(idle)} out of service." + " Check that the plant can still start up." * heats
        matches = (
            unit for unit in reworked if unit.name in self._then.unit and self._then.unit[unit.name].role == "match"
        )
        if eased := [unit for unit in matches if unit.duty < 0.999 * unit.duty_before and not unit.added_area]:
            duties = joined((f"{unit.name} to " + kilowatts(unit.duty) for unit in eased), ", ")
            yield say("Hold {}, with a bypass if need be.", duties)


class _Place(NamedTuple):
    after: str
    before: str
    beside: str
    flow: float


def _place(path: Path, name: str, outer: _Place = _Place("", "", "", 1.0)) -> _Place | None:  # noqa: B008
    for index, step in enumerate(path):
        if name in names_on((step,)):
            after, before = (" and ".join(names_on(steps)) for steps in (path[:index][-1:], path[index + 1 :][:1]))
            place = outer._replace(after=after or outer.after, before=before or outer.before)
            if not isinstance(step, Split):
                return place
            own = next(branch for branch in step.branches if name in names_on(branch.path))
            others = [each for branch in step.branches if branch is not own for each in names_on(branch.path)]
            beside = " and ".join(others) or "a bypass"
            return _place(own.path, name, place._replace(beside=beside, flow=place.flow * own.fraction))
    return None
