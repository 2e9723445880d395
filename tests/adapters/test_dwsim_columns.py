from __future__ import annotations

import json
from math import nan

import pytest
from pytest import approx

from flowpinch.adapters import flowsheet_json
from flowpinch.model.flowsheet import Port
from tests.adapters.helpers import read_simulation
from tests.builders.dwsim import Simulation, chemsep_report
from tests.builders.flowsheet import findings

STAGES = [(80, 1.0, 10, 30), (90, 1.1, 40, 50), (100, 1.2, 40, 50), (110, 1.3, 40, 10)]


def around_a_column() -> Simulation:
    """The products carry 150 kW more than the feed."""
    simulation = Simulation(["Benzene", "Toluene"])
    simulation.stream("feed", 90, flow=2, enthalpy=100)
    simulation.stream("top", 80, enthalpy=150)
    simulation.stream("bottom", 110, enthalpy=200)
    return simulation


def rigorous(simulation: Simulation, **fields):
    simulation.column("T-1", {"feed": 2}, "top", "bottom", STAGES, **fields)
    return read_simulation(simulation)


def chemsep(report: str):
    simulation = around_a_column()
    simulation.stream("elsewhere", 20)
    simulation.unit("Tank", "TK-1", ["elsewhere"], [])
    simulation.chemsep("T-1", ["feed"], ["bottom", "top"], report)
    return read_simulation(simulation).unit["T-1"]


@pytest.mark.parametrize("sign", [1, -1])
def test_column_duties_that_close_the_balance_are_sizes_whatever_their_sign(sign):
    column = rigorous(around_a_column(), CondenserDuty=sign * 900, ReboilerDuty=-sign * 1050).unit["T-1"]
    assert (column.condenser.duty_kW, column.condenser.product) == (900, "top")
    assert (column.reboiler.duty_kW, column.reboiler.product) == (1050, "bottom")
    assert not column.condenser.reversed and not column.reboiler.reversed


def with_a_hot_feed() -> Simulation:
    """The products carry 1,000 kW less than the feed, of which a condenser takes only 900."""
    simulation = Simulation(["Benzene", "Toluene"])
    simulation.stream("feed", 200, flow=2, enthalpy=675)
    simulation.stream("top", 80, enthalpy=150)
    simulation.stream("bottom", 110, enthalpy=200)
    return simulation


def with_a_reboiler_that_cools(kind: str) -> Simulation:
    """A rigorous column stores heat removed, ChemSep heat added, and a shortcut column what each end should do."""
    simulation = with_a_hot_feed()
    if kind == "rigorous":
        simulation.column("T-1", {"feed": 2}, "top", "bottom", STAGES, CondenserDuty=900, ReboilerDuty=100)
    elif kind == "shortcut":
        simulation.unit("ShortcutColumn", "T-1", ["feed"], ["top", "bottom"], m_Qc=900, m_Qb=-100)
    else:
        simulation.chemsep("T-1", ["feed"], ["top", "bottom"], chemsep_report(STAGES, duties={1: -900, 4: -100}))
    return simulation


@pytest.mark.parametrize("kind", ["rigorous", "shortcut", "ChemSep"])
def test_a_reboiler_of_the_other_sign_removes_heat(kind):
    analysis = with_a_reboiler_that_cools(kind).analyse()
    assert {duty.part: duty.heat_added for duty in analysis.duties} == approx({"condenser": -900, "reboiler": -100})
    assert [(each.subject, each.heat_kW) for each in findings(analysis, "reversed-duty")] == [("T-1", approx(100))]
    assert not findings(analysis, "unbalanced")


def test_a_condenser_of_the_other_sign_adds_heat():
    simulation = around_a_column()
    simulation.column("T-1", {"feed": 2}, "top", "bottom", STAGES, CondenserDuty=-50, ReboilerDuty=-100)
    analysis = simulation.analyse()
    assert {duty.part: duty.heat_added for duty in analysis.duties} == approx({"condenser": 50, "reboiler": 100})
    assert "Its condenser adds 50" in findings(analysis, "reversed-duty")[0].message


def test_a_column_that_runs_the_right_way_has_no_reversed_duty():
    simulation = around_a_column()
    simulation.column("T-1", {"feed": 2}, "top", "bottom", STAGES, CondenserDuty=900, ReboilerDuty=-1050)
    analysis = simulation.analyse()
    assert {duty.part: duty.heat_added for duty in analysis.duties} == approx({"condenser": -900, "reboiler": 1050})
    assert not findings(analysis, "reversed-duty")


def test_a_reversed_end_survives_conversion():
    flowsheet = read_simulation(with_a_reboiler_that_cools("rigorous"))
    assert flowsheet_json.read(json.loads(flowsheet_json.write(flowsheet))).unit["T-1"].reboiler.reversed


def test_a_reversed_reboiler_is_linked_by_a_spec_only_to_what_it_can_heat():
    def links(kind, code):
        simulation = with_a_hot_feed()
        simulation.energy("q", 100)
        duties = {"CondenserDuty": 900, "ReboilerDuty": 100}
        simulation.column("T-1", {"feed": 2}, "top", "bottom", STAGES, reboiler_energy="q", **duties)
        simulation.stream("in", 40)
        simulation.stream("out", 40)
        simulation.unit(kind, "E-1", ["in"], ["out"], DeltaQ=100)
        simulation.spec("SPEC-1", ("q", "PROP_ES_0"), ("E-1", code))
        return len(read_simulation(simulation).energy_links)

    assert (links("Heater", "PROP_HT_3"), links("Cooler", "PROP_CL_3")) == (1, 0)


