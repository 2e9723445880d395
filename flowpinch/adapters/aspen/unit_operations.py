"""Each block as the units of a flowsheet. One that holds several pieces of equipment becomes several, under its tag."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from flowpinch.adapters.aspen import columns
from flowpinch.adapters.aspen.blocks import Block, Connection
from flowpinch.adapters.aspen.streams import fraction, in_range, moles_in, positive, together
from flowpinch.adapters.aspen.summary import Record
from flowpinch.adapters.soundness import normalised
from flowpinch.model.curve import Curve, Point
from flowpinch.model.flowsheet import (
    Compound,
    Heater,
    HeatExchanger,
    MaterialStream,
    MultiStreamExchanger,
    Passive,
    PassiveType,
    Tabulated,
    Unit,
    Vessel,
)

_DRUMS = frozenset({"FLASH2", "FLASH3", "DECANTER", "CRYSTALLIZER"})
_REACTORS = frozenset({"RSTOIC", "RYIELD", "RGIBBS", "REQUIL", "RCSTR", "RPLUG", "RBATCH"})
_PASSIVE: dict[str, PassiveType] = {
    "MIXER": "mixer",
    "VALVE": "valve",
    "PUMP": "pump",
    "COMPR": "compressor",
    **dict.fromkeys(("PIPE", "PIPELINE"), "pipe"),
    **dict.fromkeys(("FSPLIT", "DUPL", "MULT", "CHARGEBAL", "CLCHNG", "MEASUREMENT", "ANALYZER"), "splitter"),
    **dict.fromkeys(("SEP", "SEP2", "SSPLIT", "MAKEUP", "CYCLONE", "SCREEN", "FILTER", "CFUGE", "HYCYC"), "separator"),
}
WITH_A_DUTY = _DRUMS | _REACTORS | {"HEATER", "HEATX", "MHEATX", "MCOMPR", "RADFRAC", "DSTWU", "DISTL"}

_DUTY, _OUTLET_TEMPERATURE, _PRESSURE, _VAPOUR_FRACTION = 1, 31, 32, 2
"""Property numbers that most blocks share."""
_HEAT_SO_FAR = 62
"""That of the duty along a T-Q curve."""
_DEFAULT_COEFFICIENT = 0.85
"""kW/(m² K). An area that comes from Aspen's default means nothing without it."""
_SAME_DUTY = 0.01
"""A T-Q curve whose heat differs from the duty by more than this share is left from another run."""


