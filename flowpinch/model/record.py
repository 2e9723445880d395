"""The base of every value that users write in a file."""

from __future__ import annotations

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

ZERO_CELSIUS = 273.15
"""K, by definition."""
KJ_IN_A_BTU, KG_IN_A_LB, M_IN_A_FT = 1.05505585262, 0.45359237, 0.3048
"""Exact by definition. The Btu is that of the International Table."""
HOTTEST_C = 1e5
"""Far beyond any plant, and low enough that the cascade's ticks stay exact."""
LARGEST = 1e15
"""Of any other number in a file. Sums and products of such numbers can't overflow."""

Name = Annotated[str, Field(min_length=1)]
Celsius = Annotated[float, Field(gt=-ZERO_CELSIUS, le=HOTTEST_C)]
Signed = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]
Positive = Annotated[float, Field(gt=0, le=LARGEST)]
NonNegative = Annotated[float, Field(ge=0, le=LARGEST)]
Fraction = Annotated[float, Field(ge=0, le=1)]


class Record(BaseModel):
    """Immutable, with no unknown keys and no NaN."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )
