"""What to know of retrofit projects before choosing one."""

from __future__ import annotations

from collections.abc import Iterator

from flowpinch.model.figures import kilowatts
from flowpinch.model.findings import Finding
from flowpinch.model.projects import Proposed
from flowpinch.model.result import Result

_NOTICEABLE = 1e-3


def findings_on(found: Proposed, result: Result) -> Iterator[Finding]:
    if not found.existing.units:
        yield Finding("no-projects", "info", "retrofit", "No process stream is heated or cooled, so none can be saved.")
        return
    now = found.existing.hot_utility
    if not found.projects:
        at_target = now - found.heating_target <= _NOTICEABLE * now
        reason = (
            "The plant already meets the heating target of its streams as built."
            if at_target
            else "No four changes that the study allows would save money."
        )
        yield Finding("no-projects", "info", "retrofit", reason)
    elif all(each.net_saving is not None and each.net_saving < 0 for each in found.projects):
        yield Finding("none-pays", "warning", "retrofit", "No project saves enough to repay its capital.")
    if any(each.net_saving is None for each in found.projects):
        message = "Some have no cost, as a unit's area or its utility's price is not known. They are ranked last."
        yield Finding("not-costed", "warning", "retrofit", message)
    penalties = result.existing.penalties if result.existing else ()
    beyond = [each for each in penalties if each.rule in ("mixing", "soft-data") and each.heat > 0]
    if result.revisions and (heat := sum(each.heat for each in beyond)) > _NOTICEABLE * now:
        message = f"Projects change exchangers only. Changing the process here is worth up to {kilowatts(heat)} more."
        yield Finding("beyond-exchangers", "info", ", ".join(dict.fromkeys(each.unit for each in beyond)), message)
    for unit in found.existing.exchangers:
        if unit.exchanger.area and unit.exchanger.area != unit.installed_area:
            message = "Its stated area is under a fifth of the computed one, so the computed one is used."
            yield Finding("area-doubtful", "warning", unit.name, message)
