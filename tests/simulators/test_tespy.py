"""Against TESPy itself. Expected curves come from CoolProp, and duties from TESPy's own results."""

from itertools import pairwise

import pytest
from CoolProp.CoolProp import PropsSI
from tespy import components as parts
from tespy.connections import Connection, HeatConnection, Ref
from tespy.networks import Network

import flowpinch
from flowpinch import InputError
from tests.builders.live import codes, duty, run_the_manuals

AIR = {"Ar": 0.0129, "N2": 0.7553, "CO2": 0.0004, "O2": 0.2314}


def empty():
    network = Network(iterinfo=False)
    network.units.set_defaults(pressure="bar", pressure_difference="bar", temperature="degC", heat="kW", power="kW")
    return network


def line(network, *stops):
    """Connect each to the next. A stop is a source's or sink's label, a component, or one with its port's number."""
    stops = [stop if isinstance(stop, tuple) else (stop, 1) for stop in stops]
    connections = [
        Connection(
            parts.Source(one) if isinstance(one, str) else one,
            f"out{out}",
            parts.Sink(other) if isinstance(other, str) else other,
            f"in{into}",
        )
        for (one, out), (other, into) in pairwise(stops)
    ]
    network.add_conns(*connections)
    return connections


def heated(network, tag, fluid, flow, bar, supply, target, pr=1):
    unit = parts.SimpleHeatExchanger(tag, pr=pr)
    feed, product = line(network, f"{tag} feed", unit, f"{tag} product")
    feed.set_attr(fluid=fluid if isinstance(fluid, dict) else {fluid: 1}, m=flow, p=bar, T=supply)
    product.set_attr(T=target)
    return unit


def solved(network):
    network.solve("design")
    network.assert_convergence()
    return network


def enthalpy(fluid, bar, **state):
    ((key, value),) = state.items()
    return PropsSI("H", "P", bar * 1e5, key, value + 273.15 * (key == "T"), fluid) / 1e3


def boiling_point(fluid, bar):
    return PropsSI("T", "P", bar * 1e5, "Q", 0, fluid) - 273.15


@pytest.mark.parametrize(("fluid", "bar", "pr"), [("ethanol", 3, 1), ("ethanol", 3, 0.7), ("CO2", 80, 1)])
def test_a_curve_follows_coolprop_through_boiling_a_pressure_drop_and_the_critical_region(fluid, bar, pr):
    network = empty()
    unit = heated(network, "H-1", fluid, 2, bar, 10, 160, pr)
    found = duty(flowpinch.analyse(solved(network)), "H-1")
    assert found.heat == pytest.approx(unit.Q.val)
    for share in (0.05, 0.2, 0.25, 0.3, 0.5, 0.8, 0.9, 0.97):
        joules = 1e3 * (enthalpy(fluid, bar, T=10) + share * found.heat / 2)
        right = PropsSI("T", "P", bar * (1 - share * (1 - pr)) * 1e5, "H", joules, fluid) - 273.15
        assert found.curve.temperature_at(share * found.heat) == pytest.approx(right, abs=0.2)


def test_flue_gas_starts_to_condense_at_its_dew_point():
    network = empty()
    heated(network, "C-1", {"N2": 0.9, "H2O": 0.1}, 5, 1, 200, 30)
    found = duty(flowpinch.analyse(solved(network)), "C-1")
    water = (0.1 / 18.015) / (0.1 / 18.015 + 0.9 / 28.013)
    last_dry = min(t for (_, t), share in zip(found.curve.points, found.vapour_fractions, strict=True) if share == 1)
    assert last_dry == pytest.approx(boiling_point("water", water), abs=0.1)


def rankine():
    network, boiler, condenser = empty(), parts.SimpleHeatExchanger("boiler", pr=0.9), parts.Condenser("condenser")
    closer, turbine, pump = parts.CycleCloser("closer"), parts.Turbine("turbine", eta_s=0.9), parts.Pump("pump")
    steam, exhaust, *_ = line(network, closer, turbine, condenser, pump, boiler, closer)
    supply, back = line(network, "river", (condenser, 2), "outfall")
    pump.set_attr(eta_s=0.75)
    condenser.set_attr(pr1=1, pr2=0.98)
    steam.set_attr(T=540, p=120, m=10, fluid={"water": 1})
    exhaust.set_attr(p=0.1)
    supply.set_attr(T=20, p=1.2, fluid={"water": 1})
    back.set_attr(T=30)
    return solved(network)