class Equipment:
    """Turns blocks into units. Streams inside a block are added to `streams`, under names that Aspen can't give."""

    def __init__(self, streams: dict[str, MaterialStream], compounds: Mapping[str, Compound]) -> None:
        self._streams, self._compounds = streams, compounds

    def units(self, block: Block) -> list[Unit]:
        if not block.inlets and not block.outlets:
            return []
        match block.model:
            case "HEATER":
                return self._heater(block)
            case "HEATX" | "MHEATX":
                return self._exchanger(block)
            case "RPLUG" if len(block.inlets) == len(block.outlets) == 2:
                return _cooled_reactor(block)
            case model if model in _DRUMS | _REACTORS:
                return [_vessel(block, "drum" if model in _DRUMS else "reactor")]
            case "MCOMPR":
                return list(self._compressor_train(block)) or [self._passive(block)]
            case "RADFRAC" | "EXTRACT":
                return [columns.rigorous(block, self._compounds)]
            case "DSTWU" | "DISTL":
                return [columns.shortcut(block, self._streams)]
        return [self._passive(block)]

    def _passive(self, block: Block) -> Passive:
        kind = _PASSIVE.get(block.model, "unknown")
        if kind in ("pump", "compressor") and block.inlets and block.outlets:
            before, after = (self._streams[names[0]].pressure_bar for names in (block.inlets, block.outlets))
            kind = "expander" if before and after and after < before else kind
        description = f"{block.model} block" if kind == "unknown" else None
        return Passive(name=block.name, type=kind, inlets=block.inlets, outlets=block.outlets, description=description)

    def _heater(self, block: Block) -> list[Unit]:
        """One that also mixes its feeds is a drum, whose heat acts on their mixture."""
        feeds = self._flowing(block.inlets) or block.inlets[:1]
        if len(feeds) != 1 or not block.outlets:
            return [_vessel(block, "drum")]
        outlet, drums = self._before_decanting(block, block.outlets)
        return [_heater(block.name, None, feeds[0], outlet, block.record("RES_Q").number(_DUTY)), *drums]

    def _exchanger(self, block: Block) -> list[Unit]:
        sides = [
            side
            for side in (_heatx_sides if block.model == "HEATX" else _mheatx_sides)(block)
            if side.inlet in block.inlets and side.outlet in block.outlets
        ]
        if len({side.inlet for side in sides}) != len(block.inlets) or not sides:
            return [self._passive(block)] if self._flowing(block.inlets) else []
        decanted = [name for name in self._flowing(block.outlets) if name not in {side.outlet for side in sides}]
        drums: list[Unit] = []
        for name in decanted:
            index = min(range(len(sides)), key=lambda i: abs(self._lost(sides[i]) - self._flow(name)))
            outlet, drum = self._before_decanting(block, (sides[index].outlet, name))
            sides[index], drums = sides[index]._replace(outlet=outlet), drums + drum
        return [self._with_sides(block, sides), *drums]

    def _with_sides(self, block: Block, sides: Sequence[_Side]) -> Unit:
        """A HeatX with a utility on one side has only the other."""
        inlets, outlets, heats, _ = zip(*sides, strict=True)
        if len(sides) == 1:
            return _heater(block.name, None, inlets[0], outlets[0], heats[0], self._table(sides[0]))
        known = [heat for heat in heats if heat is not None]
        loss = -sum(known) if len(known) == len(sides) else 0.0
        if len(sides) == 2 and (len(known) < 2 or min(known) <= 0 <= max(known)):
            results = block.record("HTX_RES")
            area, coefficient = positive(results.if_known(945)), positive(results.if_known(950))
            is_real = coefficient and not math.isclose(coefficient, _DEFAULT_COEFFICIENT, rel_tol=1e-3)
            return HeatExchanger(
                name=block.name,
                type="exchanger",
                inlets=inlets,
                outlets=outlets,
                duty_kW=max(known) if len(known) == 2 else None,
                heat_loss_kW=loss,
                ua_kW_K=area * coefficient if area and coefficient else None,
                area_m2=area if is_real else None,
                co_current=results.text(1069) == "COCURRENT",
                curves=(self._table(sides[0]), self._table(sides[1])),
            )
        hot, cold = (self._composite([side for side in sides if sign * (side.heat or 0) > 0]) for sign in (-1, 1))
        return MultiStreamExchanger(
            name=block.name,
            type="multistream",
            inlets=inlets,
            outlets=outlets,
            heat_added_kW=heats,
            heat_loss_kW=loss,
            hot_composite=hot,
            cold_composite=cold,
        )

    def _table(self, side: _Side) -> Tabulated | None:
        """Aspen's curves can ignore the pressure drop, so their ends are moved to the streams' temperatures."""
        points = self._composite([side])
        supply, target = (self._streams[name].temperature_C for name in (side.inlet, side.outlet))
        return (
            None if not points or supply is None or target is None else Curve(points).with_ends(supply, target).points
        )

    def _composite(self, sides: Sequence[_Side]) -> Tabulated | None:
        """The T-Q points that these sides share, from their supply end. Aspen stores them from either end."""
        heat = sum(side.heat or 0.0 for side in sides)
        supplies = [t for side in sides if (t := self._streams[side.inlet].temperature_C) is not None]
        points = sorted(sides[0].points, key=lambda point: point[0]) if sides else []
        if (
            len(points) < 3
            or not supplies
            or not heat
            or not math.isclose(points[-1][0], abs(heat), rel_tol=_SAME_DUTY)
        ):
            return None
        curve, supply = Curve(((0.0, points[0][1]), *points[1:])), min(supplies) if heat > 0 else max(supplies)
        curve = curve.reversed() if abs(curve.supply - supply) > abs(curve.target - supply) else curve
        return curve.with_duty(abs(heat)).points

    def _compressor_train(self, block: Block) -> Iterator[Unit]:
        """Each stage is a compressor, a cooler, and a drum where something is drawn off after it."""
        stages, coolers = block.record("MCMP_PRF"), block.record("COOL_PRF")
        count = len(stages.numbers(_OUTLET_TEMPERATURE))
        feeds, products = (
            _by_stage(each, count, otherwise) for each, otherwise in ((block.entering, 1), (block.leaving, count))
        )
        if not (self._flowing(feeds[1]) and products[count]):
            return
        moles, flow, onward = Counter[str](), 0.0, list[str]()
        template = self._streams[self._flowing(feeds[1])[0]]
        for n in range(1, count + 1):
            for name in feeds[n]:
                moles, flow = moles + moles_in(self._streams[name], self._compounds), flow + self._flow(name)
            gas = template.model_copy(
                update={"mole_fractions": normalised(moles) or None, "mass_fractions": None, "mass_flow_kg_s": flow}
            )
            stage, cooler = f"{block.name} stage {n}", f"{block.name} cooler {n}"
            hot = self._inside(stage, gas, _at(stages, n, _OUTLET_TEMPERATURE), _at(stages, n, _PRESSURE), 1.0)
            yield Passive(name=stage, tag=block.name, type="compressor", inlets=(*onward, *feeds[n]), outlets=(hot,))
            if n == count and len(products[n]) == 1:
                cooled = products[n][0]
            else:
                state = (_at(coolers, n, number) for number in (143, 144, _VAPOUR_FRACTION))
                cooled = self._inside(f"{cooler} outlet", gas, *state)
            yield _heater(cooler, block.name, hot, cooled, _at(coolers, n, _DUTY) or 0.0)
            onward = [cooled]
            if products[n] and products[n] != onward:
                for name in products[n]:
                    moles, flow = (
                        moles - moles_in(self._streams[name], self._compounds),
                        max(flow - self._flow(name), 0.0),
                    )
                left = self._streams[cooled].model_copy(
                    update={"mole_fractions": normalised(moles) or None, "mass_flow_kg_s": flow}
                )
                onward = [self._inside(f"{cooler} vapour", left, left.temperature_C, left.pressure_bar, 1.0)] * (
                    n < count
                )
                yield Vessel(
                    name=f"{block.name} drum {n}",
                    tag=block.name,
                    type="drum",
                    inlets=(cooled,),
                    outlets=(*onward, *products[n]),
                )

    def _inside(
        self, name: str, like: MaterialStream, temperature: float | None, pressure: float | None, vapour: float | None
    ) -> str:
        """Adds a stream with the flow and the composition of another."""
        self._streams[name] = MaterialStream(
            name=name,
            temperature_C=in_range(temperature),
            pressure_bar=positive(pressure),
            vapour_fraction=fraction(vapour),
            mass_flow_kg_s=like.mass_flow_kg_s,
            mole_fractions=like.mole_fractions,
            package=like.package,
        )
        return name

    def _before_decanting(self, block: Block, outlets: Sequence[str]) -> tuple[str, list[Unit]]:
        """The one stream that leaves a heated side, and the drum that parts its free water from it, if any."""
        flowing = self._flowing(outlets) or outlets[:1]
        if len(flowing) == 1:
            return flowing[0], []
        name = f"{flowing[0]} with {flowing[1]}"
        self._streams[name] = together(name, [self._streams[each] for each in flowing], self._compounds)
        return name, [
            Vessel(name=f"{block.name} decanter {flowing[1]}", type="drum", inlets=(name,), outlets=tuple(flowing))
        ]

    def _flowing(self, names: Iterable[str]) -> Sequence[str]:
        return [name for name in names if self._flow(name)]

    def _flow(self, name: str) -> float:
        return self._streams[name].mass_flow_kg_s or 0.0

    def _lost(self, side: _Side) -> float:
        return self._flow(side.inlet) - self._flow(side.outlet)


