"""A file, or the streams that were extracted from it, in another format."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace

from flowpinch.adapters import flowsheet_json, problem_json
from flowpinch.adapters.input_file import InputFile
from flowpinch.adapters.reading import ReadOptions, read_file
from flowpinch.adapters.source import FilePath
from flowpinch.economics.terms import terms_for
from flowpinch.model.errors import InputError
from flowpinch.model.exchanger_list import ExchangerList
from flowpinch.model.flowsheet import Flowsheet
from flowpinch.model.problem import Problem
from flowpinch.model.quantities import kilowatts, say
from flowpinch.model.study import Study
from flowpinch.pinch.targets import find_targets
from flowpinch.result import Result

_NOTICEABLE = 0.005
"""Of all the heat that the cold streams take."""


def flowsheet_text(path: FilePath, read: ReadOptions | None = None) -> str:
    """The flowsheet as it was read."""
    subject = read_file(path, read)
    if not isinstance(subject, Flowsheet):
        fault = "it holds stream data but no flowsheet. Use --to problem, or give a simulator's file."
        raise InputError(fault, file=os.fspath(path))
    return flowsheet_json.write(subject)


def problem_text(result: Result) -> str:
    """The extracted streams, with the existing network where it still fits them."""
    return problem_json.write(result.problem)


def csv_text(result: Result) -> str:
    from flowpinch.adapters.table.writer import as_csv

    return as_csv(_for_a_table(result))


def xlsx_bytes(result: Result, *, for_openpinch: bool = False) -> bytes:
    from flowpinch.adapters.table.writer import as_openpinch, as_xlsx

    return (as_openpinch if for_openpinch else as_xlsx)(_for_a_table(result))


def lost_in_a_table(result: Result, *, for_openpinch: bool = False) -> Iterator[str]:
    """A sentence for each thing that the table does not say as the study does."""
    problem = _for_a_table(result)
    if result.as_built.network or problem.costs:
        yield "A table holds no existing network or cost law. --to problem keeps them."
    if any(utility.ambient is not None for utility in problem.utilities):
        yield "Flue gas is written as a plain hot utility, so its stack loss is not priced."
    if for_openpinch and any(a == b for stream in problem.streams for _, a, b in stream.segments.segments()):
        yield "OpenPinch's layout has no latent heat, so each latent segment glides by 0.001 K."
    if for_openpinch and any(stream.film_coefficient is None for stream in problem.streams):
        yield "OpenPinch needs film coefficients, so 1 kW/m²K stands where there is none."


def exchanger_list(result: Result) -> ExchangerList:
    from flowpinch.plant_data.template import as_a_list

    listed = as_a_list(result.as_built, result.appraisal.services, result.appraisal.assumed)
    if not listed.exchangers:
        raise InputError("it has no exchangers to list. Use --to csv for its streams.", file=result.source.name)
    design = {each.tag: each.design_coefficient for each in result.listed.exchangers} if result.listed else {}
    return replace(
        listed, exchangers=tuple(replace(e, design_coefficient=design.get(e.tag)) for e in listed.exchangers)
    )


def lost_in_a_list(result: Result, listed: ExchangerList) -> Iterator[str]:
    """The list is read back as a user's would be, to see how far it stands for the plant."""
    from flowpinch.adapters.table.reader import read_table
    from flowpinch.adapters.table.writer import as_csv
    from flowpinch.plant_data.plant import listed_plant

    if result.verdict and (grade := result.verdict.grade) != "sound":
        yield f"The plant is graded {grade}, but a list keeps no findings, so it may read as sound. Settle them first."
    if result.doubts and not result.listed:
        yield "A list has no reactors or cycles, so heat that is conditional here will count as firm there."
    try:
        content = read_table(InputFile(as_csv(listed).encode(), listed.name))
        assert isinstance(content, ExchangerList)
        streams = listed_plant(content, Study()).problem.streams
    except InputError as error:
        yield f"It can't be read back as it stands, for {error.faults[0]}"
        return
    own, other = result.targets.hot_utility, find_targets(streams, listed.dt_min).hot_utility
    if abs(other - own) > _NOTICEABLE * (own + result.targets.heat_recovery):
        yield say(
            "It reads back to a heating target of {}, not {}, as it has straight lines, no losses, and every "
            "mixer as built.",
            kilowatts(other),
            kilowatts(own),
        )


def _for_a_table(result: Result) -> Problem:
    """With the utilities that the study or the file states, and none that is assumed."""
    if not result.streams:
        raise InputError("there are no streams, so there is no table to write.", file=result.source.name)
    return replace(result.problem, utilities=terms_for(result.problem, result.study).stated)
