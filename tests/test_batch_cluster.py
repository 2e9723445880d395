import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from pytest import approx

import flowpinch
from flowpinch.batching import cluster
from tests.system import UNDER_WINE
from tests.test_batch import plant, unruly_format  # noqa: F401

needs_dasks_clock = pytest.mark.skipif(UNDER_WINE, reason="Dask never finishes calibrating its clock under wine")


@pytest.fixture
def silent_address():
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{own.getsockname()[1]}"


@needs_dasks_clock
@pytest.mark.usefixtures("unruly_format")
def test_a_cluster_finishes_the_batch_though_a_worker_is_killed(tmp_path):
    distributed, psutil = pytest.importorskip("distributed"), pytest.importorskip("psutil")
    files, marker = [plant(tmp_path / f"{n}.json", 1000 + n) for n in range(4)], tmp_path / "marker"
    (held := tmp_path / "held").write_text(f"UNRULY|hang once|{marker}")
    (fatal := tmp_path / "fatal").write_text("UNRULY|die")
    with (
        ThreadPoolExecutor() as threads,
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            local_directory=tmp_path / "dask",
        ) as local,
    ):
        batch = threads.submit(
            flowpinch.batch, [held, *files, fatal], tmp_path / "out", scheduler=local.scheduler_address
        )
        while not batch.done() and not (marker.exists() and marker.read_text()):
            time.sleep(0.05)
        stuck, workers = psutil.Process(int(marker.read_text())), {each.pid for each in local.workers.values()}
        next(parent for parent in stuck.parents() if parent.pid in workers).kill()
        frame = batch.result(timeout=90)
    assert list(frame.status) == ["done"] * 5 + ["crashed"]
    assert list(frame.hot_target_kW[:5]) == approx([60, 200, 201, 202, 203])
    assert not stuck.is_running() or stuck.status() == psutil.STATUS_ZOMBIE


@needs_dasks_clock
def test_a_scheduler_that_does_not_answer_is_named(tmp_path, run, monkeypatch, silent_address):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_SECONDS_TO_ANSWER", 0.3)
    outcome = run("batch", plant(tmp_path / "a.json"), "--out", tmp_path / "out", "--scheduler", silent_address)
    assert outcome.status == 2
    assert f"{silent_address} does not answer" in outcome.err


def test_without_dask_the_way_to_install_it_is_given(tmp_path, run, monkeypatch, silent_address):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = run("batch", plant(tmp_path / "a.json"), "--out", tmp_path / "out", "--scheduler", silent_address)
    assert outcome.status == 2
    assert "pip install distributed" in outcome.err