class _Side(NamedTuple):
    inlet: str
    outlet: str
    heat: float | None
    """The kW that it gains."""
    points: list[Point]
    """Aspen's T-Q curve for it, or for all the streams of its kind."""


def _heatx_sides(block: Block) -> Iterator[_Side]:
    streams, duty = block.record("HTX_STRM"), block.record("HTX_RES").number(944)
    for sign, inlet, outlet, curve in ((-1, 162, 163, "HOT_TQCU"), (1, 167, 168, "COLD_TQC")):
        points = _points(block.record(curve, optional=True), 7001)
        yield _Side(block.stream(streams.text(inlet)), block.stream(streams.text(outlet)), duty and sign * duty, points)


def _mheatx_sides(block: Block) -> Iterator[_Side]:
    zones = block.record("MHTX_ZON", optional=True)
    for inlet, side in block.record("MHTX_RES").by("STREAMID").items():
        heat = side.number(_DUTY)
        yield _Side(
            block.stream(inlet), block.stream(side.text(181)), heat, _points(zones, 49 if (heat or 0) > 0 else 45)
        )


def _points(record: Record, temperature: int) -> list[Point]:
    pairs = zip(record.numbers(_HEAT_SO_FAR), map(in_range, record.numbers(temperature)), strict=False)
    return [(abs(heat), t) for heat, t in pairs if heat is not None and t is not None]


def _heater(
    name: str, tag: str | None, inlet: str, outlet: str, heat: float | None, curve: Tabulated | None = None
) -> Heater:
    """Aspen has one block for both, so its duty says which it is."""
    kind: Literal["heater", "cooler"] = "cooler" if heat and heat < 0 else "heater"
    return Heater(
        name=name, tag=tag, type=kind, inlets=(inlet,), outlets=(outlet,), duty_kW=heat and abs(heat), curve=curve
    )


def _vessel(block: Block, kind: Literal["drum", "reactor"]) -> Vessel:
    heat = block.record("RES_Q").number(_DUTY)
    return Vessel(name=block.name, type=kind, inlets=block.inlets, outlets=block.outlets, heat_added_kW=heat)


def _cooled_reactor(block: Block) -> list[Unit]:
    """The second stream through an RPlug is its coolant, which takes what the reactor gives."""
    reactor = _vessel(block, "reactor").model_copy(update={"inlets": block.inlets[:1], "outlets": block.outlets[:1]})
    heat = reactor.heat_added_kW
    return [reactor, _heater(f"{block.name} coolant", block.name, block.inlets[1], block.outlets[1], heat and -heat)]


def _by_stage(connections: Iterable[Connection], count: int, otherwise: int) -> dict[int, list[str]]:
    found: dict[int, list[str]] = defaultdict(list)
    for each in (each for each in connections if each.kind == "MATERIAL"):
        found[each.stage if each.stage and 0 < each.stage <= count else otherwise].append(each.stream)
    return found


def _at(profile: Record, stage: int, number: int) -> float | None:
    return next(iter(profile.numbers(number)[stage - 1 : stage]), None)
