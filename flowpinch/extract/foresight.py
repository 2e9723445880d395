"""Curves that another study of the same plant may need, drawn while its simulator is still there to flash them."""

from __future__ import annotations

from contextlib import suppress

from flowpinch.extract.extraction import Extraction
from flowpinch.extract.junctions import Junctions
from flowpinch.extract.off_design import modelled_leg
from flowpinch.extract.undoing import MixerUndoer
from flowpinch.model.study import Study
from flowpinch.properties.phases import PropertyError

_FURTHER_K = 30.0
"""How much further than the simulation a soft target is foreseen to take a stream."""


def draw_ahead(built: Extraction, study: Study) -> None:
    """Undo every mixer, whatever the pinch, and take every product and every duty's outlet past its temperature."""
    undoer, flowsheet = MixerUndoer(built, study), built.flowsheet
    for junction in Junctions(built, (), {}).all():
        with suppress(PropertyError):
            undoer.options(junction)
    products = [name for name in flowsheet.source_of if name not in flowsheet.destination_of]
    for stream in built.plant.flowing(dict.fromkeys([*products, *(d.outlet for d in built.duties if d.outlet)])):
        if stream.name in flowsheet.flash_tables and (own := stream.temperature_C) is not None:
            for temperature in (study.ambient, own - _FURTHER_K, own + _FURTHER_K):
                with suppress(PropertyError):
                    modelled_leg(stream, stream.brought_to(stream.pressure_bar, temperature), built.plant)
