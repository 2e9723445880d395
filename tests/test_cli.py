import json
import os
import subprocess
import sys
import tempfile
import webbrowser
import zipfile
from pathlib import Path

import pytest
from pytest import approx

import flowpinch
from tests.builders.dwsim import Simulation, heated_water, zipped

CHECKOUT = Path(__file__).parent.parent
EXAMPLES = CHECKOUT / "flowsheets"
TWO_REACTORS = EXAMPLES / "two-reactors.json"
DEMO = EXAMPLES / "benzene-plant.json"

MARKUP, UNMATCHED_MARKUP, ESCAPE, CHINESE = "[bold]H-1", "[/red]H-2", "\x1b[2JH-3", "加热器"
ODD_TAGS = MARKUP, UNMATCHED_MARKUP, ESCAPE, CHINESE


@pytest.fixture
def odd_tags(tmp_path):
    streams, units = [], []
    for n, tag in enumerate(ODD_TAGS):
        streams += [{"name": f"in {n}", "temperature_C": 20}, {"name": f"out {n}", "temperature_C": 80}]
        units.append({"name": tag, "type": "heater", "inlets": [f"in {n}"], "outlets": [f"out {n}"], "duty_kW": 100})
    path = tmp_path / "tags.json"
    path.write_text(json.dumps({"format": "flowpinch-flowsheet/1", "streams": streams, "units": units}))
    return path


@pytest.fixture
def plant(tmp_path):
    path = tmp_path / "my plant.json"
    path.write_bytes(TWO_REACTORS.read_bytes())
    return path


@pytest.fixture
def opened(monkeypatch):
    addresses = []
    monkeypatch.setattr(webbrowser, "open", lambda address: addresses.append(address) or True)
    return addresses


@pytest.fixture
def no_analysis(monkeypatch):
    monkeypatch.setattr("flowpinch.analysis.analyse", lambda *_, **__: pytest.fail("The slow work was begun."))


def in_a_new_process(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, cwd=CHECKOUT, env=os.environ | environment)
    assert done.returncode == 0, done.stderr
    return done.stdout


def on_a_western_code_page(*arguments):
    return in_a_new_process("-m", "flowpinch", *arguments, PYTHONIOENCODING="cp1252")


def assert_refused(outcome, *mentions):
    assert (outcome.status, outcome.out) == (2, "")
    (message,) = outcome.err.splitlines()
    assert message.startswith("flowpinch: ")
    assert all(mention in message for mention in mentions)


def boiler_and_cooler():
    """Water is boiled at 1 bar by a heater, while a cooler throws away heat from 150 to 40 °C."""
    simulation = Simulation()
    simulation.stream("water", 20, enthalpy=84.0)
    simulation.stream("steam", 120, enthalpy=2716.6, vapour=1.0)
    simulation.unit("Heater", "H-1", ["water"], ["steam"], DeltaQ=2632.6)
    simulation.stream("hot", 150, pressure=10, flow=2.0, enthalpy=632.5)
    simulation.stream("cooled", 40, pressure=10, flow=2.0, enthalpy=168.4)
    simulation.unit("Cooler", "C-1", ["hot"], ["cooled"], DeltaQ=928.2)
    return simulation


def utilities(part):
    return part["hot_utility_kW"], part["cold_utility_kW"]


def penalties(result):
    return {(each["unit"], each["rule"]): each["kW"] for each in result["existing"]["penalties"]}


def test_the_summary_gives_use_target_and_offender(run):
    outcome = run("analyse", TWO_REACTORS)
    assert (outcome.status, outcome.err) == (0, "")
    assert all(text in outcome.out.replace(",", "") for text in ("1200", "960", "240", "E-2"))


def test_json_is_one_document_with_every_promised_key(result_of, tmp_path):
    result = result_of(DEMO)
    assert result["format"] == "flowpinch-result/1"
    with_a_finding = result_of(heated_water(DeltaQ=900.0).save(tmp_path / "stale.dwxml"))
    promised = [
        ([result], "duties streams targets existing findings"),
        (result["duties"], "unit kind duty_kW inlet_C outlet_C use reason curve model_duty_kW"),
        (result["streams"], "name kind points curve dt_contribution_K"),
        ([result["targets"]], "hot_utility_kW cold_utility_kW pinches utilities utility_cost_per_yr area_m2"),
        (result["targets"]["pinches"], "shifted_C hot_C cold_C"),
        (result["targets"]["utilities"], "name kind duty_kW"),
        ([result["existing"]], "hot_utility_kW cold_utility_kW penalties"),
        (result["existing"]["penalties"], "unit rule kW"),
        (with_a_finding["findings"], "code level subject message"),
    ]
    for entries, keys in promised:
        assert entries, keys
        assert all(entry.keys() >= set(keys.split()) for entry in entries), keys


