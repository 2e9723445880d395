"""From a list of exchangers and a study to the plant's streams, its network and its utilities."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from flowpinch.extract.results import Extracted, is_the_steam_spare
from flowpinch.model.curve import KINDS, Curve, Kind, opposite
from flowpinch.model.duty import Basis, Duty
from flowpinch.model.exchanger_list import ExchangerList, ListedExchanger, ListedSide
from flowpinch.model.findings import Finding, worst_first
from flowpinch.model.flowsheet import PlantUtility, Port
from flowpinch.model.immutable import immutable
from flowpinch.model.names import folded
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY, Exchanger, Network, names_on
from flowpinch.model.problem import HOW_READ, Problem
from flowpinch.model.quantities import WHOLE, celsius, say
from flowpinch.model.study import BOILING_C, Study
from flowpinch.model.table import Table
from flowpinch.model.wording import counted, some_of
from flowpinch.plant_data.as_built import Piece, pieces_of
from flowpinch.plant_data.decisions import SideDecisions, duty_name, with_utilities_chosen
from flowpinch.plant_data.readings import reconciled
from flowpinch.plant_data.results import Reading
from flowpinch.plant_data.spread import spread
from flowpinch.plant_data.streams import misspelt, named, streams_of

ONE_POINT = 3.5
"""Standard deviations of a thermometer. Two readings of one point differ by more only once in a hundred."""
_ONE_LEVEL_K = 8.0
"""A utility whose supplies are further apart is at two levels, under one name."""
_MOST_SENSIBLE = 5.5
"""kJ/(kg K). Only hydrogen takes more without a change of phase."""
_NARROW_K = 5.0
"""Within so small a range, the shape of a curve matters little."""
_ANY_UTILITY: dict[Kind, str] = {"hot": HOT_UTILITY, "cold": COLD_UTILITY}
_UNNAMED: dict[Kind, str] = {"hot": "heating medium", "cold": "coolant"}


@immutable
class ListedPlant:
    problem: Problem
    exchangers: tuple[ListedExchanger, ...]
    """As they balance."""
    readings: Table[Reading]
    duties: Table[Duty]
    decisions: SideDecisions

    def accounted_for(self, extracted: Extracted) -> Extracted:
        """The extraction of its problem, with what only the list knows."""
        in_use = [duty for duty in self.duties if duty.use == "process"]
        boilers = {each.tag: water for each in self.exchangers if (water := _raised_steam(each))}
        boiling = [duty for duty in in_use if duty.unit in boilers]
        levels = (each for each in self.exchangers if each.tag not in boilers)
        return replace(
            extracted,
            duties=self.duties,
            findings=Table(worst_first(map(self.decisions.weighed, extracted.findings))),
            serving={duty.name: (duty.unit,) for duty in in_use},
            waste_heat_boilers={duty.unit: boilers[duty.unit] for duty in boiling},
            doubts=tuple(is_the_steam_spare(duty) for duty in boiling if not self.decisions.of(duty).recoverable),
            named_utilities=tuple(_utilities(list(levels))),
        )


def listed_plant(listed: ExchangerList, study: Study) -> ListedPlant:
    """Raises InputError if the list can't be made to balance. The study's faults are in the `decisions`."""
    exchangers, unjoined = named(listed.exchangers)
    exchangers = with_utilities_chosen(exchangers, study)
    streams = streams_of(exchangers, ONE_POINT * study.uncertainty.temperature)
    balanced = reconciled(exchangers, streams, study.uncertainty)
    by_tag = {each.tag: each for each in balanced.exchangers}
    as_listed = [pieces_of(stream, by_tag) for stream in streams]
    decisions = SideDecisions(study, by_tag, [piece for pieces, _ in as_listed for piece in pieces])

    def as_built(units: Sequence[ListedExchanger]) -> Problem:
        own = {each.tag: each for each in units}
        left_out = (decisions.left_out(stream.kind, stream.path) for stream in streams)
        built = [pieces_of(stream, own, without) for stream, without in zip(streams, left_out, strict=True)]
        pieces = [piece for its_pieces, _ in built for piece in its_pieces]
        network = Network(tuple(_in_service(own, pieces, listed)), {each.stream.name: each.path for each in pieces})
        joins = *(each for _, found in built for each in found), *misspelt([its[0].stream for its, _ in built if its])
        process = tuple(piece.stream for piece in pieces)
        return Problem(listed.name, process, listed.dt_min, listed.utilities, network=network, findings=joins)

    problem = as_built(balanced.exchangers)
    duties = Table(duty for each in balanced.exchangers for duty in _duties(each, decisions))
    unconfirmed = [duty for duty in duties if duty.use == "process" and not decisions.of(duty).confirmed]
    findings = (
        *_unanswered(listed.findings, study),
        _how_joined(exchangers, problem),
        *unjoined,
        *problem.findings,
        *balanced.findings,
        *spread(balanced, as_built, study.approach),
        *_phase_changes(by_tag, unconfirmed),
    )
    problem = replace(problem, findings=findings)
    return ListedPlant(problem, tuple(balanced.exchangers), Table(balanced.readings), duties, decisions)


def _unanswered(findings: Sequence[Finding], study: Study) -> Iterator[Finding]:
    """Less those that ask whether a stream is a utility, where the study says."""
    chosen = {folded(key) for key, decision in study.streams.items() if decision.use}
    return (each for each in findings if each.code != "table-utility" or folded(each.subject) not in chosen)


def _duties(each: ListedExchanger, decisions: SideDecisions) -> Iterator[Duty]:
    """A utility's side is listed only where the unit would otherwise not be."""
    sides = [kind for kind in KINDS if not each.side(kind).is_utility]
    for kind in sides or KINDS:
        if curve := each.side(kind).curve:
            use, reason = decisions.use_of(each.tag, kind) if sides else ("utility", "both its sides are utilities")
            yield Duty(
                name=duty_name(each, kind),
                unit=each.tag,
                tag=each.tag,
                part="heater" if len(sides) == 1 else "exchanger",
                kind=kind,
                curve=curve.with_duty(each.duty or 0.0),
                basis=Basis("tabulated"),
                use=use,
                reason=reason,
            )


