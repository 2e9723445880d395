"""The pinch design for the streams as built, made of the existing exchangers wherever they fit."""

from __future__ import annotations

from flowpinch.model.network import Network
from flowpinch.pinch.networks.brief import Brief
from flowpinch.pinch.networks.energy import least_energy
from flowpinch.pinch.networks.kept import Kept
from flowpinch.pinch.networks.retrofit.reuse import stand_ins, with_stand_in
from flowpinch.pinch.networks.structure import renamed


def redesigned(brief: Brief, *, by_level: bool) -> Network:
    assert brief.today is not None
    matched = {(each.hot, each.cold) for each in brief.today.exchangers}
    kept, design = Kept(brief).names, least_energy(brief.at_emat(), by_level=by_level, liked=matched)
    network = renamed(design.network, lambda name: name if name in kept else f"\0{name}")
    while pair := next(stand_ins(network, brief), None):
        network = with_stand_in(network, *pair, brief)
    return network
