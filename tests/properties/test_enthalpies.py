"""Each enthalpy model, and where a compound's constants come from."""

import math

import pytest
from chemicals import CAS_from_any, phase_change, vapor_pressure
from CoolProp.CoolProp import PropsSI
from pytest import approx

from flowpinch.model.flowsheet import Compound, Correlation, Interaction, State
from flowpinch.properties import databank
from flowpinch.properties.dippr import function_of
from flowpinch.properties.lee_kesler import Critical, Departure, reduced_departure
from flowpinch.properties.phases import PropertyError
from flowpinch.properties.thermodynamics import Thermodynamics
from tests.properties.helpers import between, boiling_range, flat_parts, state, trace


def made_up(name="a", **keys):
    """100 g/mol, boiling at 350 K at 1 bar; 1 kJ/(kg K) as a gas and 2 as a liquid; 300 kJ/kg to boil."""
    constants = {
        "molar_mass_g_mol": 100,
        "critical_temperature_K": 550,
        "critical_pressure_bar": 40,
        "acentric_factor": 0.3,
        "vapour_pressure": Correlation(equation=101, coefficients=[math.log(1e5) + 10, -3500]),
        "ideal_gas_heat_capacity": Correlation(equation=1, coefficients=[100], factor=1e3),
        "liquid_heat_capacity": Correlation(equation=1, coefficients=[200e3]),
        "heat_of_vaporisation": Correlation(equation=1, coefficients=[30e6]),
    }
    return Compound(name=name, **constants | keys)


def reference_heat(fluid, supply, target, pressure):
    first, last = (PropsSI("H", "T", t + 273.15, "P", pressure * 1e5, fluid) for t in (supply, target))
    return (last - first) / 1e3


@pytest.mark.parametrize(("enthalpy", "heat"), [("ideal", 40 + 300), ("liquid-heat-capacity", 80 + 300)])
def test_a_files_own_constants_are_used_without_the_databank(enthalpy, heat, monkeypatch):
    monkeypatch.delattr(databank, "identify")
    traced = between({"a": 1}, 50, 90, 1, "raoult", enthalpy=enthalpy, compounds=[made_up()])
    assert traced.heat == approx(heat)
    assert list(flat_parts(traced).items()) == [approx((76.85, 300 / heat), abs=0.003)]


def test_excess_enthalpy_adds_the_heat_of_mixing():
    """With α = 0, NRTL's heat of mixing is R x₁ x₂ (E₁₂ + E₂₁), and boiling takes that much less."""
    pair = Interaction(compounds=("a", "b"), energy_12_K=[100], energy_21_K=[200], alpha=0)
    keys = {"compounds": [made_up("a"), made_up("b")], "interactions": [pair], "enthalpy": "excess"}
    traced = between({"a": 0.5, "b": 0.5}, 50, 90, 1, "nrtl", **keys)
    assert traced.heat == approx(340 - 8.31446 * 0.25 * 300 / 100, abs=1e-3)


def test_watsons_relation_scales_a_heat_of_vaporisation_given_at_the_boiling_point():
    compound = made_up(heat_of_vaporisation=None, boiling_point_K=350, heat_of_vaporisation_at_boiling_kJ_kg=300)
    traced = boiling_range({"a": 1}, math.exp(10 - 3500 / 450), "raoult", compounds=[compound])
    assert traced.heat == approx(300 * (100 / 200) ** 0.375)


@pytest.mark.parametrize(
    ("equation", "coefficients", "expected"),
    [
        (4, (1, 2, 3, 4), 1 + 200 + 3e4 + 4e6),
        (10, (5, 300, 50), math.exp(3)),
        (16, (7, 100, 1, 0.01, 1e-4), 7 + math.exp(4)),
        (101, (1, 100, 1, 1e-4, 2), 100 * math.exp(3)),
        (102, (2, 1, 100, 1e4), 200 / 3),
        (105, (2, 0.25, 200, 1), 2 / 0.25**1.5),
        (106, (8, 1, 4), 1),
        (107, (1, 2, 100, 3, 100), 1 + 2 / math.sinh(1) ** 2 + 3 / math.cosh(1) ** 2),
    ],
)
def test_numbered_correlations_at_100_kelvin(equation, coefficients, expected):
    assert function_of(Correlation(equation=equation, coefficients=coefficients), lambda: 200)(100) == approx(expected)


@pytest.mark.parametrize(
    ("kind", "temperature", "pressure", "simple", "correction"),
    [("vapour", 400 / 304.2, 200 / 73.83, -2.008, -0.233), ("liquid", 450 / 552, 60 / 79, -4.445, -5.121)],
)
def test_lee_kesler_matches_its_tables(kind, temperature, pressure, simple, correction):
    """Values interpolated linearly in the tables for Smith, Van Ness and Abbott's solutions: CO2, then CS2."""
    assert reduced_departure(kind, temperature, pressure, 0) == approx(simple, abs=0.04)
    assert reduced_departure(kind, temperature, pressure, 0.2) == approx(simple + 0.2 * correction, abs=0.04)


@pytest.mark.parametrize("temperature", [0.4, 0.5, 0.6, 0.7, 0.8, 0.9])
@pytest.mark.parametrize("pressure", [0.8, 1, 2, 5, 10])
def test_lee_kesler_finds_no_false_vapour_in_a_compressed_liquid(temperature, pressure):
    vapour, liquid = (reduced_departure(kind, temperature, pressure, 0.2) for kind in ("vapour", "liquid"))
    assert vapour == approx(liquid)