def test_a_power_cycle_is_named_and_its_cooling_water_is_a_utility():
    network = rankine()
    analysis = flowpinch.analyse(network, 10)
    assert duty(analysis, "condenser cold side").use == "utility"
    assert codes(analysis, "turbine") == {"working-fluid"}
    assert analysis.existing.cold_utility == pytest.approx(-network.get_comp("condenser").Q.val)
    assert analysis.verdict.saving == pytest.approx(0, abs=1e-6)


def test_the_network_is_not_changed(tmp_path):
    network = rankine()
    before = network.export() | {"meta": None}
    flowpinch.analyse(network).write_flowsheet(tmp_path / "saved.json")
    assert repr(network.export() | {"meta": None}) == repr(before)


def test_a_heat_pumps_evaporator_is_no_heating_to_be_saved():
    network, closer, valve = empty(), parts.CycleCloser("closer"), parts.Valve("valve")
    evaporator, condenser = (parts.SimpleHeatExchanger(tag, pr=1) for tag in ("evaporator", "condenser"))
    _, suction, _, liquid, _ = line(
        network, closer, evaporator, parts.Compressor("K", eta_s=0.8), condenser, valve, closer
    )
    suction.set_attr(T=0, x=1, m=1, fluid={"R134a": 1})
    liquid.set_attr(T=60, x=0)
    analysis = flowpinch.analyse(solved(network), 10)
    assert (duty(analysis, "evaporator").use, analysis.existing.hot_utility) == ("utility", 0)


def test_a_heat_connection_is_an_existing_match():
    network = empty()
    cooler, heater = heated(network, "C", "toluene", 2, 5, 150, 100), heated(network, "H", "ethanol", 3, 5, 10, None)
    network.add_conns(HeatConnection(cooler, "heat", heater, "heat"))
    existing = flowpinch.analyse(solved(network), 10).existing
    assert (existing.hot_utility, existing.cold_utility) == pytest.approx((0, 0), abs=1e-3)


def mixing_across_the_pinch():
    """Ethanol at 20 and at 140 °C is mixed and heated to 145 °C. Toluene, cooled from 90 °C, warms only the first."""
    network, mixer, heater = empty(), parts.Merge("M"), parts.SimpleHeatExchanger("H", pr=1)
    cold, _, product = line(network, "cold", mixer, heater, "product")
    (hot,) = line(network, "hot", (mixer, 2))
    cold.set_attr(fluid={"ethanol": 1}, m=1, p=12, T=20)
    hot.set_attr(fluid={"ethanol": 1}, m=1, T=140)
    product.set_attr(T=145)
    heated(network, "C", "toluene", 5, 2, 90, 30)
    return solved(network)


def test_a_mixer_is_undone_with_tespys_own_enthalpies():
    analysis = flowpinch.analyse(mixing_across_the_pinch(), 10, tolerance=0.05)
    at = {celsius: enthalpy("ethanol", 12, T=celsius) for celsius in (80, 140, 145)}
    assert analysis.targets.hot_utility == pytest.approx(2 * at[145] - at[80] - at[140], rel=0.003)


def test_a_saved_flowsheet_gives_the_same_result_and_serves_another_approach(through_a_file, tmp_path):
    network = mixing_across_the_pinch()
    saved, live = through_a_file(flowpinch.analyse(network, 70), "--dt-min", 70)
    assert saved == live
    again = flowpinch.analyse(tmp_path / "saved.json", 10)
    assert again.targets.hot_utility == pytest.approx(flowpinch.analyse(network, 10).targets.hot_utility, rel=2e-3)
    assert again.ledger[-1].rule == "isothermal mixing"


def test_soft_data_condenses_a_vapour_at_the_pressure_that_lets_it_boil_the_feed():
    network = empty()
    boiler = heated(network, "H", "water", 1, 1, 99, 101)
    heated(network, "C", "ethanol", 1, 1, 130, 78)
    study = {"streams": {"C": {"pressure": [1, 4]}, "H": {}}}
    analysis = flowpinch.analyse(solved(network), 5, study=study)
    assert boiling_point("ethanol", 4) > 105 > boiling_point("ethanol", 1)
    assert boiler.Q.val - analysis.targets.hot_utility > enthalpy("ethanol", 4, Q=1) - enthalpy("ethanol", 4, Q=0)


