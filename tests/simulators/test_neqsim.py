"""Against NeqSim itself. Expected curves come from its temperature flash, which flowpinch does not start from."""

import pytest
from neqsim import jneqsim

import flowpinch
from flowpinch import InputError
from tests.builders.live import codes, duty, run_the_manuals

equipment = jneqsim.process.equipment
exchangers = equipment.heatexchanger
LPG = {"propane": 0.3, "n-butane": 0.3, "n-pentane": 0.4}
RICH_GAS = {"methane": 0.55, "propane": 0.2, "n-hexane": 0.25}


class Builder:
    def __init__(self):
        self.process = jneqsim.process.processmodel.ProcessSystem()

    def add(self, unit):
        self.process.add(unit)
        return unit

    def feed(self, name, composition, celsius, bar, kg_s):
        fluid = jneqsim.thermo.system.SystemSrkEos(celsius + 273.15, bar)
        for compound, share in composition.items():
            fluid.addComponent(compound, share)
        fluid.setMixingRule("classic")
        stream = self.add(equipment.stream.Stream(name, fluid))
        stream.setFlowRate(kg_s, "kg/sec")
        return stream

    def heater(self, name, inlet, celsius):
        unit = self.add(exchangers.Heater(name, inlet))
        unit.setOutTemperature(celsius + 273.15)
        return unit

    def run(self):
        self.process.run()
        return self.process


def heat_to(stream, celsius):
    """kW."""
    before, after = stream.getFluid().clone(), stream.getFluid().clone()
    after.setTemperature(celsius + 273.15)
    jneqsim.thermodynamicoperations.ThermodynamicOperations(after).TPflash()
    for fluid in (before, after):
        fluid.init(2)
    return (after.getEnthalpy() - before.getEnthalpy()) / 1e3


@pytest.mark.parametrize(("composition", "bar"), [(RICH_GAS, 30), (LPG, 12), ({"propane": 1}, 20)])
def test_a_curve_follows_the_temperature_flash(composition, bar):
    plant = Builder()
    feed = plant.feed("feed", composition, 170, bar, 5)
    cooler = plant.heater("C-1", feed, 20)
    analysis = flowpinch.analyse(plant.run())
    found = duty(analysis, "C-1")
    assert (found.kind, found.heat, codes(analysis, "C-1")) == ("hot", pytest.approx(-cooler.getDuty() / 1e3), set())
    for celsius in range(25, 170, 10):
        assert found.curve.temperature_at(-heat_to(feed, celsius)) == pytest.approx(celsius, abs=0.25)
    assert list(found.vapour_fractions) == sorted(found.vapour_fractions, reverse=True)


def depropaniser():
    plant = Builder()
    feed, gas = plant.feed("feed", LPG, 27, 12, 5), plant.feed("gas", {"methane": 1}, 180, 30, 3)
    preheater = plant.add(exchangers.HeatExchanger("E-1", feed, gas))
    preheater.setUAvalue(5000.0)
    column = plant.add(equipment.distillation.DistillationColumn("T-1", 6, True, True))
    column.addFeedStream(preheater.getOutStream(0), 3)
    column.setTopPressure(12.0)
    column.setBottomPressure(12.0)
    column.getReboiler().setOutTemperature(385.0)
    column.getCondenser().setOutTemperature(315.0)
    bottoms = plant.add(equipment.stream.Stream("heavy ends", column.getLiquidOutStream()))
    drum = plant.add(equipment.separator.Separator("V-1", plant.heater("C-1", bottoms, 40).getOutletStream()))
    drum.setHeatInput(1.5e6)
    return plant.run()


@pytest.fixture(scope="module")
def process():
    return depropaniser()


def test_a_column_comes_across_with_its_duties_its_trays_and_its_convergence(process):
    analysis, column = flowpinch.analyse(process, 10), process.getUnit("T-1")
    for part, tray in (("condenser", column.getCondenser()), ("reboiler", column.getReboiler())):
        found = duty(analysis, f"T-1 {part}")
        assert found.heat_added == pytest.approx(tray.getDuty() / 1e3)
        assert found.curve.target == pytest.approx(tray.getTemperature() - 273.15, abs=0.01)
    # The condenser starts where the vapour leaves the top tray.
    assert duty(analysis, "T-1 condenser").curve.supply == pytest.approx(
        column.getTray(6).getTemperature() - 273.15, abs=1
    )
    assert codes(analysis, "T-1") - {"unbalanced"} == (set() if column.solved() else {"block-status"})
    assert analysis.columns().to_dict()["columns"][0]["curve"]


