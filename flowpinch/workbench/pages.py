"""The workbench as HTML, in the parts that its script puts together."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from functools import cache
from importlib import resources

from flowpinch.adapters.examples import EXAMPLES
from flowpinch.adapters.source import MAX_BYTES, too_large
from flowpinch.comparison.worth import Standing
from flowpinch.model.quantities import ROUGH, kelvins, kilowatts, kilowatts_of_power
from flowpinch.model.table import Json
from flowpinch.model.wording import money
from flowpinch.report import page
from flowpinch.report.display import Display
from flowpinch.report.figures import catalogue
from flowpinch.report.figures.view import View, Window
from flowpinch.report.outline import About
from flowpinch.result import Result
from flowpinch.workbench.bench import Bench
from flowpinch.workbench.jobs import OFFERS
from flowpinch.workbench.views import TABS, Views, to_mend

_UNITS = {"si": "°C, kW", "kelvin": "K, MW", "us": "°F, MMBtu/h"}


class Pages:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._count = bench, 0
        self._shown: object = None
        self._views: Views | None = None

    @property
    def revision(self) -> int:
        """It counts up whenever the tabs would show something else."""
        self._catch_up()
        return self._count

    @property
    def views(self) -> Views | None:
        """None while there is no answer to show."""
        self._catch_up()
        return self._views

    @property
    def display(self) -> Display:
        result = self._bench.review and self._bench.review.result
        return Display.of(self._bench.units, result.largest_duty if result else None)

    def shell(self) -> str:
        return self._html("shell.html", most_bytes=MAX_BYTES, too_large=str(too_large("It")))

    def status(self) -> Json:
        """What stays in view on every tab. The page asks for it twice a second."""
        review, views = self._bench.review, self.views
        figures = list(_figures(views.result)) if views else []
        return {
            "revision": self.revision,
            "title": self.display.text(f"{review.plant.source.name} - flowpinch" if review else "flowpinch"),
            "plant": review and review.plant.source.name,
            "units": self._bench.units,
            "bar": self._html("bar.html", figures=figures, grade=views and views.parts.headline.grade, units=_UNITS),
            "effect": self.display.text(review.effect) if review else "",
            "notices": self._html("notices.html"),
            "runs": self._html("runs.html", offers=OFFERS),
        }

    def tab(self, name: str) -> Json:
        review, views = self._bench.review, self.views
        if review is None:
            return self._marked(self._html("welcome.html", examples=EXAMPLES))
        parts = TABS.get(name, Views.verdict)(views) if views else to_mend(review, self._bench.units)
        html = self._html("tab.html", parts=list(parts))
        everything = views.inspector.everything() if views else []
        return self._marked(html, tabs=views and self._html("tabs.html", tabs=TABS, everything=everything))

    def panel(self, chosen: About, key: str) -> Json:
        if (views := self.views) is None:
            return self._marked("")
        panel, marks = views.inspector.panel(chosen, key), views.parts.draw.marks
        mark = (marks.stream if panel.about.family == "stream" else marks.unit)(panel.about.name)["data-is"]
        return self._marked(self._html("panel.html", panel=panel), name=panel.about.name, key=panel.key, mark=mark)

    def figure(self, name: str, window: Window | None) -> Json:
        if (views := self.views) is None or not views.result.streams:
            return self._marked("")
        view = View(views.result, self.display, views.parts.draw.marks, window)
        return self._marked(catalogue.CURVES[name](view, [views.result.snapshot]).inline())

    def _catch_up(self) -> None:
        bench, review = self._bench, self._bench.review
        ended = [job for job in review.jobs.values() if job.outcome] if review else []
        if (now := (review, review and review.changes, bench.unread, bench.units, ended)) != self._shown:
            self._views = Views(review, bench.units) if review and not review.faults else None
            self._shown, self._count = now, self._count + 1

    def _marked(self, html: str, **more: object) -> Json:
        names = self.views.parts.draw.marks.names if self.views else {}
        return {"revision": self.revision, "html": html, "names": names, **more}

    def _html(self, template: str, **values: object) -> str:
        state = {"bench": self._bench, "review": self._bench.review, "display": self.display}
        marks = self.views and self.views.parts.draw.marks
        helpers = {"marks": marks, "stands_alone": False, "as_json": json.dumps, "identity": _identity}
        return page.templates(__package__).get_template(template).render(state | helpers | values)


@cache
def asset(name: str) -> str:
    """The style sheet follows the report's."""
    own = resources.files(__package__).joinpath("assets", name).read_text(encoding="utf-8")
    return page.style_sheet() + own if name.endswith(".css") else own


def _figures(result: Result) -> Iterator[tuple[str, str, str]]:
    """Each is its title, its colour and its amount."""
    now, restricted = Standing.of(result), ", restricted" if result.restricted_targets else ""
    if now.firm_power is not None:
        yield "Firm saving of power", "", kilowatts_of_power(now.firm_power, ROUGH)
    if now.firm is not None and now.conditional is not None:
        yield "Firm saving", "", kilowatts(now.firm)
        yield "Conditional", "", kilowatts(now.conditional)
    if now.firm_money is not None and now.grade != "unreliable":
        yield "Firm, a year", "", money(now.firm_money, result.economics.currency)
    yield f"Heating target{restricted}", "hot", kilowatts(now.heating)
    yield f"Cooling target{restricted}", "cold", kilowatts(now.cooling)
    yield "Approach", "", kelvins(result.targets.dt_min)


def _identity(*of: object) -> str:
    """An id for a control that is the same each time that it is drawn, so that it keeps the focus."""
    return "c" + hashlib.sha256(ascii(of).encode()).hexdigest()[:10]
