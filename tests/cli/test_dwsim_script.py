"""DWSIM can't be run here, so the script runs against a stand-in. What it would start is then started for real."""

import ast
import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from flowpinch.cli import dwsim_commands
from tests.builders.dwsim import heated_water

STAND_IN = Path(__file__).with_name("dwsim_stand_in.py")
FLOWSHEET = heated_water().xml().encode()
PYTHON2 = shutil.which(os.environ.get("FLOWPINCH_PYTHON2", "python2.7"))
IN_BOTH = (
    "Module Import ImportFrom alias For Try ExceptHandler Pass Expr Assign FunctionDef arguments arg Return If IfExp "
    "Call Attribute Name Constant Tuple BinOp BoolOp UnaryOp Compare Load Store Add Mod And Not Is IsNot"
)
"""Syntax that means the same in Python 2.7 and 3."""


@pytest.fixture
def solve(run, tmp_path, monkeypatch):
    """Print the script, and give a function that has "DWSIM" finish solving: its messages, and what it started."""
    monkeypatch.setattr(dwsim_commands, "_PAUSE_SECONDS", 0)
    (folder := tmp_path / "Büro 1").mkdir()
    (scratch := tmp_path / "temp").mkdir()
    monkeypatch.chdir(folder)
    Path("script.py").write_text(run("dwsim-script", "--report", "plant.html", "--dt-min", "17 K").out, "ascii")

    def finished(interface="new", saved=folder / "my plant.dwxml", solved=None, python=sys.executable):
        (tmp_path / "solved.xml").write_bytes(solved or FLOWSHEET)
        command = [python, STAND_IN, "script.py", interface, tmp_path / "solved.xml", saved]
        environment = os.environ | {"TMPDIR": str(scratch)}
        *messages, started = subprocess.check_output(command, env=environment, text=True).splitlines()
        return " ".join(messages), json.loads(started)

    return finished


def arguments_of(start):
    words = shlex.split(start["Arguments"], posix=os.name != "nt")
    return [word.strip('"') for word in words]


def refresh(run, start):
    words = arguments_of(start)
    return run(*words[words.index("flowpinch") + 1 :])


def report():
    return Path("plant.html").read_text("utf-8")


def test_what_the_script_starts_writes_the_report_from_any_folder(solve, tmp_path):
    messages, (start,) = solve()
    assert (messages, start["UseShellExecute"], start["CreateNoWindow"]) == ("", False, True)
    assert not Path("plant.html").exists()
    subprocess.run([start["FileName"], *arguments_of(start)], cwd=tmp_path, check=True)
    assert "my plant" in report()
    assert "minimum approach 17 K" in report()


def test_the_classic_interface_falls_back_on_the_saved_file_and_says_so(solve, run):
    (saved := Path("old.dwxml").absolute()).write_bytes(FLOWSHEET)
    messages, (start,) = solve("classic", saved)
    assert "as it was last saved" in messages
    assert refresh(run, start).status == 0
    assert "old (as last saved)" in report()
    assert saved.read_bytes() == FLOWSHEET


def test_a_flowsheet_that_was_never_saved_starts_nothing_in_the_classic_interface(solve):
    assert solve("classic", "") == (
        "flowpinch: this DWSIM can't hand over its flowsheet. Save it, and solve it again.",
        [],
    )


def test_a_fault_in_the_script_does_not_reach_the_solver(solve, tmp_path):
    _, (start,) = solve()
    scratch = Path(arguments_of(start)[-1]).parents[1]
    shutil.rmtree(scratch)
    scratch.write_text("in the way")
    messages, started = solve()
    assert "the report was not refreshed" in messages
    assert started == []


def test_only_the_latest_solution_is_reported_and_kept(solve, run):
    (_, (first,)), (_, (second,)) = solve(saved="first.dwxml"), solve(saved="second.dwxml")
    refresh(run, first)
    assert not Path("plant.html").exists()
    refresh(run, second)
    assert refresh(run, first).status == 0
    assert "second" in report()
    assert [Path(arguments_of(start)[-1]).exists() for start in (first, second)] == [False, True]


def test_a_solution_that_cannot_be_analysed_replaces_the_report_with_the_reason(solve, run):
    refresh(run, solve()[1][0])
    assert refresh(run, solve(solved=FLOWSHEET[:900])[1][0]).status == 2
    assert "No report" in report()
    assert "my plant.dwxml: " in report()


def test_a_file_of_the_users_own_is_refreshed_and_nothing_beside_it_is_removed(run, tmp_path):
    for name in ("solution-" + "1" * 20, "solution-" + "2" * 20):
        (tmp_path / name).mkdir()
        (file := tmp_path / name / "plant.dwxml").write_bytes(FLOWSHEET)
    assert run("dwsim-refresh", file, "--report", tmp_path / "plant.html").status == 0
    assert len(list(tmp_path.glob("*/plant.dwxml"))) == 2


@pytest.mark.parametrize("option", [("--study", "missing.toml"), ("--dt-min", "warm"), ("--report", "no/folder.html")])
def test_a_slip_in_an_option_is_refused_before_it_is_pasted_anywhere(run, tmp_path, monkeypatch, option):
    monkeypatch.chdir(tmp_path)
    outcome = run("dwsim-script", *option)
    assert (outcome.status, outcome.out) == (2, "")


def test_the_script_keeps_to_what_python_2_and_3_share(solve):
    nodes = list(ast.walk(ast.parse(Path("script.py").read_text("ascii"))))
    assert {type(node).__name__ for node in nodes} <= set(IN_BOTH.split())
    assert all(
        len(node.args) == 1 for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == "print"
    )


@pytest.mark.skipif(not PYTHON2 or subprocess.call([PYTHON2, "-V"], stderr=subprocess.DEVNULL), reason="no Python 2.7")
def test_python_2_runs_it(solve):
    # Python 2 on Linux gives paths as bytes, which IronPython never does, so this one is ASCII.
    _, (start,) = solve(saved="plant.dwxml", python=PYTHON2)
    assert Path(arguments_of(start)[-1]).read_bytes() == FLOWSHEET
