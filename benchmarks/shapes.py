"""Plants that grow in one direction each. A shape takes a count, and gives a flowsheet or the text of a table."""

import random
from collections.abc import Callable

from tests.builders.flowsheet import Sheet, with_a_pinch_at_100

Shape = Callable[[int], Sheet | str]

SHAPES: dict[str, tuple[Shape, int]] = {}
"""Each with the smaller of the two counts that it is measured at."""


def shape(count: int) -> Callable[[Shape], Shape]:
    def listed(build: Shape) -> Shape:
        SHAPES[build.__name__] = build, count
        return build

    return listed


def _ranges(count: int) -> list[tuple[float, float, float]]:
    """Supply, target and CP. Hot and cold streams take turns."""
    chance = random.Random(0)
    ends = (sorted((low := chance.uniform(40, 250), low + chance.uniform(10, 100))) for _ in range(count))
    return [(*pair[:: 1 if n % 2 else -1], chance.uniform(1, 10)) for n, pair in enumerate(ends)]


@shape(200)
def heaters_in_series(count: int) -> Sheet:
    sheet = Sheet()
    sheet.hot("product", 150, 40, cp=2)
    sheet.water("S0", 20, pressure=20)
    for n in range(1, count + 1):
        sheet.unit("heater", f"H{n}", [f"S{n - 1}"], [sheet.water(f"S{n}", 20 + 160 * n / count, pressure=20)])
    return sheet


@shape(200)
def heaters_between_pumps(count: int) -> Sheet:
    """Each pump warms its stream, so that the next cooler's curve overlaps the last."""
    sheet = with_a_pinch_at_100(Sheet())
    temperature = sheet.streams[sheet.feed("S0", 300, cp=5)]["temperature_C"]
    for n in range(1, count + 1):
        sheet.cooler(f"C{n}", f"S{n - 1}", f"T{n}", temperature := temperature - 500 / count)
        sheet.through("pump", f"P{n}", f"T{n}", f"S{n}", temperature := temperature + 250 / count)
    return sheet


@shape(1000)
def pipes_in_series(count: int) -> Sheet:
    sheet = with_a_pinch_at_100(Sheet())
    sheet.cooler("C", sheet.water("feed", 180, pressure=20), "S0", 150)
    for n in range(1, count + 1):
        sheet.unit("pipe", f"P{n}", [f"S{n - 1}"], [sheet.water(f"S{n}", 150, pressure=20)])
    return sheet


@shape(200)
def separate_streams(count: int) -> Sheet:
    sheet = Sheet()
    for n, (supply, target, cp) in enumerate(_ranges(count)):
        (sheet.hot if supply > target else sheet.cold)(f"S{n}", supply, target, cp)
    return sheet


@shape(100)
def preheat_train(count: int) -> Sheet:
    sheet, rise = Sheet(), 200 / count
    sheet.feed("crude 0", 20, cp=count / 10)
    for n in range(1, count + 1):
        hot = sheet.feed(f"hot {n}", 90 + n * rise, cp=0.5)
        sheet.exchanger(f"E{n}", (hot, f"warm {n}", 50 + n * rise), (f"crude {n - 1}", f"crude {n}", 20 + n * rise))
        sheet.cooler(f"C{n}", f"warm {n}", f"cool {n}", 40)
    sheet.heater("furnace", f"crude {count}", "hot crude", 350)
    return sheet


@shape(100)
def linked_duties(count: int) -> Sheet:
    sheet = with_a_pinch_at_100(Sheet())
    for n in range(count):
        sheet.hot(f"H{n}", 150 + 50 * n / count, 100 + 50 * n / count, cp=1 + n / count)
        sheet.cold(f"C{n}", 30 + 50 * n / count, 80 + 50 * n / count, cp=1 + n / count)
        if n % 2:
            sheet.link(f"H{n} cooler", f"C{n} heater")
    return sheet


@shape(100)
def branches_of_one_split(count: int) -> Sheet:
    sheet = with_a_pinch_at_100(Sheet())
    sheet.splitter("tee", sheet.feed("feed", 20, cp=50), **{f"B{n}": 1 / count for n in range(count)})
    for n in range(count):
        sheet.heater(f"H{n}", f"B{n}", f"W{n}", 150 + n / count)
    sheet.mixer("M", [f"W{n}" for n in range(count)], "mixed")
    return sheet


@shape(200)
def inlets_of_one_mixer(count: int) -> Sheet:
    sheet = with_a_pinch_at_100(Sheet())
    sheet.mixer("M", [sheet.feed(f"F{n}", 20 + 160 * n / count, cp=20 / count) for n in range(count)], "mixed")
    sheet.heater("H", "mixed", "hot", 190)
    return sheet