def test_a_problem_with_no_network_has_null_for_the_existing_plant(result_of, tmp_path):
    problem = json.loads((EXAMPLES / "dairy-problem.json").read_text())
    del problem["network"]
    (tmp_path / "bare.json").write_text(json.dumps(problem))
    assert result_of(tmp_path / "bare.json")["existing"] is None


def test_the_american_spelling_works_too(run):
    assert run("analyze", TWO_REACTORS) == run("analyse", TWO_REACTORS)


def test_the_minimum_approach_can_be_set(result_of):
    # The pinch stays at feed A's supply, so 10 K more takes 10 × 40 kW from the bottoms above it.
    assert utilities(result_of(TWO_REACTORS, "--dt-min", 20)["targets"]) == approx((960 + 400, 120 + 400))


def test_the_version_is_printed(run):
    assert run("--version") == (0, f"flowpinch {flowpinch.__version__}\n", "")


def test_the_demo_needs_neither_the_databank_nor_coolprop():
    """Pandas is what chemicals reads its constants with."""
    script = "import sys, flowpinch; flowpinch.analyse(sys.argv[1]); print(*sys.modules)"
    assert not {"pandas", "CoolProp", "openpyxl"} & set(in_a_new_process("-c", script, DEMO).decode().split())


@pytest.mark.parametrize("options", [(), ("--json",)])
def test_a_missing_file_is_refused(run, tmp_path, options):
    assert_refused(run("analyse", tmp_path / "absent.dwxmz", *options), "absent.dwxmz", "no such file")


UNUSABLE = {
    "empty.dwxmz": b"",
    "cut-off.dwxmz": zipped({"a.xml": heated_water().xml().encode()})[:300],
    "cut-off.dwxml": heated_water().xml().encode()[:900],
    "cut-off.json": TWO_REACTORS.read_bytes()[:900],
    "picture.png": b"\x89PNG\r\n\x1a\n" + bytes(range(256)),
    "letter.docx": zipped({"word/document.xml": b"<document/>"}),
    "page.xml": b"<html><body/></html>",
    "settings.json": b'{"colour": "blue"}',
    "notes.txt": b"Remember to solve the flowsheet.",
}


@pytest.mark.parametrize("name", UNUSABLE)
def test_an_empty_cut_off_or_foreign_file_is_refused(run, tmp_path, name):
    (tmp_path / name).write_bytes(UNUSABLE[name])
    assert_refused(run("analyse", tmp_path / name, "--json"), name)


@pytest.mark.parametrize("value", ["-5", "nan", "inf"])
def test_an_impossible_minimum_approach_is_refused(run, value):
    assert_refused(run("analyse", TWO_REACTORS, "--dt-min", value), "minimum approach", value)


@pytest.mark.parametrize("arguments", [("analyse",), ("analyse", TWO_REACTORS, "--dt-min", "ten"), ("simulate",)])
def test_bad_usage_exits_with_2(run, arguments):
    outcome = run(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err


def test_a_dwsim_file_converted_to_a_flowsheet_gives_the_same_result(run, result_of, tmp_path):
    original, converted = boiler_and_cooler().save(tmp_path / "plant.dwxmz"), tmp_path / "plant.json"
    assert run("convert", original, "--to", "flowsheet", "-o", converted).status == 0
    assert json.loads(converted.read_bytes())["format"] == "flowpinch-flowsheet/1"
    assert utilities(result_of(original)["existing"]) == approx((2632.6, 928.2))
    assert result_of(converted) == result_of(original)


@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.glob("*.json")))
def test_a_file_converted_to_a_problem_keeps_its_targets_and_penalties(run, result_of, tmp_path, name):
    assert run("convert", EXAMPLES / name, "--to", "problem", "--mixing", "keep", "-o", tmp_path / name).status == 0
    before, after = result_of(EXAMPLES / name, "--mixing", "keep"), result_of(tmp_path / name)
    assert utilities(after["targets"]) == approx(utilities(before["targets"]))
    assert utilities(after["existing"]) == approx(utilities(before["existing"]))
    assert penalties(after) == approx(penalties(before), abs=1e-3)


def test_convert_says_so_when_the_network_no_longer_fits_the_streams(run, result_of, tmp_path):
    outcome = run("convert", DEMO, "--to", "problem", "-o", tmp_path / "problem.json")
    assert "--mixing keep" in outcome.err
    assert utilities(result_of(tmp_path / "problem.json")["targets"]) == approx(utilities(result_of(DEMO)["targets"]))


