"""A real Ctrl-C, which reaches every process of a console."""

import csv
import itertools
import json
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

import flowpinch
from tests.builders.problem import stream
from tests.networks.test_cost_design import WITH_FILMS, searched
from tests.system import PATIENCE_S, press_ctrl_c, running, wait_until
from tests.test_batch import plant, unruly_format  # noqa: F401

_SEARCH_THAT_SAYS_WHEN = """
from flowpinch.cli import console, main
from contextlib import nullcontext

def once(share, cost, said=[]):
    if cost is not None and not said:
        said.append(print("searching", flush=True))

console.search_bar = lambda shown: nullcontext(once)
main()
"""


def stopped(process):
    press_ctrl_c(process)
    out, err = process.communicate(timeout=PATIENCE_S)
    assert "Traceback" not in err
    return out, err


@pytest.mark.usefixtures("unruly_format")
def test_a_batch_keeps_what_it_has_and_leaves_no_worker(tmp_path):
    import psutil

    marker, out = tmp_path / "marker", tmp_path / "out"
    (endless := tmp_path / "endless").write_text(f"UNRULY|hang|{marker}")
    with_the_plugin = os.environ | {"PYTHONPATH": sys.path[0]}
    with running("batch", plant(tmp_path / "a.json"), endless, "--out", out, "--jobs", 1, env=with_the_plugin) as batch:
        wait_until(lambda: marker.exists() and marker.read_text() and (out / "a.result.json").exists())
        _, said = stopped(batch)
    assert (batch.returncode, "same command goes on" in said) == (130, True)
    with (out / "summary.csv").open(encoding="utf-8-sig", newline="") as summary:
        assert [row["status"] for row in csv.DictReader(summary)] == ["done", "not reached"]
    wait_until(lambda: not psutil.pid_exists(int(marker.read_text())))


def test_a_search_gives_the_best_network_so_far(tmp_path):
    ranges = [(300 - 7 * n, 60 + 5 * n) for n in range(6)] + [(30 + 6 * n, 250 - 9 * n) for n in range(6)]
    streams = [stream(f"S{n}", *ends, 1000 + 90 * n, h_kW_m2K=1) for n, ends in enumerate(ranges)]
    (file := tmp_path / "p.json").write_text(json.dumps({"format": "flowpinch-problem/1", "streams": streams}))
    options = "--objective", "cost", "--time-limit", 10 * PATIENCE_S, "--dt-min", 10, "--json"
    with running("design", file, *options, python=("-c", _SEARCH_THAT_SAYS_WHEN)) as search:
        assert search.stdout.readline() == "searching\n", search.stderr.read()
        printed, _ = stopped(search)
    assert search.returncode == 0
    assert json.loads(printed)["search"]["interrupted"]


@pytest.fixture(params=range(12))
def pressed_inside_a_lock(request, monkeypatch):
    """Just as the main thread has taken its nth lock. An interrupt there would hang the tests, so it is lost."""
    take, taken = threading.Condition.__enter__, itertools.count()

    def take_and_press(lock):
        take(lock)
        if threading.get_ident() == threading.main_thread().ident and next(taken) == request.param:
            with suppress(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(threading.Condition, "__enter__", take_and_press)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.mark.usefixtures("pressed_inside_a_lock")
def test_a_search_is_not_stopped_while_it_holds_a_lock():
    assert searched(WITH_FILMS, rounds=3).search.was_interrupted


@pytest.mark.usefixtures("pressed_inside_a_lock")
def test_a_batch_is_not_stopped_while_it_holds_a_lock(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        flowpinch.batch([plant(tmp_path / f"{n}.json") for n in range(4)], tmp_path / "out", jobs=1)


def test_a_search_runs_in_a_thread_that_may_not_handle_ctrl_c():
    with ThreadPoolExecutor() as pool:
        assert pool.submit(searched, WITH_FILMS, rounds=2).result().search.rounds == 2


def test_watching_ends_quietly(tmp_path):
    with running("analyse", plant(tmp_path / "a.json"), "--watch", "--report", tmp_path / "r.html") as watch:
        wait_until((tmp_path / "r.html").exists)
        stopped(watch)
    assert watch.returncode == 0
