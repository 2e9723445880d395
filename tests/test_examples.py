import json
import subprocess
from collections import Counter
from functools import cache

import pytest
from pytest import approx

import flowpinch
from flowsheets import make
from tests.system import WHEELS_COMMAND

EXAMPLES = sorted(path.name for path in make.FOLDER.glob("*.json"))
SIMULATED = ["benzene-plant.json", "cyclohexane-plant.json", "ethanol-plant.json"]
ATOMS = {
    "hydrogen": {"H": 2},
    "methane": {"C": 1, "H": 4},
    "benzene": {"C": 6, "H": 6},
    "toluene": {"C": 7, "H": 8},
    "cyclohexane": {"C": 6, "H": 12},
    "methylcyclohexane": {"C": 7, "H": 14},
    "ethanol": {"C": 2, "H": 6, "O": 1},
    "water": {"H": 2, "O": 1},
}
ATOMIC_MASS = {"C": 12.011, "H": 1.008, "O": 15.999}


@cache
def analysed(name):
    return flowpinch.analyse(make.FOLDER / name)


def stored(name):
    return json.loads((make.FOLDER / name).read_text(encoding="utf-8"))


def costs(analysis):
    return {(penalty.unit, penalty.rule): penalty.heat for penalty in analysis.existing.penalties}


def units_with_streams(name):
    flowsheet = stored(name)
    streams = {stream["name"]: stream for stream in flowsheet["streams"]}
    for unit in flowsheet["units"]:
        yield unit, [streams[each] for each in unit["inlets"]], [streams[each] for each in unit["outlets"]]


def kg_s_of_each_element(streams):
    flows = Counter()
    for stream in streams:
        masses = Counter()
        for compound, fraction in stream["mole_fractions"].items():
            masses.update({atom: fraction * count * ATOMIC_MASS[atom] for atom, count in ATOMS[compound].items()})
        flows.update({atom: stream["mass_flow_kg_s"] * mass / masses.total() for atom, mass in masses.items()})
    return dict(flows)


def kilowatts_in(streams):
    return sum(stream["mass_flow_kg_s"] * stream["enthalpy_kJ_kg"] for stream in streams)


def formation_kW(streams, compounds):
    """The streams' enthalpies leave it out."""
    known = {each["name"]: each for each in compounds}

    def mean(key, stream):
        return sum(share * known[name][key] for name, share in stream["mole_fractions"].items())

    return sum(
        1e3 * s["mass_flow_kg_s"] * mean("heat_of_formation_kJ_mol", s) / mean("molar_mass_g_mol", s) for s in streams
    )


def heat_added(unit):
    if unit["type"] == "column":
        return unit["reboiler"]["duty_kW"] - unit["condenser"]["duty_kW"]
    return {"heater": 1, "cooler": -1}.get(unit["type"], 0) * unit.get("duty_kW", 0) + unit.get("heat_added_kW", 0)


