"""Components, property methods and phases, and the curves that follow from them."""

import math

import pytest

import flowpinch
from tests.builders.aspen import NITROGEN, WATER, Backup, Component, heated_and_cooled

ETHANOL = {"ETHAN-01": Component("ETHANOL", "64-17-5", 46.069, "C2H6O-2")}
SALTY = WATER | {
    "NA+": Component("NA+", molar_mass=22.99, alias="NA+"),
    "CL-": Component("CL-", molar_mass=35.45, alias="CL-"),
}
BRINE = {"H2O": 0.9, "NA+": 0.05, "CL-": 0.05}


def duty_of(plant, folder):
    result = flowpinch.analyse(plant.heater("H", "A", "B").saved(folder))
    return result.duties[0], {finding.code: finding for finding in result.findings}


def test_a_component_is_matched_by_its_cas_number_whatever_it_is_called(tmp_path):
    plant = Backup({"FUEL": Component("", "64-17-5", 46.069, "C2H6O-2")}, method="NRTL")
    duty, _ = duty_of(
        plant.stream("A", 20, 1, 0.0, bar=1.01325).stream("B", 90, 1, 1010.0, bar=1.01325, vapour=1), tmp_path
    )
    assert duty.curve.temperature_at(500) == pytest.approx(78.3, abs=0.5)


@pytest.mark.parametrize(
    "component",
    [Component("", molar_mass=46.069, alias="C2H6O"), Component("ETHANOL", molar_mass=300.0)],
    ids=["by its alias", "by a name with another molar mass"],
)
def test_a_component_with_no_cas_number_is_not_mistaken_for_another(component, tmp_path):
    plant = Backup({"X1": component}, method="PENG-ROB").stream("A", 20, 1, 0.0).stream("B", 150, 1, 1000.0, vapour=1)
    duty, found = duty_of(plant, tmp_path)
    assert (duty.basis.method, found["curve-fallback"].level) == ("latent heat last", "warning")


@pytest.mark.parametrize(
    ("method", "model", "stands_for", "enthalpy"),
    [
        ("PENG-ROB", "peng-robinson", None, None),
        ("RKS-BM", "srk", "RKS-BM", None),
        ("NRTL-HOC", "nrtl", "NRTL-HOC", None),
        ("UNIF-DMD", "modified-unifac", None, None),
        ("UNIQ-RK", "uniquac", "UNIQ-RK", None),
        ("IDEAL", "raoult", None, None),
        ("CHAO-SEA", "peng-robinson", "CHAO-SEA", "lee-kesler"),
        ("PC-SAFT", "peng-robinson", "PC-SAFT", None),
    ],
)
def test_a_method_gets_the_nearest_model_and_says_when_it_is_another(method, model, stands_for, enthalpy):
    (package,) = heated_and_cooled(method=method).read().packages
    assert (package.model, package.stands_for, package.enthalpy) == (model, stands_for, enthalpy)


def test_a_blocks_method_comes_before_its_sections_and_a_sides_before_its_blocks():
    plant = heated_and_cooled(method="NRTL")
    plant.stream("A1", 150).stream("A2", 100).stream("B1", 20).stream("B2", 70).heatx(
        "E", ("A1", "A2"), ("B1", "B2"), 210.0
    )
    plant.typed[0] += " \\ PROPERTIES SECID-LIST = ( GAS ) OPSETNAME = SRK \\"
    plant.typed += [
        "? FLOWSHEET GAS ? \\ BLOCK BLKID = H1 \\ \\ BLOCK BLKID = C1 \\ ? FLOWSHEET GLOBAL ? \\ BLOCK BLKID = E \\",
        "? BLOCK HEATER C1 ? \\ PROPERTIES OPSETNAME = IDEAL \\ ? BLOCK HEATX E ? \\ PROPERTIES COPSET = STEAMNBS \\",
    ]
    streams = plant.read().stream
    assert [streams[name].package for name in ("F2", "P2", "A2", "B2")] == ["SRK", "IDEAL", "NRTL", "STEAMNBS"]


def interaction(method, row):
    plant = heated_and_cooled(components=WATER | ETHANOL, method=method)
    plant.typed.append(
        f'? PROPERTIES PARAMETERS BINARY ? \\ BPVAL CID1 = "ETHAN-01" CID2 = H2O TUNITLABEL2 = K {row} \\'
    )
    (pair,) = plant.read().packages[0].interactions
    return pair


