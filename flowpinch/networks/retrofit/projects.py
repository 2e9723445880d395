"""A retrofit project: its changes of structure, what it saves against today's network, and what it costs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import combinations, product
from typing import TYPE_CHECKING, Literal, NamedTuple

from flowpinch.economics.costing import Equipment, ThermalDesign
from flowpinch.economics.sides import StreamState
from flowpinch.model.bill import Bill, known_sum
from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.network import Circuit, Exchanger, Network, Path, Split, names_on
from flowpinch.model.problem import Stream
from flowpinch.model.table import Table
from flowpinch.networks.rating import Rating, described
from flowpinch.networks.retrofit.places import Places
from flowpinch.networks.structure import splits_on, without

if TYPE_CHECKING:
    from flowpinch.properties.recompression import Recompression

ChangeKind = Literal["new match", "new utility", "re-pipe", "switch utility", "move", "split"]

_PRICE_RANGE = 0.5, 1.5
"""Times today's prices of energy. Gas has moved further than that within a few years."""
CLASS_OF_ESTIMATE = 4
"""Of the five in AACE's practice 18R-97: a study estimate, from a sized list of equipment."""
CAPITAL_RANGE = 0.7, 1.5
"""Times the estimate: the widest range of that class."""


@immutable
class StructuralChange:
    kind: ChangeKind
    unit: str
    stream: str | None = None
    """On which it is moved, or gets its branch."""


@immutable
class Rework:
    """One unit that a project buys, or whose duty, area or piping it changes."""

    name: str
    duty_before: float
    duty: float
    area_before: float | None
    added_area: float | None
    capital: float | None
    """With its piping."""
    bought: Equipment | None = None
    piping: float = 0.0
    pressure_drops: tuple[float, float] = 0.0, 0.0
    """The bar that it adds, on the hot side and on the cold."""
    power: float = 0.0
    """The kW that make up those drops, or that drive a machine."""
    is_replaced: bool = False
    """The unit that is there can't take its new service."""
    design: ThermalDesign | None = None
    """Its service after the project."""

    def row(self) -> dict[str, object]:
        return {
            "name": self.name,
            "duty_before_kW": self.duty_before,
            "duty_kW": self.duty,
            "area_before_m2": self.area_before,
            "added_area_m2": self.added_area,
            **described(self.bought),
            "is_replaced": self.is_replaced,
            "hot_pressure_drop_bar": self.pressure_drops[0],
            "cold_pressure_drop_bar": self.pressure_drops[1],
            "power_kW": self.power,
            "piping": self.piping,
            "capital": self.capital,
        }


class Condition(NamedTuple):
    """A question whose answer a project's saving depends on."""

    cause: str
    units: tuple[str, ...]
    question: str

    def row(self) -> dict[str, object]:
        return {"cause": self.cause, "units": list(self.units), "question": self.question}


@immutable
class Carrier:
    """A new hot stream, which takes over part of the heat of an old one: a compressed overhead, or a coolant loop."""

    stream: Stream
    state: StreamState
    source: Stream
    """The old stream, as the carrier leaves it."""
    equipment: tuple[Rework, ...]
    """What it takes besides the match that the carrier serves."""
    recompression: Recompression | None = None

    def among(self, streams: Iterable[Stream]) -> tuple[Stream, ...]:
        """Those streams and its own, with its source as it leaves it."""
        return tuple({stream.name: stream for stream in (*streams, self.source, self.stream)}.values())


class Outcome(NamedTuple):
    """A project's money, at some prices."""

    saving: float
    capital: float
    net_present_value: float | None

    @property
    def payback(self) -> float | None:
        return self.capital / self.saving if self.saving > 0 else None

    def row(self) -> dict[str, object]:
        keys = "saving_per_yr", "capital", "net_present_value", "payback_yr"
        return dict(zip(keys, (*self, self.payback), strict=True))


