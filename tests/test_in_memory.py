"""Models and dictionaries in place of files. The model is a toy simulator's, read by the adapter in the manual."""

import json
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import flowpinch
from flowpinch import InputError
from flowpinch.adapters.in_memory import GROUP, InMemory, installed_simulators
from flowpinch.batching.folders import result_names
from flowpinch.model.curve import Curve
from flowpinch.properties.flash_sampling import Flashed, sampled
from tests.builders import acme
from tests.builders.live import codes, duty
from tests.builders.plugins import blocks_under, lay_out

ROOT = Path(__file__).parents[1]
BLOCKS = blocks_under("A running simulator")
VAPORISER = ("H-1", 1, 20, 150)
"""320 kW up to 100 °C, 2000 kW to boil, and 100 kW beyond."""
HOT_LIQUID = ("C-1", 5, 130, 60, 8)
"""20 kW/K."""


@pytest.fixture
def install(tmp_path, monkeypatch, request):
    def installed(source=BLOCKS["python"]):
        lay_out(tmp_path, f"acme_{abs(hash(request.node.name))}", source, BLOCKS["toml"])
        monkeypatch.syspath_prepend(tmp_path)
        installed_simulators.cache_clear()

    yield installed
    installed_simulators.cache_clear()


def heating(plant, **options):
    return flowpinch.analyse(plant, 10, **options).targets.hot_utility


def test_the_simulators_flash_draws_the_curve_with_its_bubble_and_dew_points(install):
    install()
    found = duty(flowpinch.analyse(acme.Plant(VAPORISER)), "H-1")
    assert (found.basis.method, found.basis.model) == ("simulator", "ACME")
    for heat, temperature in ((160, 60), (320, 100), (2320, 100), (2370, 125)):
        assert found.curve.temperature_at(heat) == pytest.approx(temperature, abs=0.06)


def test_the_target_is_that_of_the_hand_calculation(install):
    install()
    # The liquid has 400 kW above 110 °C for boiling, and does all the preheat.
    assert heating(acme.Plant(VAPORISER, HOT_LIQUID)) == pytest.approx(2100 - 400, abs=1)


def test_a_soft_target_is_drawn_through_a_change_of_phase_that_the_simulation_never_reached(install):
    install()
    plant, study = acme.Plant(VAPORISER, ("C-1", 0.5, 200, 160, 4)), {"streams": {"C-1": {"target": [130, 160]}}}
    # To 140 °C the vapour gives 60 kW, condensing 1000, and the liquid 20 more.
    assert heating(plant, study=study) == pytest.approx(2420 - 1080, abs=1)


def test_a_soft_pressure_is_flashed_by_the_simulator(install):
    install()
    plant, study = acme.Plant(VAPORISER, ("C-1", 0.5, 120, 90)), {"streams": {"C-1": {"pressure": [1, 1.5]}}}
    # At 1.5 bar it condenses at 111.7 °C, and all that it gives from 120 down to 90 °C can be used.
    boils = acme.boiling_point(1.5)
    given_up = 0.5 * (2 * (120 - boils) + 2000 + 4 * (boils - 90))
    assert heating(plant, study=study) == pytest.approx(2420 - given_up, rel=0.01)


def test_an_analysis_does_not_follow_later_changes_to_the_model(install):
    install()
    plant, twin = (acme.Plant(VAPORISER, ("C-1", 0.5, 200, 160, 4)) for _ in range(2))
    analysis = flowpinch.analyse(plant)
    for stream in plant.streams:
        stream.flash(2, 100)
    assert analysis.suggestions
    assert analysis.to_dict() == flowpinch.analyse(twin).to_dict()


def test_a_saved_flowsheet_gives_the_same_result_on_the_command_line(install, result_of, tmp_path):
    install()
    analysis = flowpinch.analyse(acme.Plant(VAPORISER, ("C-1", 0.5, 200, 160, 4)))
    analysis.write_flowsheet(tmp_path / "saved.json")
    assert result_of(tmp_path / "saved.json") == json.loads(json.dumps(analysis.to_dict()))