def reduced(energy, kelvin):
    return sum(term * kelvin ** (power - 1) for power, term in enumerate(energy))


def test_typed_nrtl_parameters_give_aspens_tau():
    pair = interaction(
        "NRTL", "PARAMNAME2 = NRTL UVAL1 = -0.8 <0> <0> UVAL2 = 3.4 UVAL3 = 246. UVAL4 = -586. UVAL5 = .2 UVAL7 = 0.1"
    )
    assert (pair.compounds, pair.alpha) == (("ethanol", "water"), 0.2)
    assert reduced(pair.energy_12_K, 360) == pytest.approx(-0.8 + 246 / 360 + 0.1 * math.log(360), abs=1e-4)
    assert reduced(pair.energy_21_K, 360) == pytest.approx(3.4 - 586 / 360)


def test_typed_uniquac_parameters_give_aspens_tau():
    pair = interaction("UNIQUAC", "PARAMNAME2 = UNIQ UVAL1 = 2.0 UVAL3 = -729.")
    assert math.exp(-reduced(pair.energy_12_K, 360)) == pytest.approx(math.exp(2 - 729 / 360))


def test_a_typed_kij_is_used_and_one_from_aspens_databank_comes_from_ours():
    assert interaction("PENG-ROB", "PARAMNAME2 = PRKBV UVAL1 = -0.09").kij == -0.09
    assert interaction("PENG-ROB", 'PARAMNAME2 = PRKBV VAL1 = "APV140 EOS-LIT"').from_databank


def test_the_stored_phase_split_is_kept():
    plant = Backup(WATER | ETHANOL).stream("A", 20).stream("B", 85, vapour=0.25, moles={"H2O": 0.75, "ETHAN-01": 0.25})
    plant.record('STREAM MATERIAL "B" STRM_XY', {36: [0.83, 0.17], 39: [0.51, 0.49]}, "COMPONENTS", plant.components)
    phases = plant.heater("H", "A", "B").read().stream["B"].phases
    assert [(each.kind, each.fraction, each.mole_fractions["ethanol"]) for each in phases] == [
        ("vapour", 0.25, 0.49),
        ("liquid", 0.75, 0.17),
    ]


def test_an_electrolyte_that_stays_liquid_is_straight_and_says_why(tmp_path):
    plant = Backup(SALTY, method="ELECNRTL").stream("A", 20, moles=BRINE).stream("B", 80, moles=BRINE)
    duty, found = duty_of(plant, tmp_path)
    assert (len(duty.curve.points), found["curve-fallback"].level) == (2, "info")
    assert "it holds ions" in found["curve-fallback"].message


def test_an_electrolyte_that_boils_has_more_than_its_latent_heat_at_its_hottest(tmp_path):
    """A tenth of its 52.3 mol/s boils, which takes about 5.23 × 40.7 = 213 kW."""
    plant = Backup(SALTY, method="ELECNRTL").stream("A", 20, 1, 0.0, bar=1, moles=BRINE)
    duty, found = duty_of(plant.stream("B", 104, 1, 510.0, bar=1, vapour=0.1, moles=BRINE), tmp_path)
    assert 213 < duty.heat - duty.curve.heat_until(104 - 1e-6, "cold", inclusive=False) < 1.6 * 213
    assert (duty.curve.supply, found["curve-fallback"].level) == (pytest.approx(20), "warning")


@pytest.mark.parametrize(("ash", "method"), [(0.005, "model"), (0.5, "one phase")])
def test_solids_count_in_the_flow_and_only_a_little_leaves_the_model_in_use(ash, method, tmp_path):
    plant = Backup(NITROGEN | {"ASH": Component(type="NC")}, method="PENG-ROB")
    for name, temperature in (("A", 300), ("B", 200)):
        plant.stream(name, temperature, 1, 1.06 * temperature, vapour=1, solids={"ASH": ash})
    duty, found = duty_of(plant, tmp_path)
    stream = plant.read().stream["A"]
    assert (stream.mass_flow_kg_s, stream.mass_fractions["ASH"]) == pytest.approx((1 + ash, ash / (1 + ash)))
    assert (duty.basis.method, "curve-fallback" in found) == (method, method != "model")
