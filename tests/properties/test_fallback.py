"""Each step down from the flowsheet's own model is taken in turn, and is recorded with its cause."""

import pytest
from chemicals import iapws
from pytest import approx

from flowpinch.model.flowsheet import Compound
from flowpinch.properties.phases import PropertyError
from tests.properties.helpers import WATER, between, flat_parts, state, trace


def test_the_flowsheets_own_model_has_no_cause():
    basis = between(WATER, 20, 80).basis
    assert (basis.method, basis.model, basis.cause) == ("model", "IAPWS-95", None)


def test_a_stand_in_says_what_it_stands_for():
    contents = {"propane": 0.5, "butane": 0.5}
    assert between(contents, 20, 80, model="srk", stands_for="Chao-Seader").basis.model == "SRK, for Chao-Seader"
    assert between(contents, 20, 80, model="coolprop").basis.model == "Peng-Robinson, for CoolProp"


def test_a_missing_heat_capacity_is_guessed():
    salt = Compound(
        name="our own salt",
        molar_mass_g_mol=60,
        critical_temperature_K=3000,
        critical_pressure_bar=200,
        acentric_factor=0.2,
    )
    basis = between({"water": 0.95, "our own salt": 0.05}, 20, 80, model="raoult", compounds=[salt]).basis
    assert (basis.method, basis.model) == ("nearest model", "Raoult's law")
    assert '"our own salt" has no ideal-gas heat capacity' in basis.cause


def test_a_package_with_no_parameters_gives_way_to_unifac():
    basis = between({"decane": 0.5, "aniline": 0.5}, 20, 250, model="nrtl").basis
    assert (basis.method, basis.model) == ("nearest model", "modified UNIFAC, for NRTL")


def test_with_no_groups_either_it_gives_way_to_raoults_law():
    basis = between({"decane": 0.5, "titanium tetrachloride": 0.5}, 20, 250, model="nrtl").basis
    assert (basis.method, basis.model) == ("nearest model", "Raoult's law")


def test_one_pair_missing_from_the_databank_is_not_taken_as_ideal_in_silence():
    basis = between({"methanol": 0.49, "water": 0.49, "decane": 0.02}, 20, 60, model="nrtl").basis
    assert (basis.method, basis.model) == ("nearest model", "modified UNIFAC, for NRTL")
    assert 'no NRTL parameters for "decane"' in basis.cause


def test_flashes_that_fail_leave_straight_pieces_between_the_phase_boundaries(monkeypatch):
    density = iapws.iapws95_rho

    def with_a_gap(temperature, pressure):
        if 310 < temperature < 360:
            raise ValueError("no root")
        return density(temperature, pressure)

    monkeypatch.setattr(iapws, "iapws95_rho", with_a_gap)
    # A compound with no critical constants leaves no other package to try.
    compound = Compound(name="Water", cas="1234-56-6", molar_mass_g_mol=18.015)
    traced = between({"Water": 1}, 20, 150, compounds=[compound])
    assert traced.basis.method == "straight pieces"
    assert "no root" in traced.basis.cause
    assert list(flat_parts(traced).items()) == [approx((99.97, 2256.4 / (2776.5 - 84.0)), abs=0.01)]


@pytest.mark.parametrize(
    ("contents", "pressure", "cause"),
    [({"our own oil": 1}, 1, 'does not know "our own oil"'), (None, 1, "no composition"), (WATER, None, "no pressure")],
)
def test_the_last_resort_is_one_straight_line(contents, pressure, cause):
    traced = between(contents, 20, 80, pressure)
    assert traced.shape.points == ((0, 20), (1, 80))
    assert (traced.basis.method, traced.heat) == ("straight line", None)
    assert cause in traced.basis.cause


def test_no_line_can_be_drawn_without_both_temperatures():
    with pytest.raises(PropertyError, match="our own oil"):
        trace(state({"our own oil": 1}, 20), state({"our own oil": 1}, vapour=1))


def test_a_cryogen_that_would_form_three_liquids_falls_back():
    """In the model, liquid air, carbon dioxide and water don't mix."""
    flue_gas = {"carbon dioxide": 0.03, "water": 0.08, "nitrogen": 0.75, "oxygen": 0.14}
    traced = trace(state(flue_gas, None, 1, vapour=0.5), state(flue_gas, 20, 1), "peng-robinson")
    assert traced.basis.cause
    # The air boils between nitrogen's boiling point and oxygen's.
    assert -195.8 < traced.shape.supply < -183.0
