import http.client
import json
import socket
import threading
from pathlib import Path
from urllib.parse import quote, urlsplit

import pytest

from flowpinch.adapters import source
from flowpinch.workbench.bench import Bench
from flowpinch.workbench.server import Server
from tests.system import press_ctrl_c
from tests.workbench.plant import REACTOR, plant
from tests.workbench.user import started

ROUTES = [
    *(("GET", path) for path in ("", "status", "tab/Verdict", "report.html", "report.xlsx", "result.json")),
    *(("GET", path) for path in ("study.toml", "workbench.js", "workbench.css", "nothing")),
    *(("POST", path) for path in ("decide", "worth", "rewrite", "act", "panel", "figure", "file")),
]
SAVE = json.dumps({"name": "save"})


class Client:
    def __init__(self, address):
        self.port, self.root = urlsplit(address).port, urlsplit(address).path

    def ask(self, method, path, body=None, root=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request(method, (self.root if root is None else root) + path, body, named)
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        return response

    def get(self, path):
        return json.loads(self.ask("GET", path).body)

    def post(self, path, **sent):
        return json.loads(self.ask("POST", path, json.dumps(sent)).body)

    def decide(self, *edits, **more):
        return self.post("decide", revision=self.get("status")["revision"], edits=edits, **more)

    def upload(self, name, data):
        return json.loads(self.ask("POST", f"file?name={quote(name)}", data).body)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "work").mkdir()
    return tmp_path / "work"


@pytest.fixture
def client(folder):
    bench = Bench(folder)
    bench.open(plant(folder / "plant.json"), {})
    server = Server(bench)
    thread = threading.Thread(target=server.run)
    thread.start()
    yield Client(server.address)
    server.stop()
    thread.join()
    bench.close()


def files_in(folder):
    return sorted(each.relative_to(folder).as_posix() for each in folder.rglob("*") if each.is_file())


def test_it_listens_on_loopback_alone_with_a_new_secret_each_time(folder):
    first, second = Server(Bench(folder)), Server(Bench(folder))
    with first._socket, second._socket:
        assert first._socket.getsockname()[0] == urlsplit(first.address).hostname == "127.0.0.1"
    secrets = {urlsplit(each.address).path for each in (first, second)}
    assert len(secrets) == 2 and min(map(len, secrets)) > 30


def test_every_request_needs_the_secret(client, folder):
    client.decide([[*REACTOR, "recoverable"], False])
    for root in ("/", client.root[:-2] + "/", client.root[:-1] + "x/", "/x" + client.root, client.root.swapcase()):
        for method, path in ROUTES:
            response = client.ask(method, path, SAVE if method == "POST" else None, root=root)
            assert (response.status, client.root.encode() in response.body) == (403, False), (root, path)
    assert files_in(folder) == ["plant.json"]


