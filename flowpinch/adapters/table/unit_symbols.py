"""Units as they stand in headings: in any case, and run together, as in KJ/KGK.

pint can't tell MW from mw or split kgK, and it takes longer to load than a table does to read.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from functools import lru_cache
from typing import Literal, NamedTuple

from flowpinch.model.record import KG_IN_A_LB, KJ_IN_A_BTU, M_IN_A_FT, ZERO_CELSIUS

QuantityKind = Literal[
    "temperature", "duty", "cp", "flow", "specific-heat", "latent-heat", "film", "area", "time", "number",
    "per-heat", "per-year",
]  # fmt: skip

_BTU, _KCAL, _POUND, _HOUR = KJ_IN_A_BTU, 4.1868, KG_IN_A_LB, 3600.0
"""In kJ, kJ, kg and s. The Btu and the calorie are those of the International Table."""
_SIZES: dict[str, dict[str, float]] = {
    "P": {"w": 1e-3, "kw": 1, "mw": 1e3, "gw": 1e6, "kwth": 1, "mwth": 1e3, "watt": 1e-3, "watts": 1e-3}
    | {"kilowatt": 1, "kilowatts": 1, "megawatt": 1e3, "megawatts": 1e3},
    "E": {"j": 1e-3, "kj": 1, "mj": 1e3, "gj": 1e6, "btu": _BTU, "kbtu": 1e3 * _BTU, "mmbtu": 1e6 * _BTU}
    | {"cal": _KCAL / 1e3, "kcal": _KCAL, "mcal": 1e3 * _KCAL, "gcal": 1e6 * _KCAL, "mmkcal": 1e6 * _KCAL}
    | {"kwh": _HOUR, "mwh": 1e3 * _HOUR},
    "t": {"s": 1, "sec": 1, "min": 60, "h": _HOUR, "hr": _HOUR, "hour": _HOUR, "d": 24 * _HOUR, "day": 24 * _HOUR},
    "M": {"g": 1e-3, "kg": 1, "t": 1e3, "te": 1e3, "tonne": 1e3, "tonnes": 1e3, "klb": 1e3 * _POUND}
    | dict.fromkeys(("lb", "lbs", "lbm"), _POUND),
    "N": {"mol": 1e-3, "kmol": 1, "kgmol": 1, "kgmole": 1, "lbmol": _POUND, "lbmole": _POUND},
    "T": {"k": 1, "c": 1, "f": 5 / 9, "r": 5 / 9},
    "L": {"m": 1, "ft": M_IN_A_FT},
    "y": {"y": 1, "yr": 1, "year": 1, "a": 1, "annum": 1},
}
"""Sizes in kJ (E), s (t), kg (M), kmol (N), K (T) and m (L). P is E/t, and y is a year of running."""
_ATOMS = {name: (base, size) for base, sizes in _SIZES.items() for name, size in sizes.items()}
_ATOM = re.compile(rf" *({'|'.join(sorted(_ATOMS, key=len, reverse=True))})(-?[12])? *")
_QUANTITIES: dict[str, QuantityKind] = {
    "T1": "temperature",
    "E1 t-1": "duty",
    "E1 T-1 t-1": "cp",
    "M1 t-1": "flow",
    "N1 t-1": "flow",
    "E1 M-1 T-1": "specific-heat",
    "E1 N-1 T-1": "specific-heat",
    "E1 M-1": "latent-heat",
    "E1 N-1": "latent-heat",
    "E1 L-2 T-1 t-1": "film",
    "L2": "area",
    "E-1": "per-heat",
    "E-1 t1": "per-year",
    "E-1 t1 y-1": "per-year",
}
_FOR_A_BATCH: dict[str, QuantityKind] = {"E1": "duty", "E1 T-1": "cp"}
_IN_LATIN = {
    "\u043a\u0433": "kg", "\u0432\u0442": "w", "\u0434\u0436": "j", "\u043a\u0430\u043b": "cal", "\u0447": "h",
    "\u043a": "k", "\u043c": "m", "\u0433": "g", "\u0442": "t", "/\u0441": "/s", "\u0441": "c",
    "千瓦": "kw", "兆瓦": "mw", "摄氏度": "c", "度": "c",
}  # fmt: skip
"""Russian's symbols and Chinese words, in the order in which to replace them. Its second and its Celsius look alike."""
_RESPELLINGS = (
    *_IN_LATIN.items(),
    (r"celsius|centigrade", "c"),
    (r"fahrenheit", "f"),
    (r"kelvins?", "k"),
    (r"rankine", "r"),
    (r"deg(?:rees?)?|â?[°◦∘]|(?<![a-z])o(?= ?[cfk]\b)|(?<=[g2])o(?=[cfk]\b)|[δ∆]|^in ", " "),
    (r"^k (?=[jw]\b)", "k"),
    (r"\bper\b", "/"),
    (r"\bsq\.? ?(m|ft)", r"\g<1>2"),
    (r"\*\*|\^", ""),
    (r"[()\[\]{}*·⋅∙.,_×]|-(?![12])", " "),
)
_MULTIPLIER = re.compile(r"[x×*]? ?(?:10 ?(?:\^|\*\*)(\d)|1e\+?0?(\d)|1(000|000000)) *")
_ZEROS = {"c": 0.0, "k": ZERO_CELSIUS, "f": 32.0, "r": 491.67}
"""What each scale reads at 0 °C."""


