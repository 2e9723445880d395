"""A plant as its people record it: a row of readings for each exchanger, which need be neither whole nor consistent."""

from __future__ import annotations

from dataclasses import field, replace

from flowpinch.model.curve import Curve, Kind
from flowpinch.model.findings import Finding
from flowpinch.model.immutable import immutable
from flowpinch.model.problem import DEFAULT_DT_MIN, Utility


@immutable
class ListedSide:
    """None for what the list does not give."""

    stream: str = ""
    """Empty where the list does not name it."""
    inlet: float | None = None
    outlet: float | None = None
    cp: float | None = None
    """kW/K."""
    flow: float | None = None
    """kg/s. With a specific heat it has given the CP."""
    duty: float | None = None
    """Where this side has a reading of its own, such as a steam meter."""
    film_coefficient: float | None = None
    shape: Curve | None = None
    """For an exchanger that is listed zone by zone."""
    is_utility: bool = False
    place: str = ""
    """Such as "tube side", to call it by if it has no name."""

    @property
    def curve(self) -> Curve | None:
        """Its temperatures against its share of the duty. It is straight unless it has a shape."""
        if self.inlet is None or self.outlet is None:
            return None
        if self.shape is None:
            return Curve.straight(self.inlet, self.outlet, 1.0)
        low, high = sorted((self.inlet, self.outlet))
        within = Curve(tuple((heat, min(max(t, low), high)) for heat, t in self.shape.points))
        return within.with_ends(self.inlet, self.outlet).with_duty(1.0)

    @property
    def span(self) -> float | None:
        """K."""
        return None if self.inlet is None or self.outlet is None else abs(self.outlet - self.inlet)


@immutable
class ListedExchanger:
    tag: str
    hot: ListedSide
    cold: ListedSide
    duty: float | None = None
    area: float | None = None
    design_coefficient: float | None = None
    """Overall, in kW/(m² K)."""
    correction: float = 1.0
    """F, by which its shells fall short of counter-current flow."""
    place: str = field(default="", compare=False)
    """In its file."""

    def side(self, kind: Kind) -> ListedSide:
        return self.hot if kind == "hot" else self.cold

    def with_side(self, kind: Kind, side: ListedSide) -> ListedExchanger:
        return replace(self, hot=side) if kind == "hot" else replace(self, cold=side)

    @property
    def likely_duty(self) -> float | None:
        """In kW, by the first of its own readings that give one."""
        sides = self.hot, self.cold
        sensible = (side.cp * side.span for side in sides if side.cp and side.span)
        return next(filter(None, (self.duty, *(side.duty for side in sides), *sensible)), None)


@immutable
class ExchangerList:
    name: str
    exchangers: tuple[ListedExchanger, ...]
    """Each has a tag of its own."""
    dt_min: float = DEFAULT_DT_MIN
    utilities: tuple[Utility, ...] = ()
    findings: tuple[Finding, ...] = field(default=(), compare=False)
