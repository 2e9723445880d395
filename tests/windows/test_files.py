"""Files that can't be read or written, each with its true remedy, and paths that Windows is particular about."""

import errno
import json
import os
import stat
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import flowpinch
from flowpinch import InputError
from flowpinch.adapters import file_system
from flowpinch.adapters.file_system import reachable
from flowpinch.report.files import write_whole
from tests.cli.test_watch import duty_in, plant_text
from tests.system import held, only_on_windows, running, wait_until


@pytest.fixture
def plant(tmp_path):
    (path := tmp_path / "plant.json").write_text(plant_text(5))
    return path


def complaint(outcome):
    assert (outcome.status, outcome.out) == (2, "")
    return outcome.err


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("run 12:30.html", "allows no : in a name"),
        ("what?.html", "allows no ? in a name"),
        ('results"/r.html', 'allows no " in a name'),
        ("con.html", 'keeps the name "con" for a device'),
        ("AUX.report.html", 'keeps the name "AUX" for a device'),
        ("com1/r.html", 'keeps the name "com1" for a device'),
    ],
)
def test_a_name_that_windows_would_refuse_or_swallow_is_refused_first(run, plant, monkeypatch, name, remedy):
    monkeypatch.setattr(file_system, "ON_WINDOWS", True)
    monkeypatch.chdir(plant.parent)
    assert remedy in complaint(run("analyse", plant, "--report", name))
    assert remedy in complaint(run("batch", plant, "--out", name))
    assert list(plant.parent.iterdir()) == [plant]


@pytest.mark.parametrize("name", ["condenser.html", "auxiliary.html", "com10.html", "my con.html"])
def test_a_name_that_only_looks_like_a_devices_is_written(plant, monkeypatch, name):
    monkeypatch.setattr(file_system, "ON_WINDOWS", True)
    write_whole(plant.parent / name, "page")
    assert (plant.parent / name).read_text() == "page"


def test_a_model_that_is_called_after_a_device_gets_its_result(tmp_path):
    frame = flowpinch.batch({"AUX": json.loads(plant_text(5))}, tmp_path)
    assert flowpinch.read_result(tmp_path / frame.result[0])["targets"]["hot_utility_kW"] == approx(5)


def test_the_null_device_takes_an_output(run, plant):
    assert run("analyse", plant, "--report", os.devnull).status == 0


def test_a_name_that_is_too_long_is_called_so(run, plant):
    assert "Shorten it" in complaint(run("analyse", plant, "--report", plant.parent / f"{'r' * 300}.html"))


@pytest.mark.parametrize(
    ("number", "remedy"),
    [
        (errno.EACCES, "You may not write in its folder"),
        (errno.EROFS, "You may not write in its folder"),
        (errno.ENOSPC, "The disk is full"),
        (errno.EIO, "Check that its drive is connected"),
    ],
)
def test_a_folder_that_takes_no_file_is_not_blamed_on_another_program(run, plant, monkeypatch, number, remedy):
    """The refusal is played, since the tests may be run by an administrator, whom no folder refuses."""

    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(Path, "touch", refuse)
    assert remedy in complaint(run("analyse", plant, "--report", plant.parent / "r.html"))


def test_paths_beyond_260_characters_are_read_and_written(run, tmp_path):
    folder = tmp_path.joinpath(*["a long name for a project's folder"] * 8)
    reachable(folder).mkdir(parents=True)
    reachable(folder / "plant.json").write_text(plant_text(5))
    assert run("analyse", folder / "plant.json", "--xlsx", folder / "r.xlsx").status == 0
    assert duty_in(reachable(folder / "r.xlsx")) == 5
    assert run("init", folder / "plant.json").status == 0
    assert "already there" in complaint(run("init", folder / "plant.json"))
    reachable(folder / "r.xlsx").unlink()
    for reused in (0, 1):
        summary = json.loads(run("batch", folder, "--out", folder / "results", "--json").out)
        assert (summary["done"], summary["reused"]) == (1, reused)


@only_on_windows
def test_a_workbook_that_excel_holds_is_left_whole(run, plant):
    (xlsx := plant.with_suffix(".xlsx")).write_bytes(b"the user's")
    with held(xlsx, others_may_read=True):
        assert "such as Excel, has it open" in complaint(run("analyse", plant, "--xlsx", xlsx))
        with pytest.raises(InputError, match="such as Excel, has it open"):
            flowpinch.analyse(plant).write_workbook(xlsx)
    assert (xlsx.read_bytes(), set(plant.parent.iterdir())) == (b"the user's", {plant, xlsx})


@only_on_windows
def test_a_summary_that_excel_holds_stops_a_batch_before_its_work(run, plant, tmp_path):
    out = tmp_path / "out"
    assert run("batch", plant, "--out", out).status == 0
    with held(out / "summary.xlsx", others_may_read=True):
        assert "such as Excel, has it open" in complaint(run("batch", plant, "--out", out))
    assert openpyxl.load_workbook(out / "summary.xlsx").sheetnames


@only_on_windows
def test_a_table_that_excel_holds_is_read(result_of, plant):
    with held(plant, others_may_read=True):
        assert result_of(plant)["targets"]["hot_utility_kW"] == approx(5)


def test_a_file_that_is_marked_read_only_is_called_so(run, plant):
    (page := plant.with_suffix(".html")).touch()
    page.chmod(stat.S_IREAD)
    with suppress(PermissionError):
        page.open("r+b").close()
        pytest.skip("root may write it all the same")
    assert "marked read-only" in complaint(run("analyse", plant, "--report", page))


@only_on_windows
def test_watching_outlasts_a_simulator_that_holds_its_file_and_excel_that_holds_the_workbook(plant):
    xlsx = plant.with_suffix(".xlsx")

    def hears(words):
        assert any(words in line for line in watch.stderr)

    with running("analyse", plant, "--watch", "--xlsx", xlsx) as watch:
        hears("Wrote")
        with held(xlsx, others_may_read=True):
            with held(plant, others_may_read=False) as saving:
                saving.write(plant_text(700).encode())
                hears("Close any program that holds it")
            hears("such as Excel, has it open")
        hears("Wrote")
        wait_until(lambda: duty_in(xlsx) == 700)
