"""Designs and retrofit projects as JSON."""

from __future__ import annotations

from flowpinch.adapters.problem_json import network_document, stream_document
from flowpinch.model.designs import Designed
from flowpinch.model.projects import Project, Proposed
from flowpinch.model.rating import Rating
from flowpinch.model.result import Result
from flowpinch.report.instructions import Instructions
from flowpinch.report.result_json import Json, heading


def design(found: Designed, result: Result) -> Json:
    return {
        **heading("flowpinch-design/1", result),
        "objective": found.objective,
        **found.rating.row(),
        "streams": list(map(stream_document, found.problem.streams)),
        **_network(found.rating),
        "hot_utility_target_kW": found.heating_target,
        "units_target": found.units_target,
        "evolution": [step.row() | {"network": network_document(step.rating.network)} for step in found.evolution],
        "search": found.search and found.search.row(),
        "findings": found.findings.rows(),
    }


def retrofit(found: Proposed, result: Result) -> Json:
    pinch = found.network_pinch
    return {
        **heading("flowpinch-retrofit/1", result),
        "emat_K": found.emat,
        "streams": list(map(stream_document, result.as_built.streams)),
        "existing": {
            "hot_utility_kW": found.existing.hot_utility,
            "cold_utility_kW": found.existing.cold_utility,
            **_network(found.existing),
        },
        "hot_utility_target_kW": found.heating_target,
        "loops": [list(loop) for loop in found.loops],
        "paths": [list(path) for path in found.paths],
        "network_pinch": {"heating_saved_kW": pinch.heating_saved, "exchangers": list(pinch.exchangers)},
        "projects": [_project(project, found.existing) for project in found.projects],
        "redesign": found.redesign and _project(found.redesign, found.existing),
        "findings": found.findings.rows(),
    }


def _project(project: Project, today: Rating) -> Json:
    words = Instructions(project, today)
    return {
        **project.row(),
        "title": words.title(),
        "instructions": words.steps(),
        "changes": [vars(change).copy() for change in project.changes],
        "rework": project.exchangers.rows(),
        **_network(project.rating),
    }


def _network(rating: Rating) -> Json:
    return {
        "network": network_document(rating.network),
        "exchangers": rating.exchangers.rows(),
        "utilities": rating.loads.rows(),
    }