def leaves(value, place=""):
    if not isinstance(value, dict | list):
        return {place: value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {inner: leaf for key, part in parts for inner, leaf in leaves(part, f"{place}/{key}").items()}


def test_the_two_reactor_plant_gives_the_published_figures():
    """Linnhoff March, Introduction to Pinch Technology."""
    analysis = analysed("two-reactors.json")
    assert (analysis.existing.hot_utility, analysis.existing.cold_utility) == approx((1200, 360))
    assert (analysis.targets.hot_utility, analysis.targets.cold_utility) == approx((960, 120))
    assert [(pinch.hot, pinch.cold) for pinch in analysis.targets.pinches] == [approx((70, 60))]
    assert costs(analysis) == approx({("E-2", "cross-pinch"): 240})


def test_the_two_reactor_plant_gives_back_its_four_streams():
    found = [(s.segments.supply, s.segments.target, s.segments.duty) for s in analysed("two-reactors.json").streams]
    table = [(30, 120, 36 * 90), (60, 100, 80 * 40), (130, 40, 40 * 90), (180, 80, 20 * 100)]
    assert sorted(found) == [approx(row) for row in table]


def test_the_dairy_is_pinched_at_its_evaporator_vapour():
    analysis = analysed("dairy-problem.json")
    needed_above_50, offered_above_60 = 20 * 25 + 10 * 15 + 5 * 130, 20 * 15 + 6 * 30
    assert analysis.targets.hot_utility == approx(needed_above_50 - offered_above_60)
    assert costs(analysis) == approx(
        {
            ("exhaust cooler", "cooling-above-pinch"): 6 * (90 - 60),
            ("air heater", "heating-below-pinch"): 5 * (50 - 20),
            ("water heater", "heating-below-pinch"): 10 * (50 - 40),
        }
    )


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_penalties_add_up_to_the_saving(name):
    existing, targets = analysed(name).existing, analysed(name).targets
    saving = existing.hot_utility - targets.hot_utility
    assert saving > 0
    assert sum(penalty.heat for penalty in existing.penalties) == approx(saving)
    assert existing.cold_utility - targets.cold_utility == approx(saving, abs=0.5)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_targets_differ_by_what_the_streams_lack(name):
    analysis = analysed(name)
    lacking = sum(stream.segments.duty * (1 if stream.kind == "cold" else -1) for stream in analysis.streams)
    assert analysis.targets.hot_utility - analysis.targets.cold_utility == approx(lacking)


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_example_draws_a_warning(name):
    assert [finding for finding in analysed(name).findings if finding.level != "info"] == []


@pytest.mark.skipif(not WHEELS_COMMAND, reason="`.ci/run` runs it")
@pytest.mark.parametrize("name", SIMULATED)
def test_the_compiled_flash_gives_every_digit_that_plain_python_does(name, result_of):
    compiled = subprocess.check_output([WHEELS_COMMAND, "analyse", make.FOLDER / name, "--json"])
    assert json.loads(compiled) == result_of(make.FOLDER / name)


@pytest.mark.parametrize("name", SIMULATED)
def test_every_unit_conserves_each_element(name):
    for unit, inlets, outlets in units_with_streams(name):
        assert kg_s_of_each_element(outlets) == approx(kg_s_of_each_element(inlets), abs=2e-4), unit["name"]


@pytest.mark.parametrize("name", SIMULATED)
def test_every_unit_conserves_energy(name):
    for unit, inlets, outlets in units_with_streams(name):
        gain = kilowatts_in(outlets) - kilowatts_in(inlets)
        if unit["type"] == "reactor":
            gain += formation_kW(outlets, stored(name)["compounds"]) - formation_kW(inlets, stored(name)["compounds"])
        if unit["type"] in ("pump", "compressor"):
            assert gain > 0, unit["name"]
        else:
            assert gain == approx(heat_added(unit), abs=0.3), unit["name"]


@pytest.mark.parametrize("name", SIMULATED)
def test_every_exchanger_keeps_ten_kelvins_all_along(name):
    curves = {(duty.unit, duty.kind): duty.curve for duty in analysed(name).duties}
    for tag in (unit["name"] for unit in stored(name)["units"] if unit["type"] == "exchanger"):
        hot, cold = curves[tag, "hot"], curves[tag, "cold"]
        shares = [step / 200 for step in range(201)]
        assert min(hot.temperature_at(s * hot.duty) - cold.temperature_at((1 - s) * cold.duty) for s in shares) >= 10


@pytest.mark.parametrize("name", SIMULATED)
def test_the_model_agrees_with_the_duties_that_thermo_found(name):
    """A reactor's heat lies at one temperature, so no model draws it."""
    for duty in (each for each in analysed(name).duties if each.part != "reactor"):
        assert duty.basis.model_duty == approx(duty.heat, rel=0.02), duty.name


@pytest.mark.parametrize("name", SIMULATED)
def test_condensers_and_reboilers_run_between_their_stages(name):
    (column,) = (unit for unit in stored(name)["units"] if unit["type"] == "column")
    profile = [stage["temperature_C"] for stage in column["stages"]]
    ends = {d.kind: (d.curve.supply, d.curve.target) for d in analysed(name).duties if d.unit == column["name"]}
    assert ends["hot"] == approx((profile[1], profile[0]), abs=0.05)
    assert ends["cold"] == approx((profile[-2], profile[-1]), abs=0.05)


@pytest.mark.parametrize(
    ("name", "sides"),
    [("benzene-plant.json", {("E-102", "cold")}), ("ethanol-plant.json", {("E-202", "hot"), ("E-204", "cold")})],
)
def test_steam_and_cooling_water_are_set_aside(name, sides):
    assert {(duty.unit, duty.kind) for duty in analysed(name).duties if duty.use == "utility"} == sides


@pytest.mark.parametrize("name", make.PLANTS)
def test_nothing_is_drawn_on_top_of_anything_else(name):
    positions = [tuple(entry["position"]) for key in ("streams", "units") for entry in stored(name)[key]]
    assert len(set(positions)) == len(positions)


@pytest.mark.parametrize("name", make.PLANTS)
def test_the_stored_files_are_what_the_script_makes(name):
    """A number may differ by one in its last place, where another machine rounds it the other way."""
    kept, made = leaves(stored(name)), leaves(json.loads(make.text_of(name)))
    assert kept.keys() == made.keys()
    for place, value in made.items():
        if isinstance(value, float):
            decimals = max(len(f"{each:.6f}".rstrip("0").partition(".")[2]) for each in (value, kept[place]))
            assert kept[place] == approx(value, rel=1e-4, abs=1.5 * 10 ** -max(decimals, 2)), place
        else:
            assert kept[place] == value, place