@shape(100)
def separate_mixers(count: int) -> Sheet:
    sheet = with_a_pinch_at_100(Sheet())
    for n in range(count):
        inlets = sheet.feed(f"A{n}", 30 + n / count, cp=2), sheet.feed(f"B{n}", 150 + 20 * n / count, cp=1)
        sheet.mixer(f"M{n}", inlets, f"mixed {n}")
        sheet.heater(f"H{n}", f"mixed {n}", f"hot {n}", 180)
    return sheet


@shape(200)
def mixers_along_a_header(count: int) -> Sheet:
    sheet = with_a_pinch_at_100(Sheet())
    sheet.feed("S0", 30, cp=1)
    for n in range(1, count + 1):
        sheet.mixer(f"M{n}", [f"S{n - 1}", sheet.feed(f"F{n}", (40 if n % 2 else 150) + n / count, cp=1)], f"S{n}")
    sheet.heater("H", f"S{count}", "hot", 180)
    return sheet


@shape(150)
def cooled_reactors(count: int) -> Sheet:
    """Each is a question for the verdict."""
    sheet = with_a_pinch_at_100(Sheet())
    for n in range(count):
        ends = (sheet.feed(f"{end} {n}", 120 + 70 * n / count, cp=1) for end in ("in", "out"))
        sheet.unit("reactor", f"R{n}", [next(ends)], [next(ends)], heat_added_kW=-(5000 + n) / count)
    return sheet


@shape(300)
def steam_consumers(count: int) -> Sheet:
    sheet = with_a_pinch_at_100(Sheet())
    for n in range(count):
        steam = sheet.water(f"steam {n}", 160 + n / count, flow=0.01, pressure=4, vapour_fraction=1)
        feed = sheet.feed(f"feed {n}", 150, cp=1)
        sheet.unit("reactor", f"R{n}", [feed, steam], [sheet.feed(f"product {n}", 150, cp=1.01)])
    return sheet


