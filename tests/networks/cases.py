"""Problems whose networks can be worked out by hand."""

from tests.builders.problem import analysed, network, stream, utility

KEMP = [
    stream("C1", 20, 135, 230),
    stream("H2", 170, 60, 330),
    stream("C3", 80, 140, 240),
    stream("H4", 150, 30, 180),
]
"""Kemp, Pinch Analysis and Process Integration, chapter 2: 20 kW of heating and 60 kW of cooling at 10 K."""

LAW = {"fixed": 10_000, "coefficient": 500, "exponent": 1, "annual_factor": 0.2}
STEAM_AND_WATER = [
    utility("steam", "hot", 250, price=200, h_kW_m2K=1),
    utility("water", "cold", 10, 20, price=10, h_kW_m2K=1),
]


def feed_train(study=None, utilities=STEAM_AND_WATER):
    """Each stream has 10 kW/K. The feed meets the hotter product first, so the cooler one stops it at 110 °C."""
    streams = [
        stream("hot product", 200, 150, 500, h_kW_m2K=1),
        stream("warm product", 120, 40, 800, h_kW_m2K=1),
        stream("feed", 30, 190, 1600, h_kW_m2K=1),
    ]
    units = [
        ("E1", "hot product", "feed", 400),
        ("E2", "warm product", "feed", 200),
        ("H", "steam", "feed", 1000),
        ("C1", "hot product", "water", 100),
        ("C2", "warm product", "water", 600),
    ]
    paths = {"hot product": ["E1", "C1"], "warm product": ["E2", "C2"], "feed": ["E1", "E2", "H"]}
    return analysed(streams, study=study, utilities=utilities, costs=LAW, network=network(units, **paths))


def matches(rating):
    return sorted((unit.exchanger.hot, unit.exchanger.cold, round(unit.duty, 3)) for unit in rating.exchangers)
