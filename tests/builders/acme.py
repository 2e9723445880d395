"""A toy simulator, for the adapter in the manual. Its one fluid has a curve that can be worked out by hand.

The liquid takes 4 kJ/(kg K) from 0 °C, boiling takes 2000 kJ/kg, and the vapour takes 2 kJ/(kg K). It boils at 100 °C
at 1 bar, and 20 K higher for each doubling of the pressure.
"""

import copy
import math
from typing import NamedTuple


def boiling_point(bar):
    return 100 + 20 * math.log2(bar)


class Stream:
    def __init__(self, name, kg_s, celsius, bar=1.0):
        self.name, self.kg_s, self.composition = name, kg_s, {"acmeol": 1.0}
        boils = boiling_point(bar)
        self.flash(bar, 4 * celsius if celsius <= boils else 4 * boils + 2000 + 2 * (celsius - boils))

    def copy(self):
        return copy.copy(self)

    def flash(self, bar, kJ_kg):
        if kJ_kg < 0:
            raise ValueError("frozen")
        boils = boiling_point(bar)
        self.bar, self.kJ_kg, self.quality = bar, kJ_kg, min(max((kJ_kg - 4 * boils) / 2000, 0), 1)
        self.celsius = min(kJ_kg / 4, boils) + max(kJ_kg - 4 * boils - 2000, 0) / 2


class Heater(NamedTuple):
    tag: str
    inlet: Stream
    outlet: Stream


class Plant:
    __module__ = "acme"

    def __init__(self, *duties):
        """Each is a tag, kg/s, a supply and a target in °C, and perhaps a pressure."""
        self.solved = True
        self.heaters = [
            Heater(tag, Stream(f"{tag} in", flow, supply, *bar), Stream(f"{tag} out", flow, target, *bar))
            for tag, flow, supply, target, *bar in duties
        ]
        self.streams = [stream for unit in self.heaters for stream in unit[1:]]
