"""From an exchanger's service to the equipment that does it, and what that costs.

A problem or a study may have a cost law of its own, which is then all that counts. Otherwise each unit gets a type,
a metal and a number of shells, and is priced by the correlations.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

from flowpinch.economics import correlations
from flowpinch.economics.correlations import LARGEST_SHELL_M2, Construction
from flowpinch.economics.sides import ATMOSPHERE_BAR, CARBON_STEEL_C, Side, construction
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import CostLaw

_NEW_SHELL_ABOVE = 0.1
"""Of a unit's area. Less than this is found with more tubes or inserts, and so needs no shell of its own."""
_MOST_BOILING_FLUX = 31.5
"""kW/m². Beyond it a film of vapour may blanket the tubes. Source: Turton's table 11.11."""
_DRUM_M3_PER_KW = 7e-4
"""A steam drum that is half full holds ten minutes of its water, at about 2000 kJ/kg and 850 kg/m³."""
_FURNACE_FLUX = 25.0
"""kW/m²: between a radiant section's and a convection section's. A furnace is sized by its duty alone."""
_WIDEST_HAIRPIN_PIPE_M, _MOST_HAIRPIN_BAR = 0.2, 300.0
"""A flow that needs a wider pipe would not pass through a hairpin, and its correlation ends at that pressure."""
_PLATE_FIN_LIMITS = 65.0, 100.0
"""The °C and bar gauge up to which brazed aluminium is used."""
_EXPONENT = 0.8
"""Of area, in the power law that stands for the correlations. From 10 to 1000 m² it follows them within a fifth."""
_FLUX_OF_A_FIT = 10.0
"""kW/m², which is typical of a match. It relates a duty to an area where a furnace, too, must get a law of area."""

EquipmentType = Literal[
    "double pipe",
    "hairpin",
    "shell and tube",
    "boiler with drum",
    "air cooler",
    "plate-fin",
    "furnace",
    "compressor",
    "pump",
]


@immutable
class ThermalDesign:
    """What one exchanger has to do, and the surface that it takes."""

    hot: Side
    cold: Side
    duty: float
    area: float
    """m², in counter-current flow."""
    in_series: int = 1
    """The 1-2 shells that its temperatures need."""
    correction: float = 1.0
    """F, of the log-mean temperature difference in that many shells."""
    is_multistream: bool = False

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.hot, self.cold

    @property
    def is_fired(self) -> bool:
        return self.hot.utility == "flue gas"

    def part(self, share: float) -> ThermalDesign:
        """A stretch of it with this share of its surface."""
        in_series = max(math.ceil(self.in_series * share - 1e-9), 1)
        return replace(self, duty=share * self.duty, area=share * self.area, in_series=in_series)


class Equipment(NamedTuple):
    type: EquipmentType
    material: str
    area: float | None
    """m², in all its shells. None for a machine."""
    shells: int
    in_series: float
    """The shells that its fluids pass one after another. Tubes that are added to an old shell are a fraction of one."""
    capital: float
    """Installed."""


class Costing(ABC):
    def __init__(self, law: CostLaw, piping_cost: float | None) -> None:
        self.law = law
        """For the correlations, the nearest power law."""
        self._piping_cost = piping_cost

    @abstractmethod
    def exchanger(self, design: ThermalDesign) -> Equipment: ...

    @abstractmethod
    def enlargement(self, design: ThermalDesign, added: float, installed: float) -> Equipment:
        """To give a unit of `installed` m² another `added`, both in counter-current flow."""

    def surface(self, design: ThermalDesign) -> float:
        """The m² that it needs in counter-current flow."""
        return design.area

    def piping(self, sides: Sequence[Side]) -> float:
        """To join a new unit to the plant."""
        return 0.0

    def repiping(self, sides: Sequence[Side]) -> float:
        """For each re-pipe, move, split or switch."""
        return self.law.fixed if self._piping_cost is None else self._piping_cost

    def pressure_drops(self, design: ThermalDesign, equipment: Equipment) -> tuple[float, float]:
        """Bar, on the hot side and on the cold."""
        return 0.0, 0.0

    def can_be_reused(self, before: ThermalDesign, after: ThermalDesign) -> bool:
        return True

    def law_between(self, hot: Side, cold: Side, duty: float) -> CostLaw:
        """For a search that needs a cost of area alone, in a unit of up to this many kW."""
        return self.law