def test_convert_prints_the_file_where_no_output_is_named(run):
    assert json.loads(run("convert", TWO_REACTORS, "--to", "problem").out)["format"] == "flowpinch-problem/1"


@pytest.mark.parametrize("spelling", ["plant.dwxmz", "folder/../plant.dwxmz"])
def test_convert_never_overwrites_its_input(run, tmp_path, spelling):
    original = heated_water().save(tmp_path / "plant.dwxmz")
    content = original.read_bytes()
    (tmp_path / "folder").mkdir()
    assert_refused(run("convert", original, "--to", "flowsheet", "-o", tmp_path / spelling), "input")
    assert original.read_bytes() == content


def test_a_failed_conversion_leaves_an_earlier_output_as_it_was(run, tmp_path):
    broken, earlier = tmp_path / "cut-off.dwxmz", tmp_path / "earlier.json"
    broken.write_bytes(UNUSABLE[broken.name])
    earlier.write_text("earlier")
    assert_refused(run("convert", broken, "--to", "flowsheet", "-o", earlier), broken.name)
    assert earlier.read_text() == "earlier"
    assert set(tmp_path.iterdir()) == {broken, earlier}


def test_a_problem_cannot_become_a_flowsheet(run, tmp_path):
    outcome = run("convert", EXAMPLES / "dairy-problem.json", "--to", "flowsheet", "-o", tmp_path / "out.json")
    assert_refused(outcome, "no flowsheet")
    assert not any(tmp_path.iterdir())


def test_an_output_in_a_missing_folder_is_refused(run, tmp_path):
    assert_refused(run("convert", TWO_REACTORS, "--to", "problem", "-o", tmp_path / "absent" / "out.json"), "folder")
    assert not any(tmp_path.iterdir())


def test_an_output_that_another_program_holds_leaves_no_draft_behind(run, tmp_path, monkeypatch):
    def held(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "replace", held)
    assert_refused(run("convert", TWO_REACTORS, "--to", "problem", "-o", tmp_path / "out.json"), "out.json")
    assert not any(tmp_path.iterdir())


def test_tags_are_shown_as_text_and_never_obeyed(run, odd_tags):
    outcome = run("analyse", odd_tags)
    assert outcome.status == 0
    assert all(text in outcome.out for text in (MARKUP, UNMATCHED_MARKUP, CHINESE, "H-3"))
    assert "\x1b" not in outcome.out


def test_an_escape_code_in_a_refused_file_does_not_reach_the_terminal(run, odd_tags):
    flowsheet = json.loads(odd_tags.read_text())
    flowsheet["units"][0]["inlets"] = [ESCAPE]
    odd_tags.write_text(json.dumps(flowsheet))
    outcome = run("analyse", odd_tags)
    assert outcome.status == 2
    assert "H-3" in outcome.err
    assert "\x1b" not in outcome.err


def test_a_code_page_that_lacks_a_tag_still_shows_the_summary(odd_tags):
    shown = on_a_western_code_page("analyse", odd_tags).decode("cp1252")
    assert MARKUP in shown
    assert "\x1b" not in shown


def test_json_keeps_every_tag_whatever_the_code_page(odd_tags):
    result = json.loads(on_a_western_code_page("analyse", odd_tags, "--json"))
    assert {duty["unit"] for duty in result["duties"]} == set(ODD_TAGS)


def test_a_printed_conversion_keeps_every_tag_whatever_the_code_page(odd_tags):
    flowsheet = json.loads(on_a_western_code_page("convert", odd_tags, "--to", "flowsheet"))
    assert tuple(unit["name"] for unit in flowsheet["units"]) == ODD_TAGS


def test_accents_and_spaces_in_a_path_change_nothing(run, result_of, tmp_path):
    folder = tmp_path / "Études à São Paulo"
    folder.mkdir()
    original, converted = heated_water().save(folder / "préchauffeur.dwxmz"), folder / "résumé.json"
    assert run("convert", original, "--to", "problem", "-o", converted).status == 0
    for path in (original, converted):
        assert utilities(result_of(path)["targets"]) == approx((2 * (335 - 84), 0))


def test_a_page_and_a_workbook_leave_the_json_alone_on_standard_output(run, result_of, tmp_path):
    page, xlsx = tmp_path / "r.html", tmp_path / "r.xlsx"
    outcome = run("analyse", TWO_REACTORS, "--report", page, "--xlsx", xlsx, "--json")
    assert json.loads(outcome.out) == result_of(TWO_REACTORS)
    assert b"<html" in page.read_bytes()
    assert zipfile.is_zipfile(xlsx)
    assert set(tmp_path.iterdir()) == {page, xlsx}


