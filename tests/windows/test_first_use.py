"""The main jobs, each in a process of its own, as a user starts them."""

import csv
import json
import shutil
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import openpyxl
import pytest
from pytest import approx

from tests.system import PATIENCE_S, running

EXAMPLES = Path(__file__).parents[2] / "flowsheets"


def finished(*arguments, **options):
    with running(*arguments, **options) as process:
        out, err = process.communicate(timeout=PATIENCE_S)
    assert process.returncode == 0, err
    return out


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "Études & runs [2]").mkdir()
    for name in ("benzene-plant.json", "two-reactors.json"):
        shutil.copy(EXAMPLES / name, folder)
    return folder


def test_a_plant_is_analysed_with_its_report_and_workbook(folder):
    printed = finished("analyse", "benzene-plant.json", "--report", "r.html", "--xlsx", "r.xlsx", "--json", cwd=folder)
    result = json.loads(printed)
    now, target = result["existing"], result["targets"]
    excess = now["hot_utility_kW"] - target["hot_utility_kW"]
    assert excess > 0 and now["cold_utility_kW"] - target["cold_utility_kW"] == approx(excess, rel=1e-3)
    assert "°C" in (folder / "r.html").read_text("utf-8")
    assert "Streams" in openpyxl.load_workbook(folder / "r.xlsx").sheetnames


def test_a_batch_runs_in_worker_processes(folder):
    finished("batch", "*.json", "--out", "results", "--jobs", 2, cwd=folder)
    with (folder / "results" / "summary.csv").open(encoding="utf-8-sig", newline="") as summary:
        assert [row["status"] for row in csv.DictReader(summary)] == ["done", "done"]


def test_the_workbench_starts_and_serves_its_page(folder):
    with running("open", "two-reactors.json", "--no-browser", cwd=folder) as process:
        address = process.stdout.readline().strip()
        assert address, process.stderr.read()
        assert b"<html" in build_opener(ProxyHandler({})).open(address, timeout=PATIENCE_S).read()


def test_brackets_in_a_name_are_no_pattern(tmp_path):
    for name, duty in (("run [1].csv", 100), ("run 1.csv", 900)):
        (tmp_path / name).write_text(f"Stream,Supply (C),Target (C),Duty (kW)\nfeed,20,80,{duty}\n")
    result = json.loads(finished("analyse", "run [1].csv", "--dt-min", 10, "--json", cwd=tmp_path))
    assert result["targets"]["hot_utility_kW"] == approx(100)