class OwnLaw(Costing):
    """Type, metal and shells are only told. The area is counter-current, and its cost is a + b A^c."""

    def exchanger(self, design: ThermalDesign) -> Equipment:
        told = min(_options(design, design.area), key=lambda each: each.capital)
        shells = (
            _shells(design.area, math.ceil(told.in_series))
            if told.type in ("shell and tube", "boiler with drum")
            else told.shells
        )
        return told._replace(area=design.area, shells=shells, capital=self.law.capital(design.area, 1))

    def enlargement(self, design: ThermalDesign, added: float, installed: float) -> Equipment:
        needs_a_shell = added > _NEW_SHELL_ABOVE * installed
        capital = self.law.fixed * needs_a_shell + self.law.coefficient * added**self.law.exponent
        more = self.exchanger(design.part(added / design.area))
        return more._replace(shells=more.shells * needs_a_shell, capital=capital)


class Correlations(Costing):
    """Total module costs, at a cost `index`. Each new unit has `piping_length` m of pipe out, and as much back."""

    def __init__(self, index: float, annual_factor: float, piping_length: float, piping_cost: float | None) -> None:
        self._escalation = correlations.CONTINGENCY_AND_FEE * index / correlations.BASE_INDEX
        self._piping_length = piping_length
        smallest = self.tubular(1.0, 1) + 2 * piping_length * self.installed(correlations.pipe(0.05, "carbon steel"))
        coefficient = self.tubular(LARGEST_SHELL_M2, 1) / LARGEST_SHELL_M2**_EXPONENT
        super().__init__(
            CostLaw(float(f"{smallest:.2g}"), float(f"{coefficient:.2g}"), _EXPONENT, annual_factor), piping_cost
        )

    def installed(self, bare_module: float) -> float:
        return self._escalation * bare_module

    def exchanger(self, design: ThermalDesign) -> Equipment:
        """The cheapest type that can do it."""
        cheapest = min(_options(design, self.surface(design)), key=lambda each: each.capital)
        return cheapest._replace(capital=self.installed(cheapest.capital))

    def enlargement(self, design: ThermalDesign, added: float, installed: float) -> Equipment:
        """A little more surface costs its share of the unit, and more is a new unit in series."""
        share = added / self.surface(design)
        if added > _NEW_SHELL_ABOVE * installed:
            return self.exchanger(design.part(share))
        whole = self.exchanger(design)
        area = share * (whole.area or 0.0)
        return whole._replace(area=area, shells=0, in_series=share * whole.in_series, capital=share * whole.capital)

    def surface(self, design: ThermalDesign) -> float:
        if design.is_fired:
            return design.duty / _FURNACE_FLUX
        return max(design.area, design.duty / _MOST_BOILING_FLUX if design.cold.boils else 0.0)

    def piping(self, sides: Sequence[Side]) -> float:
        """A utility is brought to the process. Of two process streams, the one that is cheaper to pipe goes over."""
        piped = [side for side in sides if not side.is_bare]
        moved = [side for side in piped if side.utility] or piped
        a_metre = min((correlations.pipe(side.pipe_diameter, side.metal) for side in moved), default=0.0)
        return self.installed(2 * self._piping_length * a_metre)

    def repiping(self, sides: Sequence[Side]) -> float:
        return self.piping(sides) if self._piping_cost is None else self._piping_cost

    def pressure_drops(self, design: ThermalDesign, equipment: Equipment) -> tuple[float, float]:
        hot, cold = (0.0 if side.is_bare else equipment.in_series * side.pressure_drop for side in design.sides)
        return hot, cold

    def can_be_reused(self, before: ThermalDesign, after: ThermalDesign) -> bool:
        """A furnace or an air cooler does no other work, and no shell takes more pressure or a harsher fluid."""
        was, needed = construction(*before.sides), construction(*after.sides)
        same_type = [side.is_bare for side in before.sides] == [side.is_bare for side in after.sides]
        as_strong = correlations.shell_and_tube_factor(needed) <= 1.02 * correlations.shell_and_tube_factor(was)
        return same_type and as_strong and before.cold.boils == after.cold.boils

    def law_between(self, hot: Side, cold: Side, duty: float) -> CostLaw:
        """Through the costs at that duty and at a tenth of it."""
        large, small = (ThermalDesign(hot, cold, heat, heat / _FLUX_OF_A_FIT) for heat in (duty, duty / 10))
        dear, cheap = (self.exchanger(each).capital + self.piping(each.sides) for each in (large, small))
        coefficient = max(dear - cheap, 0.0) / (large.area**_EXPONENT - small.area**_EXPONENT)
        fixed = max(dear - coefficient * large.area**_EXPONENT, self.law.fixed / 2)
        return replace(self.law, fixed=fixed, coefficient=coefficient)

    def tubular(self, area: float, shells: int) -> float:
        """For `area` m² shared evenly among `shells`, in carbon steel at low pressure."""
        each, plain = area / shells, Construction()
        cheapest = min(correlations.hairpin(each, plain), correlations.shell_and_tube(each, plain))
        return self.installed(shells * cheapest)


