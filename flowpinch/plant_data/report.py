"""The adjusted readings, and the exchangers' coefficients, as parts of an outline."""

from __future__ import annotations

from collections.abc import Sequence

from flowpinch.model.quantities import TENTHS, THREE_FIGURES, WHOLE, Dimension
from flowpinch.plant_data.results import NOTICEABLE, Measured, Performance, Reading
from flowpinch.report.display import DisplayUnit, Measure, Per
from flowpinch.report.outline import RATIO, About, Blocks, Column, Medium, Paragraph, Row, Tabulation, a_year

_MOST_READINGS = 6
"""Of each kind, on the terminal. They are those that move most."""
_PERCENT = DisplayUnit("%")
_TABLES: dict[Measured, tuple[str, Measure]] = {
    "temperature": ("Temperatures", Dimension.TEMPERATURE),
    "flow": ("Flows", Dimension.MASS_FLOW),
    "specific_heat": ("Specific heats", Per(Dimension.SPECIFIC_ENTHALPY, Dimension.DIFFERENCE)),
    "cp": ("Heat capacity flows", Per(Dimension.HEAT, Dimension.DIFFERENCE)),
    "duty": ("Duties", Dimension.HEAT),
}


def adjustments(readings: Sequence[Reading]) -> Blocks:
    """Nothing, for figures that balance as they stand."""
    if all(abs(each.deviations) <= NOTICEABLE for each in readings):
        return
    for quantity, (title, measure) in _TABLES.items():
        is_absolute = quantity == "temperature"
        columns = (
            Column("Of"),
            Column("Read", measure),
            Column("Reconciled", measure),
            Column("Change", Dimension.DIFFERENCE if is_absolute else _PERCENT, TENTHS),
            Column("Deviations", RATIO, TENTHS),
            Column("Note"),
        )
        rows = [
            Row(
                (
                    *(each.instrument, each.measured, each.reconciled),
                    each.adjustment if is_absolute else 100 * each.adjustment / each.measured,
                    each.deviations,
                    None if each.status == "reconciled" else each.status,
                ),
                About("unit", each.tag),
                weight=abs(each.deviations),
                is_bold=each.status == "left out",
                shown_from=_medium(each),
            )
            for each in readings
            if each.quantity == quantity
        ]
        yield Tabulation(f"{title}, reconciled", columns, rows, _MOST_READINGS, "that move less")


def _medium(reading: Reading) -> Medium:
    if reading.status == "unchecked":
        return Medium.WORKBOOK
    return Medium.PAGE if (reading.quantity, reading.status) == ("specific_heat", "reconciled") else Medium.TERMINAL


def fouling(performances: Sequence[Performance], currency: str) -> Blocks:
    can_be_cleaned = any(each.heating_saved is not None for each in performances)
    designed = Medium.TERMINAL if any(each.design for each in performances) else Medium.WORKBOOK
    columns = (
        Column("Exchanger"),
        Column("Area", Dimension.AREA, shown_from=Medium.PAGE),
        Column("Working U", Dimension.FILM_COEFFICIENT, THREE_FIGURES),
        Column("Design U", Dimension.FILM_COEFFICIENT, THREE_FIGURES, designed),
        Column("Of design", _PERCENT, WHOLE, designed),
        Column("Heating saved", Dimension.HEAT, THREE_FIGURES, designed),
        Column("Saving", a_year(currency), shown_from=designed),
    )
    rows = [
        Row(
            (
                e.tag,
                e.area,
                e.working,
                e.design,
                e.design and 100 * e.working / e.design,
                e.heating_saved,
                e.saving.cost,
            ),
            About("unit", e.tag),
            weight=e.saving.cost or 0.0,
            rank=(-(e.saving.cost or e.heating_saved or 0.0),),
        )
        for e in performances
    ]
    title = "Coefficients, and what cleaning would save" if can_be_cleaned else "Coefficients"
    yield Tabulation(title, columns, rows, 12, "that would save less")
    if can_be_cleaned:
        words = (
            "Each saving is for that unit alone, back at its design coefficient, after the others have answered. They "
            "do not add up, and they shrink as it fouls again."
        )
        yield Paragraph([words], "aside")