def _in_service(
    by_tag: Mapping[str, ListedExchanger], pieces: Sequence[Piece], listed: ExchangerList
) -> Iterator[Exchanger]:
    """A utility keeps its name, by which a study or a table of utilities can describe it."""
    stream_on = {(tag, piece.stream.kind): piece.stream.name for piece in pieces for tag in names_on(piece.path)}
    stated, taken = {folded(utility.name): utility.name for utility in listed.utilities}, set(stream_on.values())

    def side(each: ListedExchanger, kind: Kind) -> str:
        own = each.side(kind).stream
        utility = stated.get(folded(own)) if stated else own if own not in taken else None
        return stream_on.get((each.tag, kind)) or utility or _ANY_UTILITY[kind]

    for tag, each in by_tag.items():
        if any((tag, kind) in stream_on for kind in KINDS):
            yield Exchanger(tag, side(each, "hot"), side(each, "cold"), each.duty or 0.0, area=each.area)


def _how_joined(exchangers: Sequence[ListedExchanger], problem: Problem) -> Finding:
    utilities = [
        side.stream for each in exchangers for side in (each.hot, each.cold) if side.is_utility and side.stream
    ]
    message = f"{counted(len(exchangers), 'unit')} on {counted(len(problem.streams), 'process stream')}."
    message += f" Taken for utilities: {some_of(utilities, 12)}." if utilities else ""
    return Finding(HOW_READ, "info", "the list", message + " Each side is straight between its listed temperatures.")


def _phase_changes(by_tag: Mapping[str, ListedExchanger], duties: Sequence[Duty]) -> Iterator[Finding]:
    """A straight line through boiling or condensing can promise heat at temperatures where there is none."""

    def changes_phase(duty: Duty) -> bool:
        side = by_tag[duty.unit].side(duty.kind)
        if not (side.flow and side.span) or side.shape or side.span < _NARROW_K:
            return False
        return duty.heat / side.flow / side.span > _MOST_SENSIBLE

    if found := sorted(filter(changes_phase, duties), key=lambda duty: -duty.heat):
        message = (
            f"There is too much heat for the flow in {some_of((duty.name for duty in found), 4)}, so it probably boils "
            "or condenses. It is drawn straight, which may flatter the targets. List its zones as rows with the same "
            "tag, or confirm it in a study."
        )
        yield Finding("list-phase-change", "warning", found[0].tag, message, sum(duty.heat for duty in found))


def _raised_steam(each: ListedExchanger) -> Duty | None:
    """The water's duty, in a cooler whose utility leaves at 100 °C or more, or is called steam."""
    water = each.cold
    if not water.is_utility or each.hot.is_utility:
        return None
    is_called_steam = any(word in folded(water.stream) for word in ("steam", "bfw", "boiler"))
    ends = _ends(water) or (BOILING_C * is_called_steam,) * 2
    if max(ends) < BOILING_C:
        return None
    curve = Curve.straight(*ends, each.duty or 0.0)
    return Duty(f"{each.tag} water", each.tag, each.tag, "exchanger", "cold", curve, Basis("tabulated"), use="utility")


def _utilities(exchangers: Sequence[ListedExchanger]) -> Iterator[PlantUtility]:
    """Those with temperatures, each at their mean by duty. It also serves the units that give only its name."""
    users: dict[tuple[str, Kind], list[ListedExchanger]] = defaultdict(list)
    for each in exchangers:
        for kind in (kind for kind in KINDS if each.side(kind).is_utility and not each.side(opposite(kind)).is_utility):
            users[each.side(kind).stream or _UNNAMED[kind], kind].append(each)
    for (name, kind), own in users.items():
        levels: list[list[tuple[float, float, ListedExchanger]]] = []
        for entry in sorted(((*ends, each) for each in own if (ends := _ends(each.side(kind)))), key=lambda e: e[:2]):
            if not levels or entry[0] - levels[-1][0][0] > _ONE_LEVEL_K:
                levels.append([])
            levels[-1].append(entry)
        for level in levels:
            duty = sum(each.duty or 0.0 for *_, each in level)
            supply = sum(end * (each.duty or 0.0) for end, _, each in level) / duty
            target = sum(end * (each.duty or 0.0) for _, end, each in level) / duty
            served = [each for *_, each in level] if levels[1:] or name in _UNNAMED.values() else own
            yield PlantUtility(
                name=str(say("{} at {}", name, celsius(supply, WHOLE))) if levels[1:] else name,
                kind=kind,
                supply_C=round(supply, 6),
                target_C=round(target, 6),
                serves=tuple(Port(unit=each.tag) for each in served),
            )


def _ends(side: ListedSide) -> tuple[float, float] | None:
    """With one temperature, a utility is taken to stay at it."""
    known = [end for end in (side.inlet, side.outlet) if end is not None]
    return (known[0], known[-1]) if known else None
