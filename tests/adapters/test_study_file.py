from pathlib import Path

import pytest

from flowpinch import InputError
from flowpinch.adapters import study_file

STORED = Path(__file__).parent.parent / "stored" / "study-1.toml"
HEAD = 'format = "flowpinch-study/1"\n'


def read(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "study.toml").write_bytes(text.encode(encoding))
    return study_file.read(path)


def test_a_stored_study_of_version_1_opens_whole():
    study, faults, *_ = study_file.read(STORED)
    assert not faults
    assert (study.dt_min, study.tolerance, study.mixing) == (pytest.approx(10), 0.5, "keep")
    assert study.duties["R-1"].effective_temperature == (250, 250)
    assert study.streams["feed"].pressure == pytest.approx((2, 5.01325))
    assert study.steam["live steam"].feed_water == 105


def test_a_stored_study_with_projects_and_machines_opens_whole():
    study, faults, *_ = study_file.read(STORED.with_name("study-1-projects.toml"))
    assert not faults
    assert (study.network.emat, study.exchangers["E-1"].fixed, study.site.cogeneration) == (
        pytest.approx(5),
        True,
        False,
    )
    assert (study.power.price.amount, study.heat_pump.carnot_share) == pytest.approx((0.09, 0.55))
    assert (*study.steam_turbine.exhaust, study.steam_turbine.power) == pytest.approx((12, 4.01325, 2000))
    assert study.site.steam_users["tracing"].flow == pytest.approx(4 * 0.45359237)


def test_a_stored_study_with_answers_to_the_verdict_opens_whole():
    study, faults, *_ = study_file.read(STORED.with_name("study-1-judgement.toml"))
    assert not faults
    assert (study.ambient, study.raise_steam_at, study.separate_cases) == (pytest.approx(25), 184, "T-1")
    reactor, reboiler, cooler = study.duties.values()
    assert (reactor.recoverable, reboiler.once_through, reboiler.confirmed) == (False, True, True)
    assert cooler.partners == ("H-1", "H-2")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_the_way_it_was_saved_changes_nothing(tmp_path, encoding, newline):
    text = STORED.read_text(encoding="utf-8").replace("\n", newline)
    assert read(tmp_path, text, encoding).study == study_file.read(STORED).study


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("dt_min =\xa010", "invisible"),
        ("```toml", "Remove"),
        ("dt_min = 10,5", "decimal point"),
        ("dt_min = 18 degF", "double quotes"),
        ("mixing = “keep”", "straight"),
    ],
)
def test_bad_syntax_names_the_line_and_the_remedy(tmp_path, line, remedy):
    with pytest.raises(InputError, match=f"study.toml: line 2.*{remedy}"):
        read(tmp_path, HEAD + line + "\n")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("dt_min = 5", "format is missing"),
        (HEAD + "dt_min = -5", "at least 0"),
        (HEAD + "dt_min = nan", "finite"),
        (HEAD + "dt_min = true", "can't be true"),
        (HEAD + "streams.a.film_coefficient = 500", '"500 W/m2K"'),
        (HEAD + "streams.a.target = [1, 2, 3]", "two in"),
        (HEAD + "streams.a = 3", "streams.a"),
        (HEAD + 'streams.a = {use = "exclude", optional = true}', "Keep one"),
    ],
)
def test_a_bad_value_is_one_fault(tmp_path, text, complaint):
    (fault,) = read(tmp_path, text).faults
    assert complaint in fault


def test_a_newer_version_asks_for_an_upgrade(tmp_path):
    with pytest.raises(InputError, match="Upgrade"):
        read(tmp_path, 'format = "flowpinch-study/2"')


@pytest.mark.parametrize("text", ["a = " + "[" * 5000, "a" + ".a" * 5000 + " = 1", "a = " + "[" * 100 + "]" * 100])
def test_deep_nesting_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="nested"):
        read(tmp_path, text)


def test_a_stored_study_of_readings_and_cases_means_what_it_did():
    study, faults, *_ = study_file.read(STORED.with_name("study-1-readings.toml"))
    uncertainty = study.uncertainty
    assert (faults, study.cases["Summer"].hours, uncertainty.of["E-101"].temperature) == ([], 5000, 0.2)
    assert (round(uncertainty.temperature, 4), uncertainty.flow, uncertainty.duty) == (0.5556, 0.02, 0.1)
