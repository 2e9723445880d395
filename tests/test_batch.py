import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import flowpinch
from flowpinch.batching import folders, running, task
from flowpinch.batching.folders import Folder, result_names
from flowpinch.batching.task import perform
from flowpinch.batching.workers import Cores, Workers
from tests.builders.problem import network, stream

PLUGIN = """
import os, time
from pathlib import Path
from flowpinch import Format

def read(file):
    _, order, *marker = file.text.split("|")
    print("chatter", flush=True)
    if order == "die":
        os._exit(7)
    if order == "hang" or (order == "hang once" and not Path(marker[0]).exists()):
        for each in marker:
            Path(each).write_text(str(os.getpid()))
        time.sleep(100)
    streams = [{"name": "feed", "kind": "cold", "supply_C": 20, "target_C": 80, "duty_kW": 60}]
    return {"format": "flowpinch-problem/1", "streams": streams}

UNRULY = Format("unruly", "an unruly file", lambda file: file.opening.startswith("UNRULY|"), read)
"""


@pytest.fixture
def unruly_format(tmp_path_factory, monkeypatch):
    site = tmp_path_factory.mktemp("site")
    (info := site / "unruly-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: unruly\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[flowpinch.formats]\nunruly = unruly:UNRULY\n")
    (site / "unruly.py").write_text(PLUGIN)
    monkeypatch.syspath_prepend(site)


@pytest.fixture
def analysed(monkeypatch):
    """The names of the files that were worked on, which is done in this process to save starting others."""
    names = []

    def here(self, task):
        names.append(task.name)
        return perform(task)

    monkeypatch.setattr(Workers, "perform", here)
    monkeypatch.setattr(running, "Cores", lambda jobs: Cores(1))
    return names


def plant(path, duty=1000):
    """The hot stream's 800 kW could all be recovered, and none is."""
    streams = [stream("feed", 20, 120, duty), stream("product", 150, 50, 800)]
    units = [("H-1", "hot utility", "feed", duty), ("C-1", "product", "cold utility", 800)]
    existing = network(units, feed=["H-1"], product=["C-1"])
    path.parent.mkdir(exist_ok=True, parents=True)
    path.write_text(json.dumps({"format": "flowpinch-problem/1", "streams": streams, "network": existing}))
    return path


def rows_in(out):
    with (out / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_each_file_gets_a_result_and_a_row(tmp_path, run, result_of):
    files, out = [plant(tmp_path / f"run {n}.json", 1000 + n) for n in (1, 2, 10)], tmp_path / "out"
    (study := tmp_path / "study.toml").write_text('format = "flowpinch-study/1"\ndt_min = 15\n')
    outcome = run("batch", tmp_path, "--out", out, "--jobs", 2, "--study", study, "--full", "--json")
    assert (outcome.status, outcome.err) == (0, "")
    rows = json.loads(outcome.out)["files"]
    assert [row["hot_target_kW"] for row in rows] == approx([201, 202, 210])
    assert (rows[0]["dt_min_K"], rows[0]["hot_existing_kW"], rows[0]["worst_unit"]) == (15, 1001, "C-1")
    stored = flowpinch.read_result(out / rows[0]["result"])
    del stored["batch_seal"]
    assert stored == result_of(files[0], "--study", study)


def test_a_file_that_is_bad_hangs_or_kills_its_worker_stops_no_other(tmp_path, run, unruly_format):
    for name, text in {"1": "UNRULY|die", "2": "UNRULY|hang", "3": "{broken", "4": "UNRULY|behave"}.items():
        (tmp_path / name).write_text(text)
    outcome = run("batch", tmp_path, tmp_path / "absent", "--out", tmp_path / "out", "--jobs", 1, "--timeout", 5)
    rows = rows_in(tmp_path / "out")
    assert outcome.status == 2
    assert [row["status"] for row in rows] == ["crashed", "timed out", "failed", "done", "failed"]
    assert "exit status 7" in rows[0]["reason"]
    assert "no such file" in outcome.out


def test_a_script_needs_no_main_guard(tmp_path):
    plant(tmp_path / "a.json")
    (tmp_path / "script.py").write_text(
        "import flowpinch\nprint('ran')\nprint(flowpinch.batch('*.json', 'out').hot_target_kW.round().tolist())"
    )
    environment = os.environ | {"PYTHONPATH": str(Path(flowpinch.__file__).parent.parent)}
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=100
    )
    assert done.stdout.split() == ["ran", "[200.0]"]