@immutable
class Project:
    """Each is a whole network, and its savings are against today's."""

    changes: tuple[StructuralChange, ...]
    rating: Rating
    exchangers: Table[Rework]
    heating_saved: float
    cooling_saved: float
    steam_raised: float
    """kW, beyond what is raised today."""
    utilities_saved: Bill
    running: Bill
    """For the power that it takes."""
    annual_factor: float
    streams: frozenset[str]
    """Those of every unit whose duty or temperatures it changes."""
    eased_to: float | None = None
    """K: the least approach that it asks of the units that it changes, where that is roomier than the minimum."""
    is_for_most_heat: bool = False
    """A smaller version of it would leave more money."""
    carrier: Carrier | None = None
    conditions: tuple[Condition, ...] = ()
    number: int | None = None
    independent_of: tuple[int, ...] = ()
    """The projects that can be built as well, with their savings added."""

    @property
    def structural_changes(self) -> int:
        return len(self.changes)

    @property
    def hot_utility(self) -> float:
        return self.rating.hot_utility

    @property
    def saving(self) -> Bill:
        return self.utilities_saved - self.running

    @property
    def added_area(self) -> float | None:
        return known_sum(each.added_area for each in self.exchangers)

    @property
    def power(self) -> float:
        return sum(each.power for each in self.exchangers)

    @cached_property
    def capital(self) -> float | None:
        return known_sum(each.capital for each in self.exchangers)

    @property
    def net_saving(self) -> float | None:
        """A year, once the capital is being repaid."""
        money = self.at_prices()
        return money and money.saving - self.annual_factor * money.capital

    @property
    def payback(self) -> float | None:
        return money.payback if (money := self.at_prices()) else None

    @property
    def net_present_value(self) -> float | None:
        return money.net_present_value if (money := self.at_prices()) else None

    def at_prices(self, *, utilities: float = 1.0, power: float = 1.0, capital: float = 1.0) -> Outcome | None:
        """With each price multiplied as given. The annual factor f discounts the saving: NPV = saving / f − capital."""
        if self.capital is None or self.utilities_saved.cost is None or self.running.cost is None:
            return None
        saving, spent = utilities * self.utilities_saved.cost - power * self.running.cost, capital * self.capital
        return Outcome(saving, spent, saving / self.annual_factor - spent if self.annual_factor else None)

    def sensitivity(self) -> dict[str, Outcome]:
        """By the case's name. Power has a case of its own only where it drives a compressor."""
        low, high = _PRICE_RANGE
        cases = {
            "As estimated": self.at_prices(),
            f"Energy {1 - low:.0%} cheaper": self.at_prices(utilities=low, power=low),
            f"Energy {high - 1:.0%} dearer": self.at_prices(utilities=high, power=high),
            f"Power alone {high - 1:.0%} dearer": self.at_prices(power=high) if self.recompression else None,
            f"Capital {CAPITAL_RANGE[1] - 1:.0%} higher": self.at_prices(capital=CAPITAL_RANGE[1]),
        }
        return {name: outcome for name, outcome in cases.items() if outcome}

    @property
    def recompression(self) -> Recompression | None:
        return self.carrier.recompression if self.carrier else None

    @property
    def new_streams(self) -> tuple[Stream, ...]:
        """Those that it adds to the streams as built, or puts in the place of one of the same name."""
        return (self.carrier.source, self.carrier.stream) if self.carrier else ()

    def streams_after(self, as_built: Iterable[Stream]) -> tuple[Stream, ...]:
        return self.carrier.among(as_built) if self.carrier else tuple(as_built)

    def row(self) -> dict[str, object]:
        return {
            "number": self.number,
            "structural_changes": self.structural_changes,
            "hot_utility_kW": self.hot_utility,
            "cold_utility_kW": self.rating.cold_utility,
            "heating_saved_kW": self.heating_saved,
            "cooling_saved_kW": self.cooling_saved,
            "steam_raised_kW": self.steam_raised,
            "power_kW": self.power,
            "power_cost_per_yr": self.running.cost,
            "saving_per_yr": self.saving.cost,
            "co2_saved_t_per_yr": self.saving.co2,
            "added_area_m2": self.added_area,
            "capital": self.capital,
            "capital_low": self.capital and CAPITAL_RANGE[0] * self.capital,
            "capital_high": self.capital and CAPITAL_RANGE[1] * self.capital,
            "payback_yr": self.payback,
            "net_present_value": self.net_present_value,
            "is_conditional": bool(self.conditions),
            "net_saving_per_yr": self.net_saving,
            "eased_to_K": self.eased_to,
            "independent_of": list(self.independent_of),
        }


