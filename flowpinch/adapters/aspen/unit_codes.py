"""Aspen's units. A value is stored in the user's own, with one number for the quantity and one for the unit.

Only codes that were met in real files, and checked there against a balance or a report, are known.
"""

from __future__ import annotations

from flowpinch.model.errors import InputError
from flowpinch.model.record import KG_IN_A_LB, KJ_IN_A_BTU, M_IN_A_FT, ZERO_CELSIUS

AREA, MASS_FLOW, MOLE_FLOW, HEAT_FLOW, COEFFICIENT, PRESSURE, TEMPERATURE, ENERGY_PRICE, MOLAR_ENTHALPY = (
    1,
    10,
    11,
    13,
    16,
    20,
    22,
    30,
    39,
)
"""Aspen's numbers for the quantities."""
KJ_IN_A_CALORIE = 4.1868e-3
"""That of the International Table."""
_HOUR, _DAY, _YEAR = 3600.0, 86400.0, 365.25 * 86400.0
"""In seconds."""
_BAR_IN_A_PSI, _BAR_IN_AN_ATM = 0.0689475729317, 1.01325
"""By definition."""
_MOL_IN_A_NORMAL_M3 = 44.615
"""Of an ideal gas at 0 °C and 1 atm."""
_LEAST_ABSOLUTE = 0.05
"""The ambient pressure is no smaller in any absolute unit. In the largest, the MPa, it is 0.1."""
_BAR_GAUGE = 15
"""The code of the one gauge pressure that is known."""

_FACTORS: dict[int, tuple[str, dict[int, float]]] = {
    AREA: ("area", {1: 1.0, 2: M_IN_A_FT**2, 3: 1.0}),
    MASS_FLOW: (
        "mass flow",
        {1: 1.0, 2: KG_IN_A_LB / _HOUR, 3: 1 / _HOUR, 8: 1e3 / _HOUR, 13: 1e3 / _DAY, 14: 1e3 / _YEAR, 15: 1 / 60},
    ),
    MOLE_FLOW: (
        "mole flow",
        {1: 1e3, 2: 1e3 * KG_IN_A_LB / _HOUR, 3: 1e3 / _HOUR, 5: 1e6 * _MOL_IN_A_NORMAL_M3 / _HOUR, 17: 1 / _HOUR},
    ),
    HEAT_FLOW: (
        "heat flow",
        {
            1: 1e-3,
            2: KJ_IN_A_BTU / _HOUR,
            3: KJ_IN_A_CALORIE,
            5: 1e6 / _HOUR,
            6: 1e3 * KJ_IN_A_CALORIE / _HOUR,
            14: 1.0,
            15: 1e3,
            18: 1e9 * KJ_IN_A_CALORIE / _HOUR,
            22: 1 / _HOUR,
        },
    ),
    COEFFICIENT: (
        "heat transfer coefficient",
        {
            1: 1e-3,
            2: 1.8 * KJ_IN_A_BTU / _HOUR / M_IN_A_FT**2,
            3: 1e4 * KJ_IN_A_CALORIE,
            5: 1e3 * KJ_IN_A_CALORIE / _HOUR,
        },
    ),
    PRESSURE: (
        "pressure",
        {1: 1e-5, 2: _BAR_IN_A_PSI, 3: _BAR_IN_AN_ATM, 5: 1.0, 10: 0.01, _BAR_GAUGE: 1.0, 19: 1e-5, 37: 1.0},
    ),
    TEMPERATURE: ("temperature", {1: 1.0, 2: 1 / 1.8, 4: 1.0}),
    ENERGY_PRICE: ("energy price", {3: _HOUR / KJ_IN_A_CALORIE}),
    MOLAR_ENTHALPY: (
        "molar enthalpy",
        {
            1: 1e-6,
            2: KJ_IN_A_BTU / KG_IN_A_LB / 1e3,
            3: KJ_IN_A_CALORIE,
            4: 1e3 * KJ_IN_A_CALORIE,
            10: 1e-3,
            11: 1e3,
            18: 1.0,
        },
    ),
}
"""By quantity and then by code, to m², kg/s, mol/s, kW, kW/(m² K), bar, °C, money for a kWh, and kJ/mol."""


class UnknownUnitError(InputError):
    def __init__(self, place: str, quantity: int, code: str) -> None:
        self.unit = (
            f"{_FACTORS[quantity][0]} in a unit that flowpinch does not know, Aspen's code <{quantity}> <{code[:9]}>"
        )
        super().__init__(
            f"{place} gives its {self.unit}. Choose a built-in unit set such as SI or METCBAR under Setup, run the "
            "simulation and save it."
        )


class UnitCodes:
    """The file gives its ambient pressure twice, in Pa and in the user's unit, which shows what that unit is."""

    def __init__(self, ambient_Pa: float | None = None, as_shown: tuple[float, str] | None = None) -> None:
        ambient = ambient_Pa / 1e5 if ambient_Pa else _BAR_IN_AN_ATM
        self._factors = {
            (quantity, str(code)): f for quantity, (_, codes) in _FACTORS.items() for code, f in codes.items()
        }
        self._offsets = {
            (TEMPERATURE, "1"): -ZERO_CELSIUS,
            (TEMPERATURE, "2"): -32 / 1.8,
            (PRESSURE, str(_BAR_GAUGE)): ambient,
        }
        # A gauge unit shows the ambient pressure as about zero, which says nothing of its size.
        if ambient_Pa and as_shown and as_shown[0] > _LEAST_ABSOLUTE:
            self._factors.setdefault((PRESSURE, as_shown[1]), ambient / as_shown[0])

    def converted(self, value: float, quantity: int, code: str, place: str) -> float:
        """A quantity that flowpinch has no use for stays as it is stored.

        >>> round(UnitCodes().converted(212.0, TEMPERATURE, "2", "E1"), 9)
        100.0
        """
        if quantity not in _FACTORS:
            return value
        if (factor := self._factors.get((quantity, code))) is None:
            raise UnknownUnitError(place, quantity, code)
        return value * factor + self._offsets.get((quantity, code), 0.0)