def _column(sheet: Sheet, name: str, stages: int) -> None:
    def blend(benzene: float) -> dict[str, float]:
        return {"benzene": benzene, "toluene": 1 - benzene}

    def liquid(called: str, benzene: float, moles: float) -> str:
        state = {"pressure_bar": 1.01325, "vapour_fraction": 0, "mole_fractions": blend(benzene)}
        return sheet.stream(f"{name} {called}", 110.6 - 30.5 * benzene, molar_flow_mol_s=moles, **state)

    def stage(n: int) -> dict[str, object]:
        x = 0.98 - 0.96 * n / (stages - 1)
        flows = {"liquid_mol_s": 100 if n < stages // 2 else 200, "vapour_mol_s": 150 if n else 0}
        phases = {"liquid": blend(x), "vapour": blend(2.5 * x / (1 + 1.5 * x))}
        return {"temperature_C": 110.6 - 30.5 * x, "pressure_bar": 1.01325, **flows, **phases}

    ports = [liquid("feed", 0.5, 100)], [liquid("top", 0.98, 50), liquid("base", 0.02, 50)]
    ends = {"condenser": {"duty_kW": 4600 + len(sheet.units) / 100}, "reboiler": {"duty_kW": 4650}}
    sheet.unit("column", name, *ports, **ends, stages=list(map(stage, range(stages))), feed_stages=[stages // 2 + 1])


@shape(2000)
def stages_of_one_column(count: int) -> Sheet:
    _column(sheet := with_a_pinch_at_100(Sheet()), "T", count)
    return sheet


@shape(100)
def columns(count: int) -> Sheet:
    sheet = with_a_pinch_at_100(Sheet())
    for n in range(count):
        _column(sheet, f"T{n}", stages=10)
    return sheet


def _boiling_cuts(count: int, model: str) -> Sheet:
    def cut(n: int) -> dict[str, object]:
        heaviness = n / count
        critical = {"critical_temperature_K": 480 + 300 * heaviness, "critical_pressure_bar": 33 - 20 * heaviness}
        sizes = {"molar_mass_g_mol": 75 + 200 * heaviness, "acentric_factor": 0.25 + 0.5 * heaviness}
        return {"name": f"cut {n}", "watson_k": 12, **critical, **sizes}

    compounds = list(map(cut, range(count)))
    pairs = [{"compounds": ["cut 0", f"cut {n}"], "kij": 0.01, "energy_12_K": [50]} for n in range(1, count)]
    sheet = Sheet(compounds=compounds, packages=[{"name": "P", "model": model, "interactions": pairs}])
    crude = {"mass_flow_kg_s": 10, "pressure_bar": 2, "mole_fractions": {c["name"]: 1 / count for c in compounds}}
    sheet.unit("heater", "H", [sheet.stream("cold", 30, **crude)], [sheet.stream("hot", 350, **crude)])
    return with_a_pinch_at_100(sheet)


@shape(500)
def compounds_by_a_cubic(count: int) -> Sheet:
    return _boiling_cuts(count, "peng-robinson")


@shape(500)
def compounds_by_nrtl(count: int) -> Sheet:
    return _boiling_cuts(count, "nrtl")


@shape(5000)
def points_of_one_curve(count: int) -> Sheet:
    sheet = with_a_pinch_at_100(Sheet())
    heater = sheet.heater("H", sheet.feed("cold", 20, cp=10), "hot", 220)
    heater["curve"] = [[2000 * n / count, 20 + 200 * (n / count) ** 0.7] for n in range(count + 1)]
    return sheet


@shape(1000)
def rows_of_a_table(count: int) -> str:
    rows = (f"S{n},{supply:.3f},{target:.3f},{cp:.3f}" for n, (supply, target, cp) in enumerate(_ranges(count)))
    return "\n".join(["Stream,Supply (°C),Target (°C),CP (kW/K)", *rows])


@shape(500)
def segments_in_a_table(count: int) -> str:
    steps = (f"crude,{20 + 300 * n / count:.4f},{20 + 300 * (n + 1) / count:.4f},{5 + n % 3}" for n in range(count))
    return "\n".join(["Stream,Supply (°C),Target (°C),CP (kW/K)", "residue,300,60,6", *steps])


@shape(50)
def listed_exchangers(count: int) -> str:
    heading = "Exchanger,Hot stream,Hot in (°C),Hot out (°C),Cold stream,Cold in (°C),Cold out (°C),Duty (kW)"
    crude = [20 + 250 * n / count for n in range(count + 1)]
    rows = (f"E{n},hot {n},{crude[n] + 90},{crude[n] + 50},crude,{crude[n]},{crude[n + 1]},500" for n in range(count))
    return "\n".join([heading, *rows])


@shape(100)
def duties_on_one_link(count: int) -> Sheet:
    sheet = with_a_pinch_at_100(Sheet())
    for n in range(count):
        sheet.hot(f"H{n}", 150 + 50 * n / count, 100 + 50 * n / count, cp=1)
        sheet.cold(f"C{n}", 30 + 50 * n / count, 80 + 50 * n / count, cp=1)
    sheet.link(*(f"{tag}{n} {unit}" for tag, unit in (("H", "cooler"), ("C", "heater")) for n in range(count)))
    return sheet


@shape(100)
def pinches(count: int) -> Sheet:
    """Each pair of streams has a pinch of its own."""
    sheet = Sheet()
    sheet.cold("top", 400, 450, cp=10)
    sheet.hot("bottom", 45, 35, cp=10)
    for n in range(count):
        low, step = 50 + 300 * n / count, 100 / count
        sheet.hot(f"H{n}", low + 10 + 2 * step, low + 10 + step, cp=count + n)
        sheet.cold(f"C{n}", low, low + step, cp=count + n)
    return sheet


@shape(100)
def coolers_on_one_water_main(count: int) -> Sheet:
    sheet = with_a_pinch_at_100(Sheet())
    sheet.water("supply 0", 25, flow=count)
    sheet.water("return 0", 35, flow=0.001)
    for n in range(count):
        onward = sheet.water(f"supply {n + 1}", 25, flow=count - n - 1)
        sheet.unit("splitter", f"T{n}", [f"supply {n}"], [sheet.water(f"in {n}", 25), onward])
        hot = sheet.feed(f"hot {n}", 120 + 50 * n / count, cp=1), f"cool {n}", 78.2 + 50 * n / count
        sheet.exchanger(f"E{n}", hot, (f"in {n}", sheet.water(f"out {n}", 35)))
        sheet.unit("mixer", f"M{n}", [f"return {n}", f"out {n}"], [sheet.water(f"return {n + 1}", 35, flow=n + 1.001)])
    return sheet


@shape(100)
def heaters_between_two_headers(count: int) -> Sheet:
    sheet = with_a_pinch_at_100(Sheet())
    sheet.feed("S0", 20, cp=count + 1)
    for n in range(count):
        shares = {f"B{n}": 1 / (count + 1 - n), f"S{n + 1}": 1 - 1 / (count + 1 - n)}
        sheet.splitter(f"T{n}", f"S{n}", **shares)
        sheet.heater(f"H{n}", f"B{n}", f"W{n}", 150)
    sheet.heater("H", f"S{count}", f"R{count}", 150)
    for n in reversed(range(count)):
        sheet.mixer(f"M{n}", [f"W{n}", f"R{n + 1}"], f"R{n}")
    return sheet


@shape(100)
def closed_loops(count: int) -> Sheet:
    sheet = with_a_pinch_at_100(Sheet())
    for n in range(count):
        cool, warm = sheet.feed(f"cool {n}", 60, cp=1 + n / count), f"warm {n}"
        sheet.exchanger(f"E{n}", (sheet.feed(f"hot {n}", 150, cp=1 + n / count), f"out {n}", 120), (cool, warm, 90))
        sheet.unit("cooler", f"C{n}", [warm], [cool])
    return sheet
