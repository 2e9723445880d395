"""What the study says of the plant's exchangers, heaters and coolers."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from flowpinch.costing.terms import utility_faults, utility_kinds
from flowpinch.model.errors import InputError, nearest
from flowpinch.model.names import folded
from flowpinch.model.problem import Problem
from flowpinch.model.study import Study


class Plant(NamedTuple):
    problem: Problem
    """With the study's areas."""
    assigned: dict[str, str]
    """The utility that the study gives a heater or cooler."""
    fixed: frozenset[str]


def with_exchanger_data(built: Problem, study: Study) -> Plant:
    """Raises InputError for every fault in the study's utilities and exchangers at once."""
    kinds = utility_kinds(built, study)
    exchangers = {each.name: each for each in built.network.exchangers} if built.network else {}
    streams, assigned, fixed = {stream.name for stream in built.streams}, {}, set()
    faults = list(utility_faults(study.utilities))
    faults += [f'A stream and a utility are both called "{name}". Rename one.' for name in kinds if name in streams]
    for key, entry in study.exchangers.items():
        where = f'exchangers."{key}"'
        alike = [e for e in exchangers.values() if folded(key) in (folded(e.name), folded(e.tag))]
        found = [exchangers[key]] if key in exchangers else alike
        if len(found) != 1:
            how_many = "several exchangers have" if found else "no exchanger has"
            faults.append(f"{where}: {how_many} this tag. {nearest(key, [e.name for e in found] or exchangers)}")
            continue
        exchanger = exchangers[found[0].name] = replace(found[0], area=entry.area or found[0].area)
        if entry.fixed:
            fixed.add(exchanger.name)
        wanted = "hot" if exchanger.hot not in streams else "cold" if exchanger.cold not in streams else None
        able = [name for name, kind in kinds.items() if kind in (wanted, "both")]
        if entry.utility is None:
            continue
        if wanted is None:
            faults.append(f"{where}.utility: both its sides are process streams. Remove it.")
        elif entry.utility not in able:
            faults.append(f"{where}.utility: no {wanted} utility has this name. {nearest(entry.utility, able)}")
        assigned[exchanger.name] = entry.utility
    if faults:
        raise InputError(*faults)
    network = built.network and replace(built.network, exchangers=tuple(exchangers.values()))
    return Plant(replace(built, network=network), assigned, frozenset(fixed))