def test_wiring_an_exchanger_and_a_heated_drum_come_across(process):
    analysis = flowpinch.analyse(process, 10)
    assert analysis.flowsheet.unit["T-1"].outlets == ("T-1 top", "heavy ends")
    assert analysis.flowsheet.unit["C-1"].inlets == ("heavy ends",)
    reboiler = process.getUnit("T-1").getReboiler().getDuty() / 1e3
    assert analysis.existing.hot_utility == pytest.approx(reboiler + 1500)
    assert duty(analysis, "V-1 heating").curve.supply == pytest.approx(40, abs=0.2)


def test_the_process_is_not_changed_and_its_saved_flowsheet_gives_the_same_result(process, through_a_file):
    def states():
        streams = [stream for unit in process.getUnitOperations() for stream in unit.getOutletStreams()]
        return [(s.getTemperature(), s.getPressure(), s.getFluid().getTotalNumberOfMoles()) for s in streams]

    before = states()
    saved, live = through_a_file(flowpinch.analyse(process))
    assert saved == live
    assert states() == before


def test_a_mixer_is_undone_and_a_products_soft_target_is_used():
    plant = Builder()
    cold, hot = plant.feed("cold", {"n-heptane": 1}, 20, 10, 2), plant.feed("hot", {"n-heptane": 1}, 140, 10, 2)
    mixer = plant.add(equipment.mixer.Mixer("M"))
    mixer.addStream(cold)
    mixer.addStream(hot)
    plant.heater("H", mixer.getOutletStream(), 145)
    water = plant.feed("effluent", {"methanol": 1}, 90, 10, 10)
    plant.heater("C", water, 88)
    analysis = flowpinch.analyse(plant.run(), 10, study={"streams": {"C": {"target": [30, 88]}}}, tolerance=0.05)
    kept_apart = heat_to(cold, 145) - heat_to(cold, 80) + heat_to(hot, 145)
    assert analysis.targets.hot_utility == pytest.approx(kept_apart, rel=0.003)


def test_a_recycle_is_wired_and_a_stream_that_is_used_twice_counts_once():
    plant = Builder()
    feed = plant.feed("feed", RICH_GAS, 60, 30, 5)
    tear = plant.add(feed.clone("tear"))
    tear.setFlowRate(0.1, "kg/sec")
    mixer = plant.add(equipment.mixer.Mixer("M"))
    mixer.addStream(feed)
    mixer.addStream(tear)
    cooler = plant.heater("C-1", mixer.getOutletStream(), 20)
    splitter = plant.add(equipment.splitter.Splitter("S", cooler.getOutletStream(), 2))
    splitter.setSplitFactors([0.8, 0.2])
    recycle = plant.add(equipment.util.Recycle("R"))
    recycle.addStream(splitter.getSplitStream(1))
    recycle.setOutletStream(tear)
    recycle.setTolerance(1e-5)
    plant.heater("trial", splitter.getSplitStream(0), 70)
    heater = plant.heater("H-1", splitter.getSplitStream(0), 50)
    plant.add(equipment.separator.Separator("V-1", heater.getOutletStream()))
    analysis = flowpinch.analyse(plant.run())
    assert analysis.flowsheet.source_of["tear"].name == "R"
    assert duty(analysis, "trial").use == "excluded"
    assert analysis.existing.hot_utility == pytest.approx(heater.getDuty() / 1e3)


def test_an_energy_stream_is_an_existing_match():
    plant = Builder()
    cooler = plant.heater("C", plant.feed("gas", {"methane": 1}, 230, 30, 3), 130)
    plant.run()
    plant.add(exchangers.Heater("H", plant.feed("oil", {"n-decane": 1}, 20, 10, 8))).setEnergyStream(
        cooler.getEnergyStream()
    )
    existing = flowpinch.analyse(plant.run()).existing
    assert (existing.hot_utility, existing.cold_utility) == pytest.approx((0, 0), abs=0.01)


