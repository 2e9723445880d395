"""The model that a property package stands for, for one set of compounds."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from flowpinch.model.flowsheet import Interaction, Package, PhaseModel
from flowpinch.properties import activity, cubic
from flowpinch.properties.compounds import Component
from flowpinch.properties.phases import Model, PropertyError
from flowpinch.properties.reference_fluids import CoolPropFluid
from flowpinch.properties.solution import Solution

_TITLES: dict[PhaseModel, str] = {
    "peng-robinson": "Peng-Robinson",
    "srk": "SRK",
    "raoult": "Raoult's law",
    "nrtl": "NRTL",
    "uniquac": "UNIQUAC",
    "unifac": "UNIFAC",
    "modified-unifac": "modified UNIFAC",
    "steam-tables": "IAPWS-95",
    "coolprop": "CoolProp",
}
SINGLE_FLUID: tuple[PhaseModel, ...] = ("steam-tables", "coolprop")
_BY_PAIRS: tuple[PhaseModel, ...] = ("nrtl", "uniquac")
MOST_BY_PAIRS = 150
"""Compounds in one stream. These models take the square of that, and no set of parameters covers so many."""


class NamedModel(NamedTuple):
    model: Model
    title: str


def default_package(components: Sequence[Component]) -> Package:
    only_water = len(components) == 1 and components[0].is_water
    return Package(name="default", model="steam-tables" if only_water else "peng-robinson")


def nearest_package(package: Package) -> Package:
    """What to try when a package fails."""
    if package.fluid or package.model in (*SINGLE_FLUID, "raoult"):
        return Package(name=package.name, model="peng-robinson", interactions=())
    return Package(name=package.name, model="raoult")


def build(package: Package, components: Sequence[Component]) -> NamedModel:
    title = _TITLES[package.model]
    if package.fluid:
        return NamedModel(CoolPropFluid([package.fluid], components[0].molar_mass), f"CoolProp {package.fluid}")
    if package.model in SINGLE_FLUID:
        if len(components) == 1 and components[0].is_water:
            from flowpinch.properties.steam import Steam

            return NamedModel(Steam(), _TITLES["steam-tables"])
        if len(components) == 1 and package.model == "coolprop":
            return NamedModel(CoolPropFluid.of(components[0]), title)
        # CoolProp's flashes of mixtures can miss a phase, and steam tables know only water.
        return build(Package(name=package.name, model="peng-robinson", stands_for=title), components)
    if package.model in _BY_PAIRS and len(components) > MOST_BY_PAIRS:
        raise PropertyError(f"{title} is used for up to {MOST_BY_PAIRS} compounds, and it has {len(components)}")
    if package.model in _BY_PAIRS and _gives_way_to_unifac(package, components):
        by_groups = Package(name=package.name, model="modified-unifac", enthalpy=package.enthalpy)
        return build(by_groups.model_copy(update={"stands_for": package.stands_for or title}), components)
    if package.enthalpy == "lee-kesler":
        title += " with Lee-Kesler enthalpies"
    if package.stands_for:
        title += f", for {package.stands_for}"
    if package.model in ("peng-robinson", "srk"):
        equation = cubic.SRK if package.model == "srk" else cubic.PENG_ROBINSON
        pairs = _pairs(package, components)
        return NamedModel(cubic.Cubic(equation, components, pairs, lee_kesler=package.enthalpy == "lee-kesler"), title)
    return NamedModel(Solution(components, _activity(package, components), package.enthalpy or "ideal"), title)


def _activity(package: Package, components: Sequence[Component]) -> activity.Activity | None:
    if package.model == "raoult" or len(components) == 1:
        return None
    if package.model in ("unifac", "modified-unifac"):
        return activity.group_contribution(components, modified=package.model == "modified-unifac")
    pairs = _pairs(package, components)
    # A pair with no parameters would pass for an ideal one, which is a guess.
    if (lacking := _lacking(package, components)) and not (pairs and components[0].may_guess):
        first, second = (each.name for each in lacking[0])
        raise PropertyError(f'the databank has no {_TITLES[package.model]} parameters for "{first}" with "{second}"')
    return (activity.nrtl if package.model == "nrtl" else activity.uniquac)(components, pairs)


def _lacking(package: Package, components: Sequence[Component]) -> list[tuple[Component, Component]]:
    """The pairs of liquids whose parameters are to come from the databank, and are not in it."""
    found = _pairs(package, components)
    pairs = ((components[i], components[j]) for i, j in _wanted(package, components) if (i, j) not in found)
    return [pair for pair in pairs if not any(each.is_light_gas for each in pair)]


def _gives_way_to_unifac(package: Package, components: Sequence[Component]) -> bool:
    """Where the databank lacks a pair. That is a guess, unless the package only stood for the simulator's anyway."""
    is_a_stand_in = package.stands_for or any(pair.from_databank for pair in package.interactions or ())
    may = is_a_stand_in or components[0].may_guess
    return bool(may and _lacking(package, components) and all(map(_has_groups, components)))


def _has_groups(component: Component) -> bool:
    try:
        return component.is_light_gas or bool(component.groups(modified=True))
    except PropertyError:
        return False


def _pairs(package: Package, components: Sequence[Component]) -> dict[tuple[int, int], Interaction]:
    found = {}
    for (i, j), given in _wanted(package, components).items():
        is_own = given and not given.from_databank
        if pair := given if is_own else components[i].interaction_with(components[j], package.model):
            found[i, j] = pair
    return found


def _wanted(package: Package, components: Sequence[Component]) -> dict[tuple[int, int], Interaction | None]:
    """The pairs of these components that have parameters, with the package's own entry where it has one."""
    if len(components) == 1:
        return {}
    if package.interactions is None:
        # To a cubic, a pair that the databank lacks is one with no interaction, so it need not be listed.
        listed = [i for i, each in enumerate(components) if package.model in _BY_PAIRS or each.has_a_kij]
        return dict.fromkeys(combinations(listed, 2))
    index = {component.name: i for i, component in enumerate(components)}
    pairs: dict[tuple[int, int], Interaction | None] = {}
    for pair in package.interactions:
        first, second = pair.compounds
        if first in index and second in index and (index[second], index[first]) not in pairs:
            pairs[index[first], index[second]] = pair
    return pairs