def test_lee_kesler_mixes_by_pairs_of_critical_volumes():
    criticals, fractions = [Critical(190.6, 46e5, 0.01), Critical(425, 38e5, 0.2)], [0.7, 0.3]
    volumes = [(0.2905 - 0.085 * w) * t / p for t, p, w in criticals]
    pairs = [
        (fractions[i] * fractions[j] * (volumes[i] ** (1 / 3) + volumes[j] ** (1 / 3)) ** 3 / 8, i, j)
        for i in (0, 1)
        for j in (0, 1)
    ]
    volume, acentric = sum(part for part, _, _ in pairs), 0.067
    critical = sum(part * math.sqrt(criticals[i][0] * criticals[j][0]) for part, i, j in pairs) / volume
    reduced = 400 / critical, 50e5 * volume / ((0.2905 - 0.085 * acentric) * critical)
    expected = 8.31446 * critical * reduced_departure("vapour", *reduced, acentric)
    assert Departure(criticals)("vapour", fractions, 400, 50e5) == approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("model", "enthalpy"), [("peng-robinson", None), ("peng-robinson", "lee-kesler"), ("unifac", "lee-kesler")]
)
def test_real_gas_enthalpies_follow_the_reference_equation_for_propane(model, enthalpy):
    traced = between({"propane": 1}, -20, 120, 20, model, enthalpy=enthalpy)
    assert traced.heat == approx(reference_heat("Propane", -20, 120, 20), rel=0.015)


@pytest.mark.parametrize(
    ("name", "fluid"), [("water", "Water"), ("methanol", "Methanol"), ("nitrogen", "Nitrogen"), ("argon", "Argon")]
)
def test_the_databanks_ideal_enthalpies_hold_at_low_pressure(name, fluid):
    assert between({name: 1}, 20, 400, 1, "raoult").heat == approx(reference_heat(fluid, 20, 400, 1), rel=0.015)


@pytest.mark.parametrize(("model", "enthalpy"), [("peng-robinson", "lee-kesler"), ("raoult", None)])
def test_a_petroleum_fraction_behaves_like_the_paraffin_with_its_constants(model, enthalpy):
    cut = Compound(
        name="NBP 174",
        molar_mass_g_mol=142.28,
        critical_temperature_K=617.7,
        critical_pressure_bar=21.03,
        acentric_factor=0.4884,
        watson_k=12.67,
    )
    traced = between({"NBP 174": 1}, 50, 300, model=model, enthalpy=enthalpy, compounds=[cut])
    assert traced.basis.method == "model"
    assert traced.heat == approx(reference_heat("Decane", 50, 300, 1.01325), rel=0.025)
    assert list(flat_parts(traced)) == [approx(174.1, abs=1)]


@pytest.mark.parametrize(
    ("correlation", "table"),
    [
        (databank.vapour_pressure, lambda: vapor_pressure.Psat_data_Perrys2_8),
        (databank.heat_of_vaporisation, lambda: phase_change.phase_change_data_Perrys2_150),
    ],
)
def test_the_databanks_tables_are_read_as_chemicals_reads_them(correlation, table):
    for cas, coefficients in table().filter(regex=r"^C\d$").iterrows():
        assert correlation(cas).coefficients == approx(tuple(coefficients))


def test_a_placeholder_correlation_gives_way_to_the_databank():
    compound = Compound(name="nitrogen", ideal_gas_heat_capacity=Correlation(equation=1, coefficients=[0]))
    assert between({"nitrogen": 1}, 20, 120, compounds=[compound]).heat == approx(104.2, rel=0.005)


@pytest.mark.parametrize(
    ("name", "molar_mass"),
    [("Ethanol", 46.07), ("ETHANOL", 46.07), ("64-17-5", 46.07), ("CO", 28.01), ("H2O", 18.02), ("Ar", 39.95)],
)
def test_a_compound_is_found_by_name_cas_number_or_simple_formula(name, molar_mass):
    assert Thermodynamics().molar_mass(state({name: 1})) == approx(molar_mass, abs=0.01)


def test_a_cas_number_outranks_the_name():
    assert Thermodynamics([Compound(name="water", cas="64-17-5")]).molar_mass(state({"water": 1})) == approx(
        46.07, 1e-3
    )


@pytest.mark.parametrize("name", ["C1", "LPG", "NG", "DEA", "B", "12", "C2H6O", "our own oil"])
def test_a_name_that_could_mean_anything_is_refused(name):
    with pytest.raises(PropertyError, match=f'does not know "{name}"'):
        Thermodynamics().molar_mass(state({name: 1}))


def test_mass_fractions_become_mole_fractions():
    half = State(mass_fractions={"water": 0.5, "methanol": 0.5})
    assert Thermodynamics().mole_fractions(half)["water"] == approx(32.042 / (32.042 + 18.015), abs=1e-4)


def test_the_outlet_can_give_the_composition():
    assert trace(state(None, 20), state({"water": 1}, 80)).heat == approx(251.1, abs=0.1)


@pytest.mark.parametrize("name", ["Sodium Chloride", "carbon", "Sulfur", "nitrogen", "ETHANOL", "caustic soda", "urea"])
def test_a_common_name_is_identified_as_chemicals_identifies_it(name):
    assert databank.identify(name, None, thoroughly=False) == CAS_from_any(name)


@pytest.mark.parametrize("name", ["heavy ends", "CCO", "sodium chlor"])
def test_part_of_a_name_or_another_column_is_no_common_name(name):
    assert databank.identify(name, None, thoroughly=False) is None