def test_an_isothermal_reactors_duty_is_its_heat_of_reaction():
    plant = Builder()
    feed = plant.feed("syngas", {"CO": 1, "water": 2, "CO2": 0.1, "hydrogen": 0.1}, 427, 2, 3)
    reactor = plant.add(equipment.reactor.GibbsReactor("R", feed))
    reactor.setEnergyMode(equipment.reactor.GibbsReactor.EnergyMode.ISOTHERMAL)
    analysis = flowpinch.analyse(plant.run())
    before, after = (s.getFluid().getComponent("CO").getNumberOfmoles() for s in (feed, reactor.getOutletStream()))
    # The water-gas shift gives 37.9 kJ/mol at 700 K, by the JANAF tables.
    assert duty(analysis, "R cooling").heat / (before - after) == pytest.approx(37.9, rel=0.02)
    assert "estimated-duty" in codes(analysis, "R")


def test_a_multi_stream_exchanger_is_heat_that_is_recovered_already():
    plant, exchanger = Builder(), exchangers.MultiStreamHeatExchanger2("E-1")
    cold = plant.feed("cold", {"methane": 1}, 10, 30, 3), plant.feed("nitrogen", {"nitrogen": 1}, 25, 5, 3)
    exchanger.addInStreamMSHE(plant.feed("hot", {"methane": 1}, 130, 30, 3), "hot", None)
    for stream in cold:
        exchanger.addInStreamMSHE(stream, "cold", 60.0)
    plant.add(exchanger)
    analysis = flowpinch.analyse(plant.run())
    taken = [each.heat for each in analysis.duties if each.kind == "cold"]
    assert taken == pytest.approx([heat_to(stream, 60) for stream in cold], rel=1e-4)
    assert analysis.existing.hot_utility == pytest.approx(0, abs=1)


def test_a_unit_that_hides_its_streams_is_named_and_puts_the_verdict_in_doubt():
    plant = Builder()
    heater = plant.heater("H-1", plant.feed("feed", {"propane": 1, "n-butane": 1}, 20, 12, 3), 45)
    column = plant.add(equipment.distillation.ShortcutDistillationColumn("T-1", heater.getOutletStream()))
    column.setLightKey("propane")
    column.setHeavyKey("n-butane")
    analysis = flowpinch.analyse(plant.run())
    assert codes(analysis, "T-1") == {"unknown-unit"}
    assert analysis.verdict.grade != "sound"


def test_the_areas_of_a_model_are_one_plant():
    first, second, model = Builder(), Builder(), jneqsim.process.processmodel.ProcessModel()
    heater = first.heater("H-1", first.feed("feed", {"n-decane": 1}, 20, 5, 2), 60)
    second.heater("H-2", heater.getOutletStream(), 90)
    model.add("first", first.process)
    model.add("second", second.process)
    model.run()
    assert [stream.name for stream in flowpinch.analyse(model).streams] == ["feed (H-1, H-2)"]


def test_a_process_that_is_not_run_changed_or_no_process_is_refused():
    plant = Builder()
    feed = plant.feed("feed", LPG, 20, 12, 1)
    heater = plant.heater("H-1", feed, 50)
    with pytest.raises(InputError, match=r"has not been run. Call process.run"):
        flowpinch.analyse(plant.process)
    plant.run()
    feed.setTemperature(30.0, "C")
    with pytest.raises(InputError, match=r"feed.*changed after"):
        flowpinch.analyse(plant.process)
    plant.run()
    heater.setOutTemperature(330.0)
    with pytest.raises(InputError, match=r"H-1.*changed after"):
        flowpinch.analyse(plant.process)
    with pytest.raises(InputError, match="Give the ProcessSystem"):
        flowpinch.analyse(heater)


def test_the_manuals_example():
    names = run_the_manuals("NeqSim")
    cooling, heating = (abs(names[unit].getDuty()) / 1e3 for unit in ("cooler", "heater"))
    targets = names["analysis"].targets
    assert (targets.hot_utility, targets.cold_utility) == pytest.approx((0, cooling - heating))
