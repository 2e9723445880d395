"""An invented crude preheat train, rated by ε-NTU and then read through noisy instruments, as a list of exchangers."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from typing import NamedTuple

HEADINGS = (
    "Exchanger,Hot stream,Hot flow (t/h),Hot Cp (kJ/kgK),Hot in (°C),Hot out (°C),"
    "Cold stream,Cold flow (t/h),Cold Cp (kJ/kgK),Cold in (°C),Cold out (°C),Area (m²),Design U (W/m²K)"
)


class Product(NamedTuple):
    flow: float
    """t/h."""
    specific_heat: float
    supply: float
    target: float
    cooler: str


class Match(NamedTuple):
    hot: str
    share: float
    """Of the crude."""
    specific_heat: float
    """Of the crude."""
    area: float
    design: float
    """W/(m² K)."""
    cleanliness: float


PRODUCTS = {
    "Kerosene": Product(54, 2.3, 205, 50, "C-201"),
    "Top pumparound": Product(250, 2.3, 150, 85, "C-202"),
    "Diesel": Product(72, 2.45, 275, 55, "C-203"),
    "Mid pumparound": Product(230, 2.55, 255, 185, "C-204"),
    "Residue": Product(150, 2.5, 345, 100, "C-205"),
}
MATCHES = {
    "E-101": Match("Kerosene", 1.0, 2.0, 90, 330, 0.95),
    "E-102": Match("Top pumparound", 1.0, 2.05, 330, 380, 0.9),
    "E-103": Match("Residue", 1.0, 2.2, 210, 260, 0.8),
    "E-104": Match("Diesel", 0.4, 2.35, 150, 320, 0.85),
    "E-105": Match("Mid pumparound", 0.6, 2.35, 260, 360, 0.9),
    "E-106": Match("Residue", 1.0, 2.55, 620, 290, 0.55),
}
INLETS = {
    "E-101": ("Kerosene", "Crude"),
    "E-102": ("Top pumparound", "E-101 cold"),
    "E-103": ("E-106 hot", "E-102 cold"),
    "E-104": ("Diesel", "E-103 cold"),
    "E-105": ("Mid pumparound", "E-103 cold"),
    "E-106": ("Residue", "Mixed"),
}
"""The points at which each match's hot and cold side enter."""
CRUDE_T_H, FURNACE_OUTLET_C, IN_THE_FURNACE_KJ_KG_K = 360, 355, 2.95
NOISE_K, NOISE_OF_A_FLOW = 0.6, 0.015


def temperatures(throughput: float, crude_supply: float) -> dict[str, float]:
    """By the point at which each is read."""
    at = {name: product.supply for name, product in PRODUCTS.items()} | {"Crude": crude_supply, "E-106 hot": 250.0}

    def rate(tag: str, hot_inlet: float, cold_inlet: float) -> None:
        match, product = MATCHES[tag], PRODUCTS[MATCHES[tag].hot]
        hot = throughput * product.flow / 3.6 * product.specific_heat
        cold = throughput * CRUDE_T_H * match.share / 3.6 * match.specific_heat
        least, ratio = min(hot, cold), min(hot, cold) / max(hot, cold)
        decay = math.exp(-match.area * match.design * match.cleanliness / 1e3 / least * (1 - ratio))
        duty = (1 - decay) / (1 - ratio * decay) * least * (hot_inlet - cold_inlet)
        at[f"{tag} hot"], at[f"{tag} cold"] = hot_inlet - duty / hot, cold_inlet + duty / cold

    for _ in range(100):
        for tag, (hot, cold) in INLETS.items():
            if cold == "Mixed":
                at[cold] = sum(MATCHES[each].share * at[f"{each} cold"] for each in ("E-104", "E-105"))
            rate(tag, at[hot], at[cold])
    return at | {f"{name} end": product.target for name, product in PRODUCTS.items()} | {"Furnace": FURNACE_OUTLET_C}


def survey(seed: int, throughput: float = 1.0, crude_supply: float = 25.0, **faults: float) -> Iterator[str]:
    """Its rows. `faults` are the K by which some thermocouples read high."""
    noise = random.Random(seed)
    read = {
        point: f"{value + noise.gauss(0, NOISE_K) + faults.get(point, 0):.1f}"
        for point, value in temperatures(throughput, crude_supply).items()
    }
    flows = {name: product.flow for name, product in PRODUCTS.items()}
    flows |= {str(share): CRUDE_T_H * share for share in (1.0, 0.4, 0.6)}
    metered = {name: f"{throughput * flow * noise.gauss(1, NOISE_OF_A_FLOW):.1f}" for name, flow in flows.items()}
    for tag, match in MATCHES.items():
        hot, cold = INLETS[tag]
        yield (
            f"{tag},{match.hot},{metered[match.hot]},{PRODUCTS[match.hot].specific_heat},{read[hot]},"
            f"{read[f'{tag} hot']},Crude,{metered[str(match.share)]},{match.specific_heat},{read[cold]},"
            f"{read[f'{tag} cold']},{match.area},{match.design}"
        )
    yield f"F-101,Fuel gas,,,,,Crude,{metered['1.0']},{IN_THE_FURNACE_KJ_KG_K},{read['E-106 cold']},{read['Furnace']},,"
    for name, product in PRODUCTS.items():
        last = min(tag for tag, match in MATCHES.items() if match.hot == name)
        ends = f"{read[f'{last} hot']},{read[f'{name} end']}"
        yield f"{product.cooler},{name},{metered[name]},{product.specific_heat},{ends},Cooling water,,,25,35,,"


def tables() -> dict[str, str]:
    """By the name of each file."""
    seasons = {"Summer,5000": survey(2, 0.85, 32), "Winter,3400": survey(3, 1.1, 20)}
    year = (f"{season},{row}" for season, rows in seasons.items() for row in rows)
    lists = {
        "crude-train.csv": [HEADINGS, *survey(1, **{"E-102 cold": 14})],
        "crude-train-seasons.csv": [f"Season,Hours,{HEADINGS}", *year],
    }
    return {name: "\n".join(["Minimum approach (K),20", "", *rows, ""]) for name, rows in lists.items()}
