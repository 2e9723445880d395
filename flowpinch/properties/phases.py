"""What every property model offers. Inside this package the units are K, Pa and J/mol."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import wraps
from operator import mul, sub
from typing import Literal, ParamSpec, Protocol, TypeVar

PhaseKind = Literal["vapour", "liquid"]
Vector = Sequence[float]

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")

GAS_CONSTANT = 8.314462618
"""J/(mol K), exact in the SI."""


class PropertyError(Exception):
    """A model lacks data, or finds no answer. The message completes the sentence "It could not be used, as ..."."""

    @property
    def cause(self) -> str:
        """The message, with any quantities that it carries."""
        cause: str = self.args[0]
        return cause


FAILURES = (PropertyError, ArithmeticError)
"""How a model fails: it says so, or its numbers overflow. Any other error is a bug, and shows."""


def broke_down(error: Exception) -> PropertyError:
    return PropertyError(f"the calculation broke down ({error})")


def may_refuse(call: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    """For a function that only calls a property library. Those refuse a state beyond their range with an error."""

    @wraps(call)
    def refusing(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Answer:
        try:
            return call(*arguments, **named)
        except Exception as error:
            from fluids.numerics import NotBoundedError, UnconvergedError

            if isinstance(error, ValueError | NotBoundedError | UnconvergedError):
                raise broke_down(error) from error
            raise

    return refusing


def check_temperature(kelvin: float) -> None:
    """A search beside a cryogen's boiling point can step past absolute zero."""
    if kelvin <= 0:
        raise PropertyError("a search for its state went below absolute zero")


class Conditions(Protocol):
    """A model at one temperature and pressure, with all that does not depend on composition worked out."""

    def ln_volatilities(self) -> Vector:
        """A first guess at ln(y/x)."""

    def ln_fugacity_coefficients(self, kind: PhaseKind, fractions: Vector) -> Vector: ...

    def enthalpy(self, kind: PhaseKind, fractions: Vector) -> float: ...

    def has_one_state(self, fractions: Vector) -> bool:
        """Whether this composition is the same fluid as a vapour and as a liquid."""

    def lone_phase(self, fractions: Vector) -> PhaseKind:
        """What to call a fluid whose vapour and liquid can't be told apart."""


class Model(Protocol):
    liquid_can_split: bool

    def at(self, temperature: float, pressure: float) -> Conditions: ...


def weighted(fractions: Vector, values: Vector) -> float:
    return sum(map(mul, fractions, values), 0.0)


def largest_gap(values: Vector, others: Vector) -> float:
    gap: float = max(map(abs, map(sub, values, others)))
    return gap


def normalised(amounts: Vector) -> list[float]:
    total = sum(amounts)
    return [amount / total for amount in amounts]