@pytest.mark.parametrize("option", ["--report", "--xlsx"])
@pytest.mark.parametrize(("name", "mention"), [("absent/r", "folder"), (".", "folder"), ("my plant.json", "input")])
def test_an_unusable_output_is_refused_before_the_analysis(run, plant, no_analysis, option, name, mention):
    assert_refused(run("analyse", plant, option, plant.parent / name), mention)
    assert list(plant.parent.iterdir()) == [plant]


def test_two_outputs_cannot_be_one_file(run, tmp_path, monkeypatch, no_analysis):
    monkeypatch.chdir(tmp_path)
    assert_refused(run("analyse", TWO_REACTORS, "--report", "r", "--xlsx", tmp_path / "r"), "one file")


def test_open_writes_the_page_beside_the_input(run, plant, opened):
    assert run("analyse", plant, "--open").status == 0
    assert opened == [plant.with_suffix(".html").as_uri()]
    assert plant.with_suffix(".html").is_file()


def test_open_falls_back_on_a_temporary_folder(run, plant, opened, tmp_path, monkeypatch):
    plant.with_suffix(".html").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert run("analyse", plant, "--open").status == 0
    assert opened == [page.as_uri() for page in tmp_path.glob("flowpinch-*/my plant.html")] != []


def test_with_no_browser_the_page_is_still_written(run, plant, monkeypatch):
    monkeypatch.setattr(webbrowser, "open", lambda _: False)
    outcome = run("analyse", plant, "--open")
    assert outcome.status == 0
    assert "No browser" in outcome.err


@pytest.mark.parametrize(("name", "mark"), [("f.svg", b"<svg"), ("f.PNG", b"\x89PNG")])
def test_a_listed_figure_can_be_written(run, tmp_path, name, mark):
    names = run("figure", TWO_REACTORS).out.splitlines()
    assert json.loads(run("figure", TWO_REACTORS, "--json").out) == {"figures": names}
    outcome = run("figure", TWO_REACTORS, names[0], "-o", tmp_path / name, "--json")
    assert json.loads(outcome.out) == {"figure": names[0], "path": str(tmp_path / name)}
    assert mark in (tmp_path / name).read_bytes()[:200]


@pytest.mark.parametrize("arguments", [("x",), ("-o", "f.svg"), ("x", "-o", "f.pdf"), ("x", "-o", "absent/f.svg")])
def test_a_figure_needs_a_name_and_a_usable_file(run, tmp_path, monkeypatch, no_analysis, arguments):
    monkeypatch.chdir(tmp_path)
    assert_refused(run("figure", TWO_REACTORS, *arguments))


@pytest.mark.parametrize(("arguments", "status"), [(("analyse", "--json"), 0), (("review", "--fail-on", "warning"), 1)])
def test_a_closed_pipe_is_silent_and_keeps_the_exit_status(arguments, status):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "flowpinch", *arguments, TWO_REACTORS]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, cwd=CHECKOUT)
    os.close(writer)
    assert (done.returncode, done.stderr) == (status, b"")


def test_the_first_screen_says_how_a_table_was_read(run):
    outcome = run("analyse", EXAMPLES / "brewery-streams.csv")
    assert outcome.out.splitlines()[1].startswith('  Read from cell A4, 9 rows: name = "Stream"')


@pytest.mark.parametrize("command", ["analyse", "costs", "explain", "figure", "init", "review", "convert --to csv"])
def test_every_command_takes_read_options(run, tmp_path, command):
    table = tmp_path / "streams.csv"
    table.write_text("Name;Tin;Tout;Duty\noil;150;50;1,234\n")
    assert_refused(run(*command.split(), table), "cell D2", "--read decimal=point")
    assert run(*command.split(), table, "--read", "decimal=point", "--read", "duty-unit=MW").status == 0


def test_a_read_option_that_cannot_apply_is_refused(run):
    assert_refused(run("analyse", TWO_REACTORS, "--read", "sheet"), "KEY=VALUE")
    assert_refused(run("analyse", TWO_REACTORS, "--read", "sheet=Summer"), "how a table is read")
    assert_refused(run("analyse", TWO_REACTORS, "--case", "Summer"), "--case chooses a period of a table")


@pytest.mark.parametrize("options", ["--to csv", "--to xlsx", "--to xlsx --layout openpinch"])
def test_a_converted_table_gives_the_same_targets(run, tmp_path, options):
    assert run("convert", TWO_REACTORS, *options.split(), "--dt-min", "15", "-o", tmp_path / "table").status == 0
    before, after = flowpinch.analyse(TWO_REACTORS, 15).targets, flowpinch.analyse(tmp_path / "table").targets
    assert (after.hot_utility, after.cold_utility) == approx((before.hot_utility, before.cold_utility))
