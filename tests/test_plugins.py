import json
import tomllib
from pathlib import Path

import pytest

from flowpinch.adapters.reading import GROUP, installed_formats
from tests.builders.plugins import blocks_under, lay_out

ROOT = Path(__file__).parent.parent
BLOCKS = blocks_under("A file format")


@pytest.fixture
def install(tmp_path, monkeypatch):
    def installed(source, module="flowpinch_acme"):
        lay_out(tmp_path, module, source, BLOCKS["toml"])
        monkeypatch.syspath_prepend(tmp_path)
        installed_formats.cache_clear()
        (path := tmp_path / "plant.dat").write_text(BLOCKS["text"])
        return path

    yield installed
    installed_formats.cache_clear()


def test_the_adapter_in_the_docs_is_listed_and_reads_its_files(install, run, result_of):
    path = install(BLOCKS["python"])
    listed = {each["name"]: each["provider"] for each in json.loads(run("formats", "--json").out)["formats"]}
    assert (listed["acme"], listed["dwsim"]) == ("flowpinch-acme", "flowpinch")
    assert result_of(path)["targets"]["hot_utility_kW"] == pytest.approx(200)


def test_what_a_plugin_gives_is_checked(install, run):
    path = install(BLOCKS["python"])
    path.write_text(BLOCKS["text"].replace("20 120", "-400 120"))
    outcome = run("analyse", path)
    assert outcome.status == 2
    assert "temperature_C" in outcome.err


def test_a_plugin_that_cannot_be_loaded_stops_nothing_else(install, run):
    install("import something_missing", "broken_on_import")
    assert run("analyse", ROOT / "flowsheets" / "two-reactors.json").status == 0
    assert "something_missing" in run("formats").out


def test_a_plugin_that_fails_is_named_without_a_traceback(install, run):
    outcome = run("analyse", install(BLOCKS["python"].replace("abs(heat_added)", "1 / 0"), "broken_on_reading"))
    assert outcome.status == 2
    assert '"acme" adapter failed' in outcome.err


def test_our_own_formats_are_all_entry_points():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["entry-points"]
    assert set(declared[GROUP]) == {each.name for each in installed_formats() if each.provider == "flowpinch"}
