"""Benzene from toluene: C7H8 + H2 → C6H6 + CH4, in an adiabatic reactor with a large excess of hydrogen.

The reactor's feed is fixed and the fresh feeds make up what the recycles lack, so no loop needs converging.
"""

from __future__ import annotations

import numpy as np

from flowsheets.drawing import Grid, drawn
from flowsheets.simulator import entries, packages
from flowsheets.simulator.column import Design, distil
from flowsheets.simulator.compounds import Json, compound
from flowsheets.simulator.entries import exchanger, heater_or_cooler, unit
from flowsheets.simulator.streams import carrying, mixed, remainder, stream

_COMPOUNDS = "hydrogen", "methane", "benzene", "toluene"
_REACTOR_FEED_MOL_S = np.array([240.0, 262.0, 4.4, 48.0])
_REACTED_MOL_S = 35.0 * np.array([-1, 1, 1, -1])
_IS_GAS = np.array([1, 1, 0, 0])
_PURGED = 0.12
_COLUMN = Design(stages=26, feed_stage=13, top_bar=1.2, bottom_bar=1.5, reflux_ratio=1.4, distillate_mol_s=34.8)

_GRID: Grid = {
    "toluene": (0, 2), "M-101": (1, 2), "liquid feed": (2, 2), "P-101": (3, 2), "pumped feed": (4, 2),
    "M-102": (5, 2), "cold feed": (6, 2), "E-101": (7, 2), "preheated feed": (8, 2), "M-103": (9, 2),
    "hydrogen": (9, 0.5), "furnace feed": (10, 2), "F-101": (11, 2), "reactor feed": (12, 2), "R-101": (13, 2),
    "effluent": (10, 3.25), "warm effluent": (7, 3.75), "E-102": (7, 5), "cooling water": (8.5, 4.25),
    "cooling water return": (8.5, 5.75), "cold effluent": (7, 6.25), "D-101": (7, 7.5), "flash gas": (6, 7.5),
    "S-101": (5, 7.5), "purge": (3.5, 7.5), "loop gas": (5, 6.25), "K-101": (5, 5), "recycle gas": (5, 3.5),
    "flash liquid": (7, 9), "V-101": (8, 9), "let-down liquid": (9, 9), "D-102": (10, 9), "fuel gas": (10, 7.5),
    "crude benzene": (11, 9), "E-103": (12, 9), "column feed": (13, 9), "T-101": (14, 9), "distillate": (15, 7.5),
    "E-104": (16, 7.5), "benzene": (17, 7.5), "recycle toluene": (1, 10.5),
}  # fmt: skip


def flowsheet() -> Json:
    process, water = packages.peng_robinson("process", _COMPOUNDS), packages.steam_tables("water")

    reactor_feed = stream("reactor feed", process, _REACTOR_FEED_MOL_S, 35.0, celsius=620)
    effluent = stream("effluent", process, reactor_feed.flows + _REACTED_MOL_S, 34.0, enthalpy=reactor_feed.enthalpy)
    cold_effluent = effluent.at("cold effluent", 33.0, celsius=40)
    flash_gas, flash_liquid = cold_effluent.flashed("flash gas", "flash liquid")
    purge, loop_gas = flash_gas.share("purge", _PURGED), flash_gas.share("loop gas", 1 - _PURGED)
    recycle_gas = loop_gas.compressed("recycle gas", 37.0)

    let_down = flash_liquid.heated("let-down liquid", 2.0, 0.0)
    fuel_gas = stream("fuel gas", process, let_down.flows * _IS_GAS, 2.0, celsius=let_down.celsius)
    crude = remainder("crude benzene", let_down, fuel_gas, 2.0)
    column_feed = crude.at("column feed", 1.7, celsius=95)
    column = distil(column_feed, _COLUMN, "distillate", "recycle toluene")
    benzene = column.distillate.at("benzene", 1.1, celsius=40)

    lacking = reactor_feed.flows - recycle_gas.flows - column.bottoms.flows
    toluene = stream("toluene", process, lacking * (1 - _IS_GAS), _COLUMN.bottom_bar, celsius=25)
    hydrogen = stream("hydrogen", process, lacking * _IS_GAS, 36.5, celsius=30)
    liquid_feed = mixed("liquid feed", toluene, column.bottoms)
    pumped_feed = liquid_feed.pumped("pumped feed", 37.0)
    cold_feed = mixed("cold feed", pumped_feed, recycle_gas)
    preheated = cold_feed.at("preheated feed", 36.5, celsius=580)
    furnace_feed = mixed("furnace feed", preheated, hydrogen)

    warm_effluent = effluent.heated("warm effluent", 33.5, cold_feed.enthalpy - preheated.enthalpy)
    supply = stream("cooling water", water, [1.0], 4.0, celsius=25)
    returned = supply.at("cooling water return", 3.5, celsius=35)
    cooling_water = carrying(warm_effluent.enthalpy - cold_effluent.enthalpy, supply, returned)

    units = [
        unit("mixer", "M-101", [toluene, column.bottoms], [liquid_feed]),
        unit("pump", "P-101", [liquid_feed], [pumped_feed]),
        unit("mixer", "M-102", [pumped_feed, recycle_gas], [cold_feed]),
        exchanger("E-101", (effluent, warm_effluent), (cold_feed, preheated), u_kW_m2K=0.3),
        unit("mixer", "M-103", [preheated, hydrogen], [furnace_feed]),
        heater_or_cooler("F-101", furnace_feed, reactor_feed),
        unit("reactor", "R-101", [reactor_feed], [effluent]),
        exchanger("E-102", (warm_effluent, cold_effluent), cooling_water, u_kW_m2K=0.45),
        unit("drum", "D-101", [cold_effluent], [flash_gas, flash_liquid]),
        unit("splitter", "S-101", [flash_gas], [loop_gas, purge]),
        unit("compressor", "K-101", [loop_gas], [recycle_gas]),
        unit("valve", "V-101", [flash_liquid], [let_down]),
        unit("separator", "D-102", [let_down], [fuel_gas, crude]),
        heater_or_cooler("E-103", crude, column_feed),
        entries.column("T-101", column),
        heater_or_cooler("E-104", column.distillate, benzene),
    ]
    heading = {
        "name": "Benzene plant",
        "compounds": [compound(name) for name in (*process.compounds, *water.compounds)],
        "packages": [
            {"name": process.name, "model": "peng-robinson", "interactions": []},
            {"name": water.name, "model": "steam-tables"},
        ],
    }
    return drawn(heading | entries.streams_and_units(units), _GRID)