class UnitSymbol(NamedTuple):
    quantity: QuantityKind
    size: float
    """In °C, kW, kg and kmol."""
    written: str
    zero: float = 0.0
    """The reading at 0 °C."""
    molar: bool = False
    degree: float = 1.0
    """The size of the degree in it."""
    for_a_batch: bool = False
    """It is an amount of heat, such as kWh, and has yet to be divided by its seconds."""

    def __call__(self, value: float) -> float:
        converted = (value - self.zero) * self.size
        # 328.15 K is 55 °C, not a hair under, or a stream would not meet the next.
        return round(converted, 10) if self.zero else converted


@lru_cache(maxsize=4096)
def unit_of(written: str) -> UnitSymbol | None:
    """
    >>> [unit_of(text)[:2] for text in ("MJ/hour", "W m-2 K-1", "KJ/KG°C")]
    [('duty', 0.2777777777777778), ('film', 0.001), ('specific-heat', 1.0)]
    """
    if len(written) > 40:
        return None
    text = re.sub("10([³⁶])", r"10^\1", written.replace("º", "°").replace("˚", "°"))
    text = unicodedata.normalize("NFKC", text).casefold().replace("−", "-").strip("()[] ")
    size, degree = 1.0, 1.0
    if multiplier := _MULTIPLIER.match(text):
        size, text = 10.0 ** int(multiplier[1] or multiplier[2] or len(multiplier[3])), text[multiplier.end() :]
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    powers: Counter[str] = Counter()
    for index, part in enumerate(text.split("/")):
        if _ATOM.sub("", part).strip():
            return None
        for name, exponent in _ATOM.findall(part):
            base, atom = _ATOMS[name]
            power = int(exponent or 1) * (-1 if index else 1)
            size *= atom**power
            degree = atom if base == "T" else degree
            powers.update({"E": power, "t": -power} if base == "P" else {base: power})
    dimensions = " ".join(f"{base}{power}" for base, power in sorted(powers.items()) if power)
    quantity = _QUANTITIES.get(dimensions) or _FOR_A_BATCH.get(dimensions)
    if quantity is None or (quantity == "temperature" and (multiplier or text.strip() not in _ZEROS)):
        return None
    zero = _ZEROS.get(text.strip(), 0.0)
    return UnitSymbol(quantity, size, written.strip(), zero, bool(powers["N"]), degree, dimensions in _FOR_A_BATCH)


def hours_in(written: str) -> float | None:
    """The size of a unit of time. One for each year is the same.

    >>> hours_in("min"), hours_in("days/yr"), hours_in("hh:mm"), hours_in("kW")
    (0.016666666666666666, 24.0, 1.0, None)
    """
    name = re.sub(r" ?(/|per) ?(a|y|yr|year)$", "", written.strip("()[] ").lower())
    name = {"hh:mm": "h", "minute": "min", "minutes": "min"}.get(name, name)
    seconds = _SIZES["t"].get(name) or _SIZES["t"].get(name.removesuffix("s"))
    return seconds and seconds / _HOUR


def price_unit_of(written: str) -> UnitSymbol | None:
    """Any currency will do, as it is never converted."""
    priced = re.fullmatch(
        r"(?i)(k?)(?:us ?|eur|gbp|usd|[$€£¥]|rm|chf|cad|aud|nzd|inr|cny|sek){0,2} ?(?:/|per )?(.+)", written
    )
    if not priced or not priced.start(2) or priced.start(2) == priced.end(1) or "/" in written[-1]:
        return None
    divided = re.search(r"/|per |-1|⁻¹", written)
    unit = unit_of(priced[2] if re.search("-1|⁻¹", written) else f"/{priced[2]}") if divided else None
    if unit is None or unit.quantity not in ("per-heat", "per-year"):
        return None
    return unit._replace(size=unit.size * (1e3 if priced[1] else 1), written=written)


def unit_for(quantity: str, written: str) -> UnitSymbol | None:
    """None unless it is a unit of that quantity. A latent heat or an enthalpy may be for the whole flow."""
    if quantity == "price":
        return price_unit_of(written.strip("()[] "))
    if quantity == "time":
        return UnitSymbol("time", hours, written) if (hours := hours_in(written)) else None
    if quantity == "number":
        return UnitSymbol("number", 1.0, "")
    unit = unit_of(written)
    return (
        unit if unit and (unit.quantity == quantity or (quantity, unit.quantity) == ("latent-heat", "duty")) else None
    )
