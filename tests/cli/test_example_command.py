import json
import tomllib

import pytest

from flowpinch.adapters.examples import EXAMPLES
from flowsheets import make


def test_every_example_in_the_checkout_is_listed_and_goes_into_the_wheel(run):
    kept = {path.name for path in make.FOLDER.iterdir() if path.suffix in (".json", ".csv")}
    project = tomllib.loads((make.FOLDER.parent / "pyproject.toml").read_text("utf-8"))
    packed = project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    assert packed == {f"flowsheets/{name}": f"flowpinch/examples/{name}" for name in kept}
    assert set(EXAMPLES) == kept
    assert all(name in run("example").out for name in kept)


@pytest.mark.parametrize("name", ["two-reactors", "Two-Reactors.json"])
def test_an_example_is_copied_whole_however_it_is_named(run, tmp_path, name):
    for _ in range(2):
        assert run("example", name, "--out", tmp_path).status == 0
    assert (tmp_path / "two-reactors.json").read_bytes() == (make.FOLDER / "two-reactors.json").read_bytes()


def test_an_edited_copy_is_never_replaced(run, tmp_path):
    (tmp_path / "two-reactors.json").write_text("mine")
    outcome = run("example", "two-reactors", "--out", tmp_path)
    assert (outcome.status, (tmp_path / "two-reactors.json").read_text()) == (2, "mine")
    assert "--out" in outcome.err


def test_a_misspelt_example_gets_the_nearest_name(run, tmp_path):
    outcome = run("example", "benzen-plant", "--out", tmp_path)
    assert outcome.status == 2
    assert "benzene-plant" in outcome.err


def test_the_list_is_given_as_json_too(run):
    assert all(name in json.dumps(json.loads(run("example", "--json").out)) for name in EXAMPLES)
