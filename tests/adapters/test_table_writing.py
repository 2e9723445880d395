import io

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from flowpinch.adapters.input_file import InputFile
from flowpinch.adapters.reading import read_content
from flowpinch.adapters.table.writer import as_csv, as_openpinch, as_xlsx
from flowpinch.model.curve import Curve, direction
from flowpinch.model.problem import Problem, Stream, Utility
from flowpinch.pinch.targets import find_targets

ODD_NAMES = ["=1+1", "'=1", "+A", "-40 brine", "@x", "#N/A", "007", "1,5", 'a "b"; c', "Total", "steam", "加热器"]
ODD_NAMES += ["Tin", "hot", "DTmin 5", "MW", "-", "_x0041_", "hot utility"]
WRITERS = [lambda problem: as_csv(problem).encode(), as_xlsx]


def read_back(data):
    return read_content(InputFile(data, "plant"))


@st.composite
def problems(draw):
    streams = []
    for name in draw(st.lists(st.sampled_from(ODD_NAMES), min_size=1, max_size=5, unique=True)):
        kind = draw(st.sampled_from(["hot", "cold"]))
        points = [(0.0, draw(st.integers(0, 4000)) / 8)]
        pieces = st.tuples(st.sampled_from([0, 1.125, 1234, 5e6]), st.sampled_from([0, 0.125, 40])).filter(any)
        for heat, change in draw(st.lists(pieces, min_size=1, max_size=4).filter(lambda ps: any(p[0] for p in ps))):
            points.append((points[-1][0] + heat, points[-1][1] + direction(kind) * change))
        extras = (draw(st.sampled_from([None, *values])) for values in ([0, 2.5], [0.125, 60], ["=A", "out"]))
        streams.append(Stream(name, kind, Curve(tuple(points)), None, *extras))
    utilities = [Utility("HP", "hot", 600, 600, 120, 5, 0), Utility("LP", "both", 140, 139), Utility("x", "cold", 5, 9)]
    chosen = draw(st.lists(st.sampled_from(utilities), unique=True))
    return Problem("plant", tuple(streams), draw(st.sampled_from([0, 1.125, 10])), tuple(chosen))


@pytest.mark.parametrize("write", WRITERS, ids=["csv", "xlsx"])
@seed(6)
@settings(max_examples=60, deadline=None, database=None)
@given(problem=problems())
def test_a_written_table_reads_back_as_the_same_problem(write, problem):
    again = read_back(write(problem))
    assert again == problem
    assert all(finding.level == "info" for finding in again.findings)


def test_a_name_is_never_a_formula():
    problem = Problem("plant", (Stream("=1+1", "hot", Curve.straight(90, 40, 5)),))
    assert as_csv(problem).startswith("\ufeffMinimum approach (K),10,")
    assert as_csv(problem).endswith("\r\n'=1+1,hot,90,40,5\r\n")
    cell = load_workbook(io.BytesIO(as_xlsx(problem)))["Streams"]["A4"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_in_the_openpinch_layout_a_condenser_still_reaches_its_reboiler():
    condenser = Stream("top", "hot", Curve(((0, 130), (10, 120), (510, 120))))
    problem = Problem("plant", (condenser, Stream("bottom", "cold", Curve.straight(100, 100, 600))), dt_min=20)
    data = as_openpinch(problem)
    rows = list(load_workbook(io.BytesIO(data))["Stream Data"].values)
    assert rows[0] == ("Process Zone", "Stream", "TS", "TT", "ΔH", "ΔTcont", "HTC")
    assert rows[3] == ("Process", "top", 120.001, 120, 500, 10, 1)
    assert load_workbook(io.BytesIO(data))["Utility Data"].max_row == 3, "OpenPinch refuses a sheet with fewer rows."
    again = read_back(data)
    assert {stream.zone for stream in again.streams} == {"Process"}
    assert (len(again.streams), again.dt_min) == (2, 20)
    assert find_targets(again.streams, again.dt_min).hot_utility == pytest.approx(600 - 510)