@immutable
class NetworkPinch:
    """The most heating that shifting loads can save, in kW, and the exchangers that then stop it."""

    heating_saved: float
    exchangers: tuple[str, ...]


@immutable
class RetrofitResults:
    emat: float | None
    """None where each match needs the sum of its streams' contributions."""
    existing: Rating
    heating_target: float
    """Of the streams as built, at that approach."""
    loops: tuple[Circuit, ...]
    paths: tuple[Circuit, ...]
    network_pinch: NetworkPinch
    projects: Table[Project]
    """The greatest net saving first."""
    redesign: Project | None
    nearest: Project | None
    """Where none repays its capital, the one that comes nearest."""
    places: Places
    findings: Table[Finding]


def changes_between(today: Network, then: Network) -> tuple[StructuralChange, ...]:
    """Shifting a load or a flow is no change, nor is taking a unit out of service."""
    before = {each.name: each for each in today.exchangers}
    found = [
        StructuralChange(kind, each.name)
        for each in then.exchangers
        if (kind := _change_of_sides(before.get(each.name), each, then))
    ]
    for stream, path in then.paths.items():
        if path != today.paths.get(stream, path):
            found += _along(stream, today.paths[stream], path)
    return tuple(found)


def _change_of_sides(before: Exchanger | None, after: Exchanger, network: Network) -> ChangeKind | None:
    streams = {after.hot, after.cold} & network.paths.keys()
    if before is None:
        return "new match" if len(streams) == 2 else "new utility"
    if (before.hot, before.cold) == (after.hot, after.cold):
        return None
    return "switch utility" if len(streams) == 1 and streams <= {before.hot, before.cold} else "re-pipe"


def _along(stream: str, today: Path, then: Path) -> Iterator[StructuralChange]:
    today = without(today, set(names_on(today)) - set(names_on(then)))
    before, after = _order(today), _order(then)
    branched = [pair for pair, order in after.items() if order == 0 and before.get(pair) != 0]
    new_branches = max(_branches(then) - _branches(today), 0)
    on_a_branch = list(dict.fromkeys(name for pair in branched for name in reversed(pair))) or list(names_on(then))
    yield from (StructuralChange("split", on_a_branch[n % len(on_a_branch)], stream) for n in range(new_branches))
    upset = [pair for pair, order in before.items() if after[pair] != order and not (new_branches and pair in branched)]
    while upset:
        ((moved, _),) = Counter(name for pair in upset for name in pair).most_common(1)
        upset = [pair for pair in upset if moved not in pair]
        yield StructuralChange("move", moved, stream)


def _order(path: Path) -> dict[tuple[str, str], int]:
    """For each two units, -1 if the first is upstream, 1 if it is downstream, and 0 if they are in parallel."""
    order: dict[tuple[str, str], int] = {}

    def along(line: Path) -> None:
        for first, second in combinations(line, 2):
            for a, b in product(names_on((first,)), names_on((second,))):
                order[a, b], order[b, a] = -1, 1
        for split in (step for step in line if isinstance(step, Split)):
            for one, other in combinations(split.branches, 2):
                for a, b in product(names_on(one.path), names_on(other.path)):
                    order[a, b] = order[b, a] = 0
            for branch in split.branches:
                along(branch.path)

    along(path)
    return order


def _branches(path: Path) -> int:
    return sum(len(split.branches) - 1 for split in splits_on(path))
