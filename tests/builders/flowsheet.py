"""Small flowsheets, built in a few lines.

sheet = Sheet()
sheet.feed("crude", 20, cp=10)
sheet.heater("H-1", "crude", "hot crude", 120)
analysis = sheet.analyse(dt_min=10)

A feed with a `cp`, in kW/K, has enthalpies and no composition, so its curves are straight and can be checked by hand.
"""

import json
import tempfile
from pathlib import Path

import flowpinch

WATER = {"water": 1}


class Sheet:
    def __init__(self, **top_level):
        self.streams = {}
        self.units = []
        self.top_level = top_level

    def stream(self, name, temperature=None, **keys):
        self.streams[name] = {"name": name, **({} if temperature is None else {"temperature_C": temperature}), **keys}
        return name

    def feed(self, name, temperature, cp, **keys):
        """A heat capacity of 1 kJ/(kg K) makes the flow equal to `cp`, and the enthalpy to the temperature."""
        return self.stream(name, temperature, mass_flow_kg_s=cp, enthalpy_kJ_kg=temperature, **keys)

    def water(self, name, temperature, flow=1.0, pressure=1.01325, **keys):
        return self.stream(name, temperature, mass_flow_kg_s=flow, pressure_bar=pressure, mole_fractions=WATER, **keys)

    def unit(self, kind, name, inlets, outlets, **keys):
        self.units.append({"name": name, "type": kind, "inlets": list(inlets), "outlets": list(outlets), **keys})
        return self.units[-1]

    def onward(self, inlet, outlet, temperature, **keys):
        """The stream that `inlet` becomes at another temperature."""
        if "enthalpy_kJ_kg" in self.streams[inlet]:
            keys = {"mass_flow_kg_s": self.streams[inlet]["mass_flow_kg_s"], "enthalpy_kJ_kg": temperature} | keys
        return self.stream(outlet, temperature, **keys)

    def through(self, kind, name, inlet, outlet, temperature, **keys):
        """Any unit with one way through it. `keys` describe the outlet."""
        return self.unit(kind, name, [inlet], [self.onward(inlet, outlet, temperature, **keys)])

    def heater(self, *arguments, **keys):
        return self.through("heater", *arguments, **keys)

    def cooler(self, *arguments, **keys):
        return self.through("cooler", *arguments, **keys)

    def exchanger(self, name, first, second, **keys):
        """Each side is (inlet, outlet, outlet temperature). The outlet may be a stream that is already there."""
        outlets = [side[1] if side[1] in self.streams else self.onward(*side) for side in (first, second)]
        return self.unit("exchanger", name, [first[0], second[0]], outlets, **keys)

    def multistream(self, name, *sides, **keys):
        """Each side is as an exchanger's."""
        outlets = [side[1] if side[1] in self.streams else self.onward(*side) for side in sides]
        return self.unit("multistream", name, [side[0] for side in sides], outlets, **keys)

    def splitter(self, name, inlet, **shares):
        whole = self.streams[inlet]
        for outlet, share in shares.items():
            self.onward(inlet, outlet, whole["temperature_C"], mass_flow_kg_s=share * whole["mass_flow_kg_s"])
        return self.unit("splitter", name, [inlet], shares)

    def mixer(self, name, inlets, outlet):
        """For feeds with a `cp`."""
        parts = [self.streams[inlet] for inlet in inlets]
        cp = sum(part["mass_flow_kg_s"] for part in parts)
        self.feed(outlet, sum(part["mass_flow_kg_s"] * part["temperature_C"] for part in parts) / cp, cp)
        return self.unit("mixer", name, inlets, [outlet])

    def hot(self, name, supply, target, cp):
        """A stream with a cooler of its own, tagged after it."""
        self.cooler(f"{name} cooler", self.feed(name, supply, cp), f"{name} out", target)

    def cold(self, name, supply, target, cp):
        self.heater(f"{name} heater", self.feed(name, supply, cp), f"{name} out", target)

    def link(self, *units):
        self.top_level.setdefault("energy_links", []).append({"ports": [{"unit": unit} for unit in units]})

    def save(self, path):
        document = {"format": "flowpinch-flowsheet/1", "streams": list(self.streams.values()), "units": self.units}
        Path(path).write_text(json.dumps(document | self.top_level), encoding="utf-8")
        return path

    def analyse(self, dt_min=10, **options):
        """A study can be given as a dictionary."""
        with tempfile.TemporaryDirectory() as folder:
            return flowpinch.analyse(self.save(Path(folder) / "plant.json"), dt_min, **options)


def ends(analysis):
    """Each stream's supply and target temperatures and duty, rounded for comparing."""
    return sorted(tuple(round(x, 6) for x in (s.supply, s.target, s.duty)) for s in analysis.streams)


def penalties(analysis):
    return {(penalty.unit, penalty.rule): round(penalty.heat, 6) for penalty in analysis.existing.penalties}


def findings(analysis, code):
    return [finding for finding in analysis.findings if finding.code == code]


def with_a_pinch_at_100(sheet):
    """Large streams that fix the pinch at 105 °C hot and 95 °C cold, and need 10,000 kW of heating."""
    sheet.cold("big cold", 95, 195, cp=100)
    sheet.hot("big hot", 105, 5, cp=100)
    return sheet