def test_a_rigorous_column_keeps_its_stage_profile():
    column = rigorous(around_a_column(), liquids=[(0.9, 0.1), (0.6, 0.4), (0.3, 0.7), (0.1, 0.9)]).unit["T-1"]
    assert [stage.temperature_C for stage in column.stages] == approx([80, 90, 100, 110])
    assert column.stages[2].liquid == {"Benzene": 0.3, "Toluene": 0.7}
    assert column.feed_stages == (2,)


def test_a_partial_condenser_passes_on_a_share_of_its_vapour():
    column = rigorous(around_a_column(), CondenserType="Partial_Condenser").unit["T-1"]
    assert column.condenser.vapour_share == 10 / 40


def test_an_absorber_has_no_condenser_or_reboiler():
    column = rigorous(around_a_column(), kind="AbsorptionColumn", CondenserDuty=0, ReboilerDuty=0).unit["T-1"]
    assert (column.condenser, column.reboiler) == (None, None)


@pytest.mark.parametrize("stored", [200, -200])
def test_the_energy_balance_settles_a_side_dutys_sign(stored):
    simulation = around_a_column()
    simulation.energy("side", stored)
    column = rigorous(simulation, side_duties={"side": 3}, CondenserDuty=900, ReboilerDuty=1250).unit["T-1"]
    assert [(duty.stage, duty.heat_added_kW) for duty in column.side_duties] == [(3, 150 + 900 - 1250)]


def test_a_nan_side_duty_is_an_error_finding():
    simulation = around_a_column()
    simulation.energy("side", nan)
    found = rigorous(simulation, side_duties={"side": 3}).findings
    assert [(finding.level, finding.subject, finding.heat_kW) for finding in found] == [("error", "T-1", None)]


def test_a_side_duty_with_no_stage_says_how_much_heat_is_missing():
    simulation = around_a_column()
    simulation.energy("side", -200)
    (finding,) = rigorous(simulation, side_duties={"side": 99}).findings
    assert (finding.code, finding.heat_kW) == ("unsolved", 200)


def test_a_condenser_can_feed_a_heater():
    simulation = around_a_column()
    simulation.stream("raw", 20, flow=2)
    simulation.energy("q", 900)
    simulation.unit("Heater", "H-1", ["raw", "q"], ["feed"])
    (link,) = rigorous(simulation, condenser_energy="q", CondenserDuty=900).energy_links
    assert set(link.ports) == {Port(unit="H-1"), Port(unit="T-1", part="condenser")}


@pytest.mark.parametrize(("condenser", "share"), [("TotalCond", 0), ("PartialCond", 1 / (1 + 3))])
def test_a_shortcut_column_has_both_duties(condenser, share):
    simulation = around_a_column()
    fields = {"m_Qc": 900, "m_Qb": -1050, "condtype": condenser, "m_refluxratio": 3}
    simulation.unit("ShortcutColumn", "T-1", ["feed"], ["top", "bottom"], **fields)
    column = read_simulation(simulation).unit["T-1"]
    assert (column.condenser.duty_kW, column.reboiler.duty_kW, column.condenser.vapour_share) == (900, 1050, share)


def test_a_chemsep_column_gives_its_duties_and_profile():
    stages = [*STAGES[:3], *STAGES[2:3] * 3, STAGES[3]]
    benzene = [0.9, 0.8, 0.7, 0.6, 0.5, 0.25, 0.125]
    liquids = {"Toluene": [1 - x for x in benzene], "Benzene": benzene}
    column = chemsep(chemsep_report(stages, duties={1: -900, 3: -200, 7: 1250}, liquids=liquids))
    assert (column.condenser.duty_kW, column.condenser.product) == (900, "top")
    assert (column.reboiler.duty_kW, column.reboiler.product) == (1250, "bottom")
    assert [(duty.stage, duty.heat_added_kW) for duty in column.side_duties] == [(3, -200)]
    assert [stage.liquid["Benzene"] for stage in column.stages] == benzene
    assert (column.stages[1].vapour_mol_s, column.feed_stages, column.own_thermodynamics) == (40, (2,), True)


def test_a_chemsep_condenser_with_both_products_lists_the_liquid_one_as_vapour():
    # Of 40 mol/s, 30 is reflux and 8 liquid product.
    stages = [(60, 1, 8, 30), (70, 1, 40, 30), (90, 1, 40, 10)]
    column = chemsep(chemsep_report(stages, condenser="Partial (L & V product)", duties={1: -900}))
    assert column.condenser.vapour_share == pytest.approx(2 / 40)


def test_a_chemsep_stripper_has_no_condenser():
    column = chemsep(chemsep_report(STAGES, condenser="None", duties={4: 1250}))
    assert (column.condenser, column.reboiler.duty_kW) == (None, 1250)


def test_a_chemsep_report_without_results_has_unknown_duties():
    column = chemsep(chemsep_report([]))
    assert (column.condenser.duty_kW, column.reboiler.duty_kW) == (None, None)


@pytest.mark.parametrize("report", [chemsep_report(STAGES, converged=False), "\n[ChemSep]\n"])
def test_an_unconverged_or_blank_chemsep_report_is_unsolved(report):
    assert not chemsep(report).solved


def test_another_cape_open_unit_is_unknown():
    assert chemsep("some other vendor's state").type == "unknown"