@pytest.mark.parametrize(
    "header",
    [
        {"Host": "plant.example"},
        {"Host": "plant.example:{port}"},
        {"Host": "127.0.0.1.plant.example:{port}"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://plant.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "https://127.0.0.1:{port}"},
        {"Origin": "null"},
    ],
    ids=str,
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_secret(client, folder, header):
    client.decide([[*REACTOR, "recoverable"], False])
    foreign = {name: value.format(port=client.port) for name, value in header.items()}
    for method, path in ROUTES:
        assert client.ask(method, path, SAVE if method == "POST" else None, **foreign).status == 403
    assert files_in(folder) == ["plant.json"]


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost"])
def test_its_own_page_is_answered_and_may_load_nothing_from_elsewhere(client, name):
    response = client.ask("GET", "", Host=f"{name}:{client.port}", Origin=f"http://{name}:{client.port}")
    policy = response.getheader("Content-Security-Policy")
    assert response.status == 200 and "default-src 'none'" in policy and "frame-ancestors 'none'" in policy


@pytest.mark.parametrize("path", ["plant.json", "../private.json", "..%2Fprivate.json", "assets/../server.py"])
def test_no_address_leads_to_a_file(client, folder, path):
    plant(folder.parent / "private.json")
    assert client.ask("GET", path).status == 404


def test_an_example_is_not_a_way_to_name_a_file(client, folder):
    answer = client.post("act", name="example", on=str(plant(folder.parent / "private.json")))
    assert "There is no example" in answer["fault"]


@pytest.mark.parametrize("name", ["../up.json", "..\\up.json", "C:\\Users\\up.json", "/etc/up.json", "up.json."])
def test_a_files_name_can_not_move_its_study_and_nothing_else_is_written(client, folder, name):
    client.upload(name, (folder / "plant.json").read_bytes())
    client.decide([[*REACTOR, "recoverable"], False])
    for download in ("report.html", "report.xlsx"):
        assert client.ask("GET", download).status == 200
    client.post("act", name="save")
    assert files_in(folder.parent) == ["work/plant.json", "work/up.study.toml"]


def test_a_study_that_was_not_given_is_not_read_until_the_user_says(client, folder):
    (folder / "other.study.toml").write_text('format = "flowpinch-study/1"\ndt_min = 33\n', "utf-8")
    assert "already" in client.upload("other.json", (folder / "plant.json").read_bytes())["notices"]
    assert b"33" not in client.ask("GET", "study.toml").body
    assert "33 K" in client.post("act", name="take-the-files-study")["bar"]


def test_an_upload_over_the_limit_is_refused_before_it_is_sent(client):
    assert client.ask("POST", "file?name=a.bkp", Content_Length=str(source.MAX_BYTES + 1)).status == 413
    assert client.ask("POST", "rewrite", Content_Length=str(3 * source.MEGABYTE)).status == 413


def test_an_upload_that_states_no_length_is_cut_off_at_the_limit(client, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 1000)
    assert client.ask("POST", "file?name=a.csv", iter([b"a,b\n" * 300])).status == 413


def test_a_dropped_study_over_its_own_limit_is_refused(client):
    assert "up to 1 MB" in client.upload("big.toml", b"# a\n" * 300_000)["fault"]


@pytest.mark.parametrize(
    ("path", "body"),
    [("decide", "{"), ("decide", '{"revision": 1, "edits": [[[], 1]]}'), ("act", '{"name": "x"}'), ("figure", "[]")],
)
def test_what_the_page_never_sends_is_a_bad_request(client, path, body):
    assert client.ask("POST", path, body).status == 400


@pytest.mark.parametrize("span", [[5, 5], [-1e15, 1e15], [1e15, 1e15], [0, 1e-300], [9000, 8000]])
def test_any_zoom_can_be_drawn(client, span):
    for figure in ("composite", "shifted", "balanced", "grand"):
        assert client.post("figure", figure=figure, x=span, y=span)["html"].startswith("<svg")


def test_a_change_from_a_page_that_is_out_of_date_is_refused(client):
    revision = client.get("status")["revision"]
    client.decide([["dt_min"], 20])
    assert "out of date" in client.post("decide", revision=revision, edits=[[["dt_min"], 30]])["fault"]


def test_a_name_that_is_taken_replaces_nothing(client):
    client.decide([["utilities", "steam"], {"type": "steam", "temperature": 200}])
    name = {"path": ["utilities"], "takes": "name", "text": "steam"}
    assert "already" in client.decide([["utilities", "", "temperature"], 150], typed=[name])["fault"]


def test_a_saved_study_gives_the_same_json_on_the_command_line(client, folder, result_of):
    for edit in [
        [[*REACTOR, "effective_temperature"], "300 °F"],
        [["streams", "gas cooler", "target"], [45, 60]],
        [["streams", "feed heater", "name"], "Charge"],
        [["network", "forbid", 0], {"match": ["R-1 cooling", "Charge"], "reason": "A leak would be unsafe."}],
        [["dt_min"], "auto"],
    ]:
        assert "fault" not in client.decide(edit)
    client.post("act", name="save")
    printed = result_of(folder / "plant.json", "--study", folder / "plant.study.toml")
    assert client.get("result.json") == printed
    assert "Charge" in [stream["name"] for stream in printed["streams"]]


def test_ctrl_c_ends_it_quietly_and_prints_what_was_not_saved(folder):
    with started(folder, plant(folder / "plant.json")) as process:
        Client(process.address).decide([["dt_min"], 17])
        press_ctrl_c(process)
        _, said = process.communicate(timeout=60)
    assert (process.returncode, "dt_min = 17" in said, "Traceback" in said) == (0, True, False)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [(["missing.bkp"], "no such file"), (["--case", "summer"], "Name the file"), (["--study", "bad.toml"], "line 1")],
)
def test_bad_input_is_refused_before_it_starts(run, folder, monkeypatch, arguments, said):
    monkeypatch.chdir(folder)
    Path("bad.toml").write_text("dt_min = ten", "utf-8")
    outcome = run("open", *arguments, "--no-browser")
    assert (outcome.status, outcome.out, said in outcome.err) == (2, "", True)


def test_a_port_that_is_taken_is_named(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = run("open", "--port", port, "--no-browser")
    assert (outcome.status, f"Port {port} can't be used" in outcome.err) == (2, True)
