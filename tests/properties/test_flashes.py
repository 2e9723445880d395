import math

import pytest
from pytest import approx
from thermo import PRMIX, SRKMIX, UNIFAC, NRTL_gammas, UNIQUAC_gammas

from flowpinch.model.flowsheet import Compound, Interaction, Package, State
from flowpinch.properties import activity, cubic
from flowpinch.properties.compounds import Component
from flowpinch.properties.roots import narrow
from flowpinch.properties.states import StateChange
from flowpinch.properties.thermodynamics import Thermodynamics

COMPONENTS = [Component(Compound(name=name)) for name in ("hydrogen", "propane", "decane")]


@pytest.mark.parametrize(("ours", "theirs"), [(cubic.PENG_ROBINSON, PRMIX), (cubic.SRK, SRKMIX)])
@pytest.mark.parametrize("fractions", [[0.001, 0.1, 0.899], [0.6, 0.39, 0.01], [1e-9, 1 - 2e-9, 1e-9]])
@pytest.mark.parametrize(("kelvin", "pascal"), [(250, 10), (300, 1e6), (369, 4.2e6), (700, 3e7)])
def test_the_cubics_agree_with_thermo(ours, theirs, fractions, kelvin, pascal):
    model = cubic.Cubic(ours, COMPONENTS, {(0, 2): Interaction(compounds=("a", "b"), kij=0.1)}, lee_kesler=False)
    tcs, pcs, omegas = map(list, zip(*model.criticals, strict=True))
    reference = theirs(tcs, pcs, omegas, fractions, [[0, 0, 0.1], [0, 0, 0], [0.1, 0, 0]], T=kelvin, P=pascal)
    ideal = sum(x * component.ideal_gas_enthalpy(kelvin) for x, component in zip(fractions, COMPONENTS, strict=True))
    conditions = model.at(kelvin, pascal)
    for kind, roots in (("vapour", "gl"), ("liquid", "lg")):
        root = next(each for each in roots if hasattr(reference, f"V_{each}"))
        assert conditions.ln_fugacity_coefficients(kind, fractions) == approx(
            getattr(reference, f"lnphis_{root}"), abs=1e-6
        )
        assert conditions.enthalpy(kind, fractions) - ideal == approx(getattr(reference, f"H_dep_{root}"), abs=1e-3)


def test_a_trace_of_water_is_not_taken_for_the_dew_point_of_its_solvent():
    # Acetaldehyde boils at 20 °C, or 18 °C beside this nitrogen. Its water alone condenses at about −15 °C.
    feed = {"acetaldehyde": 0.9324, "nitrogen": 0.0659, "water": 0.0017}
    drops = {"acetaldehyde": 0.998, "water": 0.002}
    phases = (
        {"kind": "vapour", "fraction": 0.066, "mole_fractions": {"nitrogen": 1}},
        {"kind": "liquid", "fraction": 0.934, "mole_fractions": drops},
    )
    cold = State(temperature_C=-159, pressure_bar=1.01325, mole_fractions=feed, phases=phases)
    warm = State(temperature_C=25, pressure_bar=1.01325, vapour_fraction=1)
    thermodynamics = Thermodynamics(packages=[Package(name="PR", model="peng-robinson", interactions=())])
    assert thermodynamics.heating_curve(StateChange(cold, warm)).shape.temperature_at(0.9) == approx(18, abs=5)


SOLVENTS = [Component(Compound(name=name)) for name in ("water", "ethanol", "toluene")]
PAIRS = {
    (0, 1): Interaction(compounds=("a", "b"), energy_12_K=(600, 0.2), energy_21_K=(-50,), alpha=0.3),
    (2, 0): Interaction(compounds=("c", "a"), energy_12_K=(900,), energy_21_K=(400, 0, 1e-3), alpha=0.2),
}
ENERGIES_AT_350_K = [[0, 670, 522.5], [-50, 0, 0], [900, 0, 0]]
BLENDS = [[0.2, 0.5, 0.3], [1e-9, 1e-3, 0.999 - 1e-9]]


def gammas(model, fractions):
    return [math.exp(each) for each in model(350.0)(fractions)]


@pytest.mark.parametrize("fractions", BLENDS)
def test_nrtl_agrees_with_thermo(fractions):
    taus = [[energy / 350 for energy in row] for row in ENERGIES_AT_350_K]
    expected = NRTL_gammas(fractions, taus, [[0, 0.3, 0.2], [0.3, 0, 0], [0.2, 0, 0]])
    assert gammas(activity.nrtl(SOLVENTS, PAIRS), fractions) == approx(expected, rel=1e-10)


@pytest.mark.parametrize("fractions", BLENDS)
def test_uniquac_agrees_with_thermo(fractions):
    volumes, areas = [0.92, 2.11, 3.92], [1.4, 1.97, 2.97]
    sized = [Component(Compound(name="x", uniquac_r=r, uniquac_q=q)) for r, q in zip(volumes, areas, strict=True)]
    taus = [[math.exp(-energy / 350) for energy in row] for row in ENERGIES_AT_350_K]
    expected = UNIQUAC_gammas(fractions, volumes, areas, taus)
    assert gammas(activity.uniquac(sized, PAIRS), fractions) == approx(expected, rel=1e-10)


@pytest.mark.parametrize("fractions", BLENDS)
@pytest.mark.parametrize("modified", [False, True])
def test_unifac_agrees_with_thermo(fractions, modified):
    groups = [each.groups(modified=modified) for each in SOLVENTS]
    expected = UNIFAC.from_subgroups(T=350.0, xs=fractions, chemgroups=groups, version=int(modified)).gammas()
    assert gammas(activity.group_contribution(SOLVENTS, modified=modified), fractions) == approx(expected, rel=1e-10)


def test_a_bracket_closes_on_a_jump():
    assert narrow(lambda x: 1.0 if x > 0.3 else -2.0, (0, -2), (1, 1), 1e-6) == approx(0.3, abs=1e-6)
