import tomllib
from pathlib import Path

import pytest

from flowpinch.adapters import study_file
from flowpinch.model.decisions import decisions_in
from flowpinch.model.study import Study
from flowpinch.report.decisions import in_words, subject_of
from flowpinch.report.display import Display
from tests.builders.problem import analysed, stream

STORED = Path(__file__).parents[1] / "stored"
STREAMS = [stream("gas", 150, 50, 1000), stream("feed", 40, 160, 1200)]


def listed(text, units="si"):
    taken = decisions_in(Study.model_validate(tomllib.loads(text)))
    return [(subject_of(each), Display.of(units, None).text(in_words(each)), each.reason) for each in taken]


def test_a_stored_study_with_reasons_opens_whole_and_each_decision_has_its_own():
    assert listed((STORED / "study-1-reasons.toml").read_text("utf-8"), "us") == [
        ("Minimum approach", "27 °F", "As in the tender."),
        ("gas", "It may end at 104 to 194 °F", "The tank is rated for it."),
        ("M-1", "The mixer stays", "It is a quench."),
        ("live steam", "Raised from water at 77.0 °F", "We make it here."),
        ("Utilities", "The study's own: LP and water", "LP: This year's tariff."),
        ("Costs", "hours = 7,000", "One long shutdown."),
        ("C-1", "Cooled in stages, each by the mildest level", "It is three shells."),
        ("Forbidden match", "gas with feed", "A leak would be unsafe."),
        ("Forbidden match", "oil with any stream", None),
    ]


@pytest.mark.parametrize("path", sorted(STORED.glob("study-*.toml")), ids=lambda path: path.name)
def test_every_decision_of_any_stored_study_can_be_said(path):
    study, faults, *_ = study_file.read(path)
    assert not faults and all(subject_of(each) and in_words(each) for each in decisions_in(study))


def test_what_init_writes_out_of_the_defaults_is_no_decision():
    assert listed('tolerance = 1.0\nmixing = "auto"\nambient = 20.0\n[duties]\n[costs]\n') == []


def test_a_reason_alone_records_that_something_was_looked_at():
    assert listed('duties."H-1".reason = "Checked on site."') == [("H-1", "Left as it is", "Checked on site.")]


def test_a_report_lists_no_decision_that_the_user_did_not_take(tmp_path):
    analysed(STREAMS, None, dt_min_K=15).write_report(tmp_path / "report.html")
    assert 'id="decisions"' not in (tmp_path / "report.html").read_text("utf-8")