def test_a_saved_flowsheet_serves_a_soft_target_that_was_not_asked_for_but_refuses_what_it_has_no_flash_for(
    install, tmp_path
):
    install()
    flowpinch.analyse(acme.Plant(VAPORISER, ("C-1", 0.5, 200, 160, 4))).write_flowsheet(saved := tmp_path / "a.json")
    assert heating(saved, study={"streams": {"C-1": {"target": [130, 160]}}}) == pytest.approx(1340, abs=1)
    with pytest.raises(InputError, match=r'saved without that flash of "H-1 in".*only ACME can add'):
        heating(saved, study={"streams": {"H-1": {"pressure": [0.3, 0.4]}}})


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (lambda saved: saved["flash_tables"]["H-1 in"][0].reverse(), "not in order of rising enthalpy"),
        (lambda saved: saved["flash_tables"].update(nothing=[]), "not among the streams"),
        (lambda saved: saved["streams"][0].pop("enthalpy_kJ_kg"), "has no enthalpy_kJ_kg"),
    ],
)
def test_damaged_flash_tables_are_refused(install, tmp_path, damage, fault):
    install()
    flowpinch.analyse(acme.Plant(VAPORISER)).write_flowsheet(tmp_path / "saved.json")
    damage(saved := json.loads((tmp_path / "saved.json").read_text("utf-8")))
    with pytest.raises(InputError, match=fault):
        flowpinch.analyse(saved)


@pytest.mark.parametrize("answer", ["1 / 0", "flashed.celsius + 9, flashed.quality", 'float("nan"), 0'])
def test_a_flash_that_fails_or_misses_the_stream_leaves_the_duty_whole_with_a_warning(install, answer):
    install(BLOCKS["python"].replace("flashed.celsius, flashed.quality", answer))
    analysis = flowpinch.analyse(acme.Plant(VAPORISER))
    assert (duty(analysis, "H-1").heat, duty(analysis, "H-1").curve.target) == (2420, 150)
    assert "curve-fallback" in codes(analysis, "H-1")


def test_an_unsolved_model_is_refused_with_its_adapters_remedy(install):
    install()
    plant = acme.Plant(VAPORISER)
    plant.solved = False
    with pytest.raises(InputError, match=r"acme model: the plant is not solved. Call plant.solve\(\)"):
        flowpinch.analyse(plant)


def test_an_adapter_that_fails_is_named(install):
    install(BLOCKS["python"].replace("unit.tag", "unit.no_such_thing"))
    with pytest.raises(InputError, match=r'"acme" adapter failed.*tell flowpinch-acme'):
        flowpinch.analyse(acme.Plant(VAPORISER))


def test_an_unknown_object_is_told_what_can_be_read_and_which_plugin_is_broken(install):
    install("import something_missing")
    with pytest.raises(TypeError, match=r"TESPy Network.*not Plant.*something_missing"):
        flowpinch.analyse(acme.Plant(VAPORISER))


def test_simulators_are_listed_and_ours_are_all_entry_points(install, run):
    install()
    listed = {each["name"]: each["provider"] for each in json.loads(run("formats", "--json").out)["simulators"]}
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["entry-points"][GROUP]
    assert listed == {"acme": "flowpinch-acme", **dict.fromkeys(declared, "flowpinch")}


