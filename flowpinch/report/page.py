"""Any outline as one HTML file that needs nothing else, or as a fragment for a notebook."""

from __future__ import annotations

from functools import cache
from importlib import resources

import jinja2
from jinja2.runtime import Context
from markupsafe import Markup

from flowpinch.model.quantities import joined
from flowpinch.report.display import Display
from flowpinch.report.figures import svg
from flowpinch.report.outline import HOW_TO_ANSWER, MOST_GROUNDS, Medium, Outline

_MOST_ROWS = 500
"""A browser lays out that many at once with no delay, and nobody reads more."""


def page(outline: Outline, units: str) -> str:
    style, script = Markup(style_sheet()), Markup(_asset("page.js"))
    return _render("page.html", outline, units, style=style, script=script, stands_alone=False)


def fragment(outline: Outline, units: str = "si") -> str:
    """With no script and no style sheet, which would reach into the rest of a notebook."""
    return _render("notebook.html", outline, units, stands_alone=True)


def style_sheet() -> str:
    return _asset("page.css") + svg.style_sheet()


def _render(template: str, outline: Outline, units: str, **extra: object) -> str:
    display = Display.of(units, outline.largest_duty)
    return templates().get_template(template).render(outline=outline, display=display, marks=outline.marks, **extra)


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath("templates", name).read_text(encoding="utf-8")


@jinja2.pass_context
def _in_display_units(context: Context, value: object) -> object:
    return context["display"].text(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def templates(*packages: str) -> jinja2.Environment:
    """The report's own, and those of other packages that build on them."""
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(each) for each in (*packages, __package__)]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_in_display_units,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "PAGE": Medium.PAGE,
        "MOST_ROWS": _MOST_ROWS,
        "MOST_GROUNDS": MOST_GROUNDS,
        "HOW_TO_ANSWER": HOW_TO_ANSWER,
        "joined": joined,
    }
    return environment
