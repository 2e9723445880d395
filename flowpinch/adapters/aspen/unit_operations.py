"""Each block as the units of a flowsheet. One that holds several pieces of equipment becomes several, under its tag."""

from __future__ import annotations

from typing import Literal

from flowpinch.adapters.aspen import columns, compressors, exchangers
from flowpinch.adapters.aspen.blocks import Block
from flowpinch.adapters.aspen.property_numbers import Property
from flowpinch.adapters.aspen.streams import Streams
from flowpinch.model.flowsheet import Passive, PassiveType, Unit, Vessel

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


def units_of(block: Block, streams: Streams) -> list[Unit]:
    """There are none for a block that only joins heat or work streams."""
    if not block.inlets and not block.outlets:
        return []
    match block.model:
        case "HEATER" | "HEATX" | "MHEATX" if sides := exchangers.sides_of(block, streams):
            return exchangers.exchanger(block, sides, streams)
        case "HEATER":
            # It has several feeds, and heats their mixture as a drum does.
            return [_vessel(block, "drum")]
        case "RPLUG" if len(block.inlets) == len(block.outlets) == 2:
            return _with_its_coolant(block)
        case model if model in _DRUMS | _REACTORS:
            return [_vessel(block, "drum" if model in _DRUMS else "reactor")]
        case "MCOMPR" if train := list(compressors.train(block, streams)):
            return train
        case "RADFRAC" | "EXTRACT":
            return [columns.rigorous(block, streams.compounds)]
        case "DSTWU" | "DISTL":
            return [columns.shortcut(block, streams)]
    return [_passive(block, streams)]


def _vessel(block: Block, kind: Literal["drum", "reactor"]) -> Vessel:
    heat = block.record("RES_Q").number(Property.DUTY)
    return Vessel(name=block.name, type=kind, inlets=block.inlets, outlets=block.outlets, heat_added_kW=heat)


def _with_its_coolant(block: Block) -> list[Unit]:
    """The second stream through an RPlug is its coolant, which takes what the reactor gives."""
    reactor = _vessel(block, "reactor").model_copy(update={"inlets": block.inlets[:1], "outlets": block.outlets[:1]})
    coolant = exchangers.Side(block.inlets[1], block.outlets[1], reactor.heat_added_kW and -reactor.heat_added_kW)
    return [reactor, exchangers.heater(f"{block.name} coolant", coolant, tag=block.name)]


def _passive(block: Block, streams: Streams) -> Passive:
    """Aspen's pump and compressor blocks are also its turbines."""
    kind = _PASSIVE.get(block.model, "unknown")
    if kind in ("pump", "compressor") and block.inlets and block.outlets:
        before, after = (streams[names[0]].pressure_bar for names in (block.inlets, block.outlets))
        kind = "expander" if before and after and after < before else kind
    description = f"{block.model} block" if kind == "unknown" else None
    return Passive(name=block.name, type=kind, inlets=block.inlets, outlets=block.outlets, description=description)