def test_no_simulator_is_imported_to_ask_about_an_object():
    program = (
        "import sys, flowpinch\n"
        "try: flowpinch.analyse(object())\n"
        "except TypeError: print([m for m in sys.modules if {'tespy', 'neqsim', 'biosteam'} & {*m.split('.')}])"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.strip() == "[]"


def test_cases_take_named_models_and_a_generator_may_reuse_one(install):
    install()
    plant = acme.Plant(VAPORISER)

    def at_two_loads():
        for flow in (1, 2):
            for stream in plant.streams:
                stream.kg_s = flow
            yield plant

    found = flowpinch.cases(at_two_loads(), hours=[4000, 4000], projects=False)
    assert [case.analysis.targets.hot_utility for case in found.cases] == pytest.approx([2420, 4840])
    named = flowpinch.cases({"low": plant, "file": ROOT / "flowsheets" / "two-reactors.json"}, projects=False)
    assert [case.name for case in named.cases] == ["low", "file"]


def test_a_file_that_is_given_a_name_is_still_never_written_over(tmp_path):
    (file := tmp_path / "plant.json").write_bytes((ROOT / "flowsheets" / "two-reactors.json").read_bytes())
    with pytest.raises(InputError, match="this is an input"):
        flowpinch.cases({"summer": file, "winter": file}, projects=False).write_report(file)


def test_a_site_takes_models_beside_files(install):
    install()
    found = flowpinch.site([acme.Plant(VAPORISER), ROOT / "flowsheets" / "two-reactors.json"], 10, road_map=False)
    assert {zone["name"]: zone["hot_utility_kW"] for zone in found.to_dict()["zones"]} == pytest.approx(
        {"acme model": 2420, "two-reactors": 960}
    )


def test_a_batch_of_models_goes_on_past_an_unsolved_one(install, tmp_path):
    install()
    unsolved = acme.Plant(VAPORISER)
    unsolved.solved = False
    summary = flowpinch.batch({"a/b": acme.Plant(VAPORISER), "broken": unsolved}, tmp_path / "out", jobs=1)
    assert "plant.solve()" in summary["reason"][1]
    stored = flowpinch.read_result(tmp_path / "out" / "a_b.result.json")
    assert stored["targets"]["hot_utility_kW"] == pytest.approx(2420)


def test_only_a_models_name_is_made_safe_for_its_result():
    assert result_names([Path("run?1.json"), InMemory("run?2", InputError("unsolved"))]) == [
        "run?1.result.json",
        "run_2.result.json",
    ]


def test_compare_analyses_a_model_and_a_dictionary(install):
    install()
    document = json.loads((ROOT / "flowsheets" / "two-reactors.json").read_text("utf-8"))
    found = flowpinch.compare(document, acme.Plant(VAPORISER), 10)
    assert (found.old.targets.hot_utility_kW, found.new.targets.hot_utility_kW) == pytest.approx((960, 2420))


@pytest.mark.parametrize("name", ["two-reactors.json", "dairy-problem.json"])
def test_a_dictionary_gives_what_its_file_gives_and_is_not_changed(name):
    path = ROOT / "flowsheets" / name
    document = json.loads(path.read_text("utf-8"))
    assert flowpinch.analyse(document).to_dict(brief=True) == flowpinch.analyse(path).to_dict(brief=True)
    assert document == json.loads(path.read_text("utf-8"))


def test_a_dictionary_may_hold_numpys_numbers_but_no_other_objects():
    stream = {"name": "C1", "kind": "cold", "points": np.array([[0, 20], [100, 80]])}
    problem = {"format": "flowpinch-problem/1", "streams": [stream]}
    assert heating(problem) == 100
    with pytest.raises(InputError, match=r"not JSON \(it holds a set\)"):
        heating(problem | {"name": {"a"}})


def test_a_table_has_no_flowsheet_to_save(tmp_path):
    with pytest.raises(InputError, match="no flowsheet"):
        flowpinch.analyse(ROOT / "flowsheets" / "dairy-problem.json").write_flowsheet(tmp_path / "none.json")


@settings(max_examples=60)
@given(st.floats(0, 3000), st.floats(0, 3000), st.floats(0, 80), st.floats(0.3, 3), st.floats(0.7, 1))
def test_samples_follow_any_boiling_curve_to_within_a_third_of_a_kelvin(first, last, glide, bend, pressure):
    def mixture(bar, enthalpy):
        boiled = min(max((enthalpy - 400) / 2000, 0), 1)
        sensible = min(enthalpy, 400) / 4 + max(enthalpy - 2400, 0) / 2
        return Flashed(enthalpy, bar, sensible + glide * boiled**bend + 10 * bar, boiled)

    start, end = mixture(1, min(first, last)), mixture(pressure, max(first, last) + 1)
    curve = Curve(tuple((state.enthalpy, state.temperature) for state in sampled(mixture, start, end)))
    for share in np.linspace(0.01, 0.99, 50):
        right = mixture(*start.towards(end, share)[1::-1])
        assert curve.temperature_at(right.enthalpy) == pytest.approx(right.temperature, abs=1 / 3)