def test_a_combustion_chamber_is_no_duty_and_its_loss_is_listed():
    network, chamber = empty(), parts.DiabaticCombustionChamber("burner", pr=0.97, eta=0.98)
    air, flame, stack = line(network, "air", chamber, parts.SimpleHeatExchanger("boiler", pr=1), "stack")
    (fuel,) = line(network, "fuel", (chamber, 2))
    air.set_attr(p=1.1, T=20, m=10, fluid=AIR)
    fuel.set_attr(p=2, T=20, fluid={"CH4": 1})
    flame.set_attr(T=1100)
    stack.set_attr(T=150)
    analysis = flowpinch.analyse(solved(network))
    loss = duty(analysis, "burner loss")
    assert (loss.use, loss.heat, codes(analysis, "burner")) == ("excluded", pytest.approx(-chamber.Qloss.val), set())


def test_an_electrolysers_heat_counts_once_where_its_coolant_is_cooled():
    network, cell = empty(), parts.WaterElectrolyzer("cell", eta=0.8, pr=1)
    cooler = parts.SimpleHeatExchanger("cooler", pr=1)
    supply, warm, cooled = line(network, "coolant", cell, cooler, "return")
    water, _ = line(network, "water", (cell, 2), "oxygen")
    (hydrogen,) = line(network, (cell, 3), "hydrogen")
    supply.set_attr(p=5, T=20, fluid={"H2O": 1})
    water.set_attr(p=10, T=15)
    warm.set_attr(T=60)
    cooled.set_attr(T=20)
    hydrogen.set_attr(m=0.1, T=70)
    existing = flowpinch.analyse(solved(network)).existing
    assert (existing.hot_utility, existing.cold_utility) == pytest.approx((0, -cell.Q.val))


def test_an_off_design_solution_is_read_and_not_taken_for_a_changed_one(tmp_path):
    network, exchanger = empty(), parts.HeatExchanger("E-1")
    exchanger.set_attr(pr1=0.98, pr2=0.98, ttd_u=20, design=["pr1", "ttd_u"], offdesign=["zeta1_d4", "UA_char"])
    hot, _ = line(network, "gas", exchanger, "vent")
    cold, _ = line(network, "feed", (exchanger, 2), "product")
    hot.set_attr(fluid={"CO2": 1}, m=5, p=2, T=150)
    cold.set_attr(fluid={"toluene": 1}, m=Ref(hot, 0.3, 0), p=5, T=network.units.ureg.Quantity(68, "degF"))
    solved(network).save(design := str(tmp_path / "design.json"))
    hot.set_attr(m=4)
    network.solve("offdesign", design_path=design)
    found = duty(flowpinch.analyse(network), "E-1 cold side")
    assert (found.heat, found.curve.supply) == pytest.approx((-exchanger.Q.val, 20))


def test_a_network_that_is_unsolved_changed_or_no_network_is_refused():
    network = empty()
    unit = heated(network, "H-1", "water", 1, 3, 20, 80)
    with pytest.raises(InputError, match=r"not solved. Call network.solve"):
        flowpinch.analyse(network)
    solved(network).get_conn(unit.outl[0].label).set_attr(T=90)
    with pytest.raises(InputError, match=r"T of H-1.*changed after.*network.solve"):
        flowpinch.analyse(network)
    solved(network)
    unit.set_attr(pr=0.5)
    with pytest.raises(InputError, match="pr of H-1"):
        flowpinch.analyse(network)
    with pytest.raises(InputError, match="Give the Network"):
        flowpinch.analyse(unit)


def test_the_manuals_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    analysis = run_the_manuals("TESPy")["analysis"]
    # The air can boil the feed down to 10 K above its boiling point, and what is left does most of the preheat.
    boiling = enthalpy("ethanol", 3, T=126.85) - enthalpy("ethanol", 3, Q=0)
    offered = 4 * (enthalpy("air", 3, T=246.85) - enthalpy("air", 3, T=boiling_point("ethanol", 3) + 10))
    preheat = enthalpy("ethanol", 3, Q=0) - enthalpy("ethanol", 3, T=19.85)
    left = 4 * (enthalpy("air", 3, T=boiling_point("ethanol", 3) + 10) - enthalpy("air", 3, T=56.85))
    assert analysis.targets.hot_utility == pytest.approx(boiling - offered + max(preheat - left, 0), abs=3)
    assert "TESPy" in (tmp_path / "tespy.html").read_text("utf-8")


def test_the_manuals_parameter_study():
    latent = enthalpy("water", 1, Q=1) - enthalpy("water", 1, Q=0)
    pinch = enthalpy("N2", 1, T=boiling_point("water", 1) + 10)
    heating = run_the_manuals("A parameter study")["heating"]
    by_hand = {kelvin: latent - 10 * (enthalpy("N2", 1, T=kelvin - 273.15) - pinch) for kelvin in heating}
    assert heating == pytest.approx({kelvin: max(need, 0) for kelvin, need in by_hand.items()}, abs=6)