def premium(side: Side) -> float:
    """What its metal and its pressure add to the cost of a shell-and-tube exchanger, as a share of that cost.

    The premiums of two sides add up to within a tenth of the pair's, so a target needs no matches to use them.
    """
    return _premium(construction(side))


@lru_cache(maxsize=256)
def _premium(built: Construction) -> float:
    return correlations.shell_and_tube_factor(built) / correlations.shell_and_tube_factor(Construction()) - 1


def _options(design: ThermalDesign, area: float) -> Iterator[Equipment]:
    """Each type that could do it with `area` m² in counter-current flow, at its bare module cost."""
    built = construction(*design.sides)
    metals = built.tubes if built.shell == built.tubes else f"{built.tubes} tubes, {built.shell} shell"
    if design.is_fired:
        count, cost = correlations.FURNACE.count(design.duty), correlations.furnace(design.duty, built)
        yield Equipment("furnace", built.tubes, area, count, 1, cost)
    elif design.cold.utility == "air":
        count, cost = correlations.AIR_COOLER.count(area), correlations.air_cooler(area, built)
        yield Equipment("air cooler", built.tubes, area, count, 1, cost)
    elif design.is_multistream or _is_cryogenic(design, built):
        yield Equipment(
            "plate-fin", "aluminium", area, correlations.PLATE_FIN.count(area), 1, correlations.plate_fin(area)
        )
    else:
        corrected = area / design.correction
        shells = _shells(corrected, design.in_series)
        cost = shells * correlations.shell_and_tube(corrected / shells, built)
        if design.cold.utility == "steam":
            cost += correlations.drum(_DRUM_M3_PER_KW * design.duty, design.cold.pressure - ATMOSPHERE_BAR)
            yield Equipment("boiler with drum", metals, corrected, shells, design.in_series, cost)
            return
        yield Equipment("shell and tube", metals, corrected, shells, design.in_series, cost)
        is_slim = all(side.pipe_diameter <= _WIDEST_HAIRPIN_PIPE_M for side in design.sides)
        if is_slim and area <= correlations.HAIRPIN.most and built.tube_pressure <= _MOST_HAIRPIN_BAR:
            kind: EquipmentType = "hairpin" if area > correlations.DOUBLE_PIPE.most else "double pipe"
            yield Equipment(kind, metals, area, 1, 1, correlations.hairpin(area, built))


def _is_cryogenic(design: ThermalDesign, built: Construction) -> bool:
    """Too cold for carbon steel, and mild enough for aluminium."""
    hottest, highest_pressure = _PLATE_FIN_LIMITS
    is_clean = not any(side.state.is_corrosive for side in design.sides)
    is_mild = design.hot.hottest <= hottest and built.tube_pressure <= highest_pressure
    return design.cold.coldest < CARBON_STEEL_C[0] and is_mild and is_clean


def _shells(area: float, in_series: int) -> int:
    """In as many equal trains side by side as keep every shell within the largest size.

    >>> _shells(2500, 2)
    4
    """
    return in_series * correlations.SHELL_AND_TUBE.count(area / in_series)