def test_only_what_has_changed_or_lost_its_result_is_run_again(tmp_path, analysed):
    files, out = [plant(tmp_path / f"{name}.json") for name in "abcde"], tmp_path / "out"
    flowpinch.batch(files, out)
    before = files[0].stat()
    plant(files[0], 2000)
    os.utime(files[0], ns=(before.st_atime_ns, before.st_mtime_ns))
    (out / "b.result.json").unlink()
    (out / "c.result.json").write_text((out / "c.result.json").read_text().replace("800", "801"))
    plant(files[3])
    analysed.clear()
    assert list(flowpinch.batch(files, out).hot_target_kW) == approx([1200, 200, 200, 200, 200])
    assert analysed == ["a.json", "b.json", "c.json"]


@pytest.mark.parametrize("change", ["study", "version", {"dt_min": 20}, {"full": True}, {"mixing": "keep"}])
def test_another_study_option_or_release_is_run_again(tmp_path, analysed, monkeypatch, change):
    file, study = plant(tmp_path / "a.json"), tmp_path / "study.toml"
    study.write_text('format = "flowpinch-study/1"\n')
    flowpinch.batch(file, tmp_path, study=study)
    if change == "study":
        study.write_text('format = "flowpinch-study/1"\ndt_min = 20\n')
    if change == "version":
        monkeypatch.setattr(task, "__version__", "99")
    flowpinch.batch(file, tmp_path, study=study, **change if isinstance(change, dict) else {})
    assert len(analysed) == 2


@pytest.mark.parametrize("content", ["", "{broken"])
def test_a_file_that_has_gone_bad_loses_its_old_result(tmp_path, analysed, content):
    flowpinch.batch(file := plant(tmp_path / "a.json"), tmp_path)
    file.write_text(content)
    frame = flowpinch.batch(file, tmp_path)
    assert (frame.status[0], frame.hot_target_kW.dtype) == ("failed", "float64")
    assert not (tmp_path / "a.result.json").exists()


def test_an_interrupted_batch_keeps_its_results_and_goes_on(tmp_path, run, analysed, monkeypatch):
    files, out, keep = [plant(tmp_path / f"{n}.json") for n in range(6)], tmp_path / "out", Folder.keep

    def until_the_third(self, *arguments):
        if len(list(out.glob("*.json"))) == 2:
            raise KeyboardInterrupt
        keep(self, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Folder, "keep", until_the_third)
        assert run("batch", *files, "--out", out).status == 130
    assert sorted(row["status"] for row in rows_in(out)) == ["done"] * 2 + ["not reached"] * 4
    assert len(analysed) <= 4, "only a few files are in flight"
    resumed = json.loads(run("batch", *files, "--out", out, "--json").out)
    assert (resumed["done"], resumed["reused"]) == (6, 2)


def test_files_of_one_name_keep_their_own_results(tmp_path, analysed):
    files = [plant(tmp_path / "x" / "plant.json", 1000), plant(tmp_path / "y" / "Plant.json", 2000)]
    frame = flowpinch.batch(tmp_path / "**" / "*.json", tmp_path / "out")
    stored = [flowpinch.read_result(tmp_path / "out" / name)["targets"]["hot_utility_kW"] for name in frame.result]
    assert stored == approx([200, 1200])
    assert result_names(files[::-1]) == list(frame.result)[::-1]


def test_outputs_beside_the_inputs_are_not_taken_for_inputs(tmp_path, analysed):
    file = plant(tmp_path / "case [1]" / "a.json")
    folder = file.parent
    flowpinch.batch(folder, folder)
    for names in ([folder], [folder / "*"], [file, folder], list(folder.iterdir())):
        assert folders.find(map(str, names), folder, None) == [file]


def test_names_and_tags_stay_text(tmp_path, analysed, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flowpinch.batch([plant(Path("=1+1")), plant(Path("007"))], "out")
    sheet = openpyxl.load_workbook("out/summary.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [("=1+1", "s"), ("007", "s")]
    assert sheet["D2"].value == approx(200)
    assert rows_in(Path("out"))[0]["file"] == "'=1+1"


def test_a_file_of_the_users_called_summary_is_never_replaced(tmp_path, run):
    (own := tmp_path / "summary.csv").write_text("name,supply,target\n")
    assert run("batch", plant(tmp_path / "a.json"), "--out", tmp_path).status == 2
    assert own.read_text() == "name,supply,target\n"


@pytest.mark.parametrize(
    "more", [["--dt-min", "warm"], ["--jobs", "0"], ["--timeout", "-1"], ["--study", "absent.toml"], ["*.absent"]]
)
def test_a_fault_in_the_command_is_refused_before_any_work(tmp_path, run, more):
    assert run("batch", plant(tmp_path / "a.json"), "--out", tmp_path / "out", *more).status == 2
    assert not (tmp_path / "out").exists()
