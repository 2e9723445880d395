import hashlib
import re
import struct
from functools import partial
from pathlib import Path

import pytest
import resvg_py
from lxml import etree, html

import flowpinch
from flowpinch.report.display import DisplayUnit
from flowpinch.report.figures.catalogue import png
from flowpinch.report.figures.plot import Axis, Plot
from flowpinch.report.figures.svg import Figure, text
from tests.builders.flowsheet import Sheet
from tests.builders.problem import analysed, stream

TWO_REACTORS = Path(__file__).parents[2] / "flowsheets" / "two-reactors.json"


@pytest.fixture(scope="module")
def plant():
    return flowpinch.analyse(TWO_REACTORS)


@pytest.fixture
def words_of(tmp_path):
    def words(analysis, section=None, **options):
        analysis.write_report(tmp_path / "report.html", **options)
        page = html.parse(tmp_path / "report.html").getroot()
        return " ".join(
            " ".join((page.get_element_by_id(section) if section else page.find(".//main")).itertext()).split()
        )

    return words


def test_the_answer_comes_first(plant, words_of):
    answer = words_of(plant, "answer")
    assert words_of(plant).startswith(answer)
    for words in (
        "firm saving is 240 kW (20%)",
        "960 kW",
        "1,200 kW now",
        "70.0 °C hot, 60.0 °C cold",
        "E-2 passes heat across",
    ):
        assert words in answer


def test_the_problem_table_is_the_textbooks(plant, words_of):
    # From 175 to 125 °C shifted, only the first hot stream runs: 50 K × 20 kW/K on top of the 960 kW.
    assert "960 hot utility 175.0 125.0 1,000 1,960" in words_of(plant, "problem-table")


def test_the_basis_names_the_file_and_the_version(plant, words_of):
    basis = words_of(plant, "basis")
    assert hashlib.sha256(TWO_REACTORS.read_bytes()).hexdigest() in basis
    assert flowpinch.__version__ in basis
    assert str(TWO_REACTORS.parent) not in basis


def test_us_units_leave_no_metric_figure(plant, words_of):
    words = words_of(plant, units="us")
    assert "3.276 MMBtu/h" in words and "158.0 °F hot" in words
    assert not re.findall(r"[\d.,]+ (?:kW|°C|K|m²)", words)


def test_an_error_is_put_above_the_figures(words_of):
    sheet = Sheet()
    sheet.cold("feed", 20, 120, cp=10)
    sheet.through("unknown", "X-1", "feed out", "product", 45)
    assert words_of(sheet.analyse()).startswith("Verdict: unreliable. Do not rely on these figures")


def test_a_flowsheet_with_no_duty_has_a_page(words_of):
    sheet = Sheet()
    sheet.through("pump", "P-1", sheet.feed("feed", 20, cp=1), "out", 20)
    assert "nothing to recover" in words_of(sheet.analyse())


@pytest.mark.parametrize(("duty", "shown"), [(0.002, "2 W"), (2e7, "20,000 MW")])
def test_tiny_and_huge_threshold_problems_are_readable(words_of, duty, shown):
    answer = words_of(analysed([stream("reboiler", 100, 100, duty, "cold")]), "answer")
    assert f"{shown} of heating" in answer


def test_every_figure_is_a_file_of_its_own(plant, tmp_path):
    names = plant.figure_names()
    assert {"composite", "shifted", "balanced", "grand", "flowsheet", "grid", "cost", "retrofit"} < set(names)
    for name in names:
        plant.write_figure(name, tmp_path / "figure.svg")
        assert etree.parse(tmp_path / "figure.svg").getroot().tag == "{http://www.w3.org/2000/svg}svg"


def test_a_figure_can_be_a_png(plant, tmp_path):
    plant.write_figure("grand", tmp_path / "grand.PNG")
    data = (tmp_path / "grand.PNG").read_bytes()
    assert data.startswith(b"\x89PNG") and struct.unpack(">I", data[16:20])[0] > 1000


def test_a_png_has_its_text_on_a_machine_with_no_fonts(monkeypatch):
    monkeypatch.setattr(resvg_py, "svg_to_bytes", partial(resvg_py.svg_to_bytes, skip_system_fonts=True))
    pictures = {png(Figure("", 90, 30, text(words, (5, 20)))) for words in ("", "−5 °C", "−6 °C", "Пар", "Газ")}
    assert len(pictures) == 5


@pytest.mark.parametrize(
    ("name", "file", "complaint"), [("grnd", "a.svg", '"grand"'), ("grand", "a.gif", ".svg or .png")]
)
def test_a_figure_that_cannot_be_written_says_why(plant, tmp_path, name, file, complaint):
    with pytest.raises(flowpinch.InputError, match=complaint):
        plant.write_figure(name, tmp_path / file)


def test_the_report_never_replaces_its_input(tmp_path):
    (copy := tmp_path / "plant.json").write_bytes(TWO_REACTORS.read_bytes())
    with pytest.raises(flowpinch.InputError, match="never changed"):
        flowpinch.analyse(copy).write_report(copy)


def test_a_notebook_shows_the_answer_and_two_curves_with_no_script(plant):
    shown = plant._repr_html_()
    assert "saving is 240 kW" in shown and shown.count("<svg") == 2 and "<script" not in shown


def test_a_trace_is_cut_where_it_leaves_the_plot():
    plot = Plot(Axis.over("x", DisplayUnit(""), [0, 100]), Axis.over("y", DisplayUnit(""), [0, 100]))
    assert plot.trace([(0, 0), (100, 200)], "hot") == plot.trace([(0, 0), (50, 100)], "hot")
