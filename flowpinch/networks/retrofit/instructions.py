"""What to do for a project, in the plant's own words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flowpinch.model.network import Path, Split, names_on
from flowpinch.model.quantities import (
    bar,
    celsius,
    joined,
    kelvins,
    kilowatts,
    kilowatts_of_power,
    say,
    square_metres,
    uncapitalised,
)
from flowpinch.model.wording import counted, some_of
from flowpinch.networks.rating import RatedUnit
from flowpinch.networks.retrofit.projects import Project, RetrofitResults, StructuralChange
from flowpinch.networks.retrofit.ranking import main_unit


class Instructions:
    def __init__(self, project: Project, found: RetrofitResults) -> None:
        self._project, self._today, self._then, self._places = project, found.existing, project.rating, found.places
        self._is_a_redesign = project is found.redesign

    def title(self) -> str:
        """It names the change that takes on most heat, and counts the others."""
        project, main = self._project, main_unit(self._project)
        if self._is_a_redesign:
            kept = len({each.exchanger.equipment for each in self._then.exchangers if each.name in self._today.unit})
            return f"Redesign: {self._then.units} units, {kept} of them reused"
        if main is None:
            return "Shift loads between heaters and coolers"
        own = next((change for change in project.changes if change.unit == main.name), None)
        others, more = project.structural_changes - bool(own), ""
        if others == 1 and not own:
            change = self._briefly(self._then.unit[project.changes[0].unit], project.changes[0])
            more = ", and " + uncapitalised(change)
        elif others:
            more = f", plus {counted(others, 'more change' if own else 'change')}"
        return self._briefly(main, own) + more + ", for the most heat" * project.is_for_most_heat

    def steps(self) -> list[str]:
        return [*self.changes(), *self._flows(), *self._loads()]

    def changes(self) -> list[str]:
        """Those of structure alone."""
        return [*self._carrier(), *map(self._in_full, self._project.changes)]

    def _briefly(self, unit: RatedUnit, change: StructuralChange | None) -> str:
        name, (hot, cold) = self._places.unit(unit.name), map(self._stream, (unit.exchanger.hot, unit.exchanger.cold))
        match change and change.kind:
            case "new match" if self._project.recompression:
                return f"Recompress {self._source} to drive its reboiler"
            case "new match":
                is_reboiled = self._places.stream(unit.exchanger.cold).part == "reboiler"
                if unit.design and unit.design.cold.coldest < 0 and not is_reboiled:
                    return f"Cool {hot} with {cold}"
                return (
                    f"Reboil {cold.removesuffix(' boil-up')} with {hot}" if is_reboiled else f"Heat {cold} with {hot}"
                )
            case "new utility" if unit.raises_a_utility:
                return say("Raise {} from {}", self._utility(unit), hot)
            case "new utility":
                return say(
                    "{} {} with {}", *(("Heat", cold) if unit.role == "heater" else ("Cool", hot)), self._utility(unit)
                )
            case "switch utility":
                return say("Switch {} to {}{}", name, "raising " * unit.raises_a_utility, self._utility(unit))
            case "re-pipe":
                return f"Re-pipe {name} to heat {cold} with {hot}"
            case "move":
                return f"Move {name}"
            case "split":
                return f"Split the flow to {name}"
        grows = any(each.added_area for each in self._project.exchangers if each.name == unit.name)
        return f"Add area to {name}" if grows else f"Shift load to {name}"

    def _in_full(self, change: StructuralChange) -> str:
        unit = self._then.unit[change.unit]
        exchanger, name, duty = unit.exchanger, self._places.unit(unit.name), kilowatts(unit.duty)
        match change.kind:
            case "new match":
                hot, cold = self._on(exchanger.hot, unit.name), self._on(exchanger.cold, unit.name)
                return say(
                    "Install {name}, for {duty}. Hot side: {hot}. Cold side: {cold}.",
                    name=name,
                    duty=duty,
                    hot=hot,
                    cold=cold,
                )
            case "new utility":
                return say(
                    "Install {name}, to {verb} {duty} of {utility}. Process side: {side}.",
                    name=name,
                    verb="raise" if unit.raises_a_utility else "take",
                    duty=duty,
                    utility=self._utility(unit),
                    side=self._on(exchanger.cold if unit.role == "heater" else exchanger.hot, unit.name),
                )
            case "switch utility":
                return self._briefly(unit, change) + say(", for {}.", duty)
            case "re-pipe":
                old = self._today.unit[unit.name].exchanger
                sides = ((old.hot, exchanger.hot), (old.cold, exchanger.cold))
                moved = (f"from {self._stream(was)} to {self._on(now, unit.name)}" for was, now in sides if was != now)
                return say("Re-pipe {} {}.", name, "; and ".join(moved))
            case "move":
                return say("Move {} along {}.", name, self._on(change.stream or "", unit.name))
            case "split":
                return f"Split {self._on(change.stream or '', unit.name, subject=f'so that {name} is ')}."

    @property
    def _source(self) -> str:
        return self._stream(self._project.carrier.source.name) if self._project.carrier else ""

    def _carrier(self) -> Iterator[str]:
        if (carrier := self._project.carrier) is None:
            return
        names = [each.name for each in carrier.equipment]
        if (lift := carrier.recompression) is None:
            yield say(
                "Install {surface} on {source}, and the pump {pump}, to warm oil or water from {back} to {out}.",
                surface=names[0],
                source=self._source,
                pump=names[1],
                back=celsius(carrier.stream.target),
                out=celsius(carrier.stream.supply),
            )
            return
        yield say(
            "Install the compressor {name}, of {power}. It takes {source} from {low} to {high}, where it leaves at "
            "{discharge} and condenses at {condensing}. Let the condensate down into the reflux drum.",
            name=names[0],
            power=kilowatts_of_power(carrier.equipment[0].power),
            source=self._source,
            low=bar(lift.suction_pressure),
            high=bar(lift.discharge_pressure),
            discharge=celsius(lift.discharge),
            condensing=celsius(lift.condensing),
        )
        if lift.superheat:
            yield say(
                "Install {}, in which the condensate warms the suction by {}, so that it runs dry.",
                names[1],
                kelvins(lift.superheat),
            )

    def _stream(self, name: str) -> str:
        if (carrier := self._project.carrier) and name == carrier.stream.name:
            return f"the compressed {self._source}" if carrier.recompression else f"a coolant loop from {self._source}"
        return self._places.stream(name).name

    def _utility(self, unit: RatedUnit) -> str:
        named = joined((load.name for load in unit.loads), " and ")
        return named or (unit.exchanger.hot if unit.role == "heater" else unit.exchanger.cold)

    def _on(self, stream: str, name: str, subject: str = "") -> str:
        tag = self._places.stream(stream).tag
        called = self._stream(stream) + (f" (stream {tag})" if tag else "")
        position = _position(self._then.network.paths.get(stream, ()), name)
        if position is None or (self._is_a_reactor(stream) and not subject):
            return called
        after, before, beside = (" and ".join(map(self._places.unit, units)) for units in position[:3])
        where = (
            f"between {after} and {before}" if after and before else f"after {after}" if after else f"before {before}"
        )
        said = (
            [f"in parallel with {beside or 'a bypass'}, on {position.flow:.0%} of the flow"]
            if position.flow < 1
            else []
        )
        said += [where] if (after or before) and not subject else []
        return f"{called}, {subject}{', '.join(said)}" if said else called

    def _is_a_reactor(self, stream: str) -> bool:
        """Its heat is taken through its wall, so no unit stands before or after another."""
        is_cooled = any(unit.exchanger.hot == stream for unit in self._today.exchangers)
        return is_cooled and self._places.stream(stream).part == "reactor"

    def _flows(self) -> Iterator[str]:
        """Of the splits that are there already."""
        told = {change.stream for change in self._project.changes if change.kind == "split"}
        for stream, path in self._today.network.paths.items():
            shares = [
                f"{then.flow:.0%} through {self._places.unit(name)}"
                for name in names_on(path)
                if (now := _position(path, name)) and (then := _position(self._then.network.paths[stream], name))
                if abs(now.flow - then.flow) >= 0.005
            ]
            if shares and stream not in told:
                yield f"On {self._stream(stream)}, send {', '.join(shares)}."

    def _loads(self) -> Iterator[str]:
        old, called = [unit for unit in self._project.exchangers if unit.duty_before], self._places.unit
        for unit in (each for each in old if each.is_replaced):
            yield f"Replace {called(unit.name)}, which is not built for its new service."
        if grown := [unit for unit in old if unit.added_area and not unit.is_replaced]:
            areas = (square_metres(unit.added_area or 0.0) + f" to {called(unit.name)}" for unit in grown)
            yield say("Add {}.", joined(areas, ", "))
        matches = (unit for unit in old if unit.duty and self._then.unit[unit.name].role == "match")
        if eased := [unit for unit in matches if unit.duty < 0.999 * unit.duty_before and not unit.added_area]:
            duties = joined((f"{called(unit.name)} to " + kilowatts(unit.duty) for unit in eased), ", ")
            yield say("Hold {}, with a bypass if need be.", duties)
        for unit in old:
            if unit.duty and self._is_a_reactor(self._today.unit[unit.name].exchanger.hot):
                yield say(
                    "Keep {} in service, at {}, for control and for trips.", called(unit.name), kilowatts(unit.duty)
                )
        if idle := [called(unit.name) for unit in old if unit.name not in self._then.unit]:
            yield f"Keep {some_of(idle, len(idle))} for start-up only."


class _Position(NamedTuple):
    after: tuple[str, ...]
    before: tuple[str, ...]
    beside: tuple[str, ...]
    flow: float


def _position(path: Path, name: str, outer: _Position = _Position((), (), (), 1.0)) -> _Position | None:  # noqa: B008
    for index, step in enumerate(path):
        if name in names_on((step,)):
            after, before = (tuple(names_on(steps)) for steps in (path[:index][-1:], path[index + 1 :][:1]))
            place = outer._replace(after=after or outer.after, before=before or outer.before)
            if not isinstance(step, Split):
                return place
            own = next(branch for branch in step.branches if name in names_on(branch.path))
            others = [each for branch in step.branches if branch is not own for each in names_on(branch.path)]
            return _position(own.path, name, place._replace(beside=tuple(others), flow=place.flow * own.fraction))
    return None
