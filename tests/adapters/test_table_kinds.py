"""Tables as people keep them. Each holds the same four streams, or gives its own figures by hand."""

import io
import re
import zipfile

import openpyxl
import pytest
from pytest import approx

import flowpinch
from tests.adapters.helpers import refusal

HEAD = "Stream,Supply (°C),Target (°C),CP (kW/K)\n"
BODY = "oil,180,60,3\ngas,150,40,2\nfeed,25,140,2.5\nwater,80,135,4\n"
PLAIN = HEAD + BODY
STREAMS = [("cold", 25, 140, 287.5), ("cold", 80, 135, 220), ("hot", 150, 40, 220), ("hot", 180, 60, 360)]
MARKDOWN = "".join(f"| {line.replace(',', ' | ')} |\n" for line in (HEAD + "---,---,---,---\n" + BODY).splitlines())


@pytest.fixture
def table_name():
    return "streams.txt"


def streams(problem):
    return sorted((s.kind, round(s.supply, 6), round(s.target, 6), round(s.duty, 6)) for s in problem.streams)


def warnings(problem):
    return [each.code for each in problem.findings if each.level == "warning"]


def workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("headings", "encoding"),
    [
        ("id,input_temperature (°C),output_temperature (°C),mcp (kW/K)", "utf-8"),
        ("Fluid,Temperature before (°C),Temperature after (°C),Heat capacity rate (kW/K)", "utf-8"),
        ("Courant,T initiale (°C),T finale (°C),Débit de capacité thermique (kW/K)", "cp1252"),
        ("Flux,Température d'entrée (°C),Température de sortie (°C),CP (kW/K)", "utf-8"),
        ("Strom,Eintrittstemperatur (°C),Zieltemperatur (°C),Wärmekapazitätsstrom (kW/K)", "utf-8"),
        ("Corrente,Temperatura iniziale (°C),Temperatura finale (°C),mCp (kW/K)", "utf-8"),
        ("物流名称,初始温度/℃,目标温度/℃,热容流率 (kW/℃)", "gb18030"),
        ("流股,进口温度（℃）,出口温度（℃）,热容流率（kW/K）", "utf-8"),
        ('Поток,"Начальная температура, °С","Конечная температура, °С","Водяной эквивалент, кВт/К"', "cp1251"),
        ("Название,Твх (°C),Твых (°C),Потоковая теплоёмкость (кВт/°С)", "utf-8"),
    ],
    ids=range(10),
)
def test_headings_are_read_in_other_words_and_languages(table, headings, encoding):
    problem = table(f"{headings}\n{BODY}".encode(encoding))
    assert streams(problem) == STREAMS
    assert "table-units-assumed" not in warnings(problem)


def test_two_temperatures_in_unknown_words_are_read_by_their_order_with_a_warning(table):
    headings = "Strumień,Temperatura początkowa (°C),Temperatura końcowa (°C),CP (kW/K)\n"
    problem = table(headings + BODY)
    assert (streams(problem), warnings(problem)) == (STREAMS, ["table-column"])
    assert "no stream table" in refusal(table, headings + "oil,180,60,3\nfeed,140,25,2.5\n")


@pytest.mark.parametrize("between", [",,", ","])
def test_hot_and_cold_blocks_are_two_tables(table, between):
    half = "{0} stream,{0} supply (°C),{0} target (°C),{0} CP (kW/K)".format
    rows = [(half("Cold"), half("Hot")), ("feed,25,140,2.5", "oil,180,60,3"), ("water,80,135,4", "gas,150,40,2")]
    assert streams(table("\n".join(map(between.join, rows)))) == STREAMS


def test_a_side_may_stand_over_its_headings(table):
    text = "Hot streams,,,,Cold streams\n" + ",".join([HEAD.strip()] * 2)
    assert streams(table(text + "\noil,180,60,3,feed,25,140,2.5\ngas,150,40,2,water,80,135,4")) == STREAMS


@pytest.mark.parametrize(
    "note",
    [
        "**Delta T min:** 18 °C",
        "*ΔT<sub>min</sub>* = **18** K",
        r"$\Delta T_{\min} = 18\,^{\circ}\mathrm{C}$",
        "- `dTmin`: 18",
        "The minimum approach for this study is 18 K.",
        "Use an 18 °C minimum approach.",
        "Min. temp. difference [K]: 18",
        "Écart minimal de température : 18 °C",
        "最小传热温差：18℃",
        "Минимальная разность температур = 18 К",
        "ΔTmin = 18 K, so ΔTmin/2 = 9 K",
        "Approach: 18",
    ],
    ids=range(12),
)
def test_a_stated_approach_is_found_however_it_is_put(table, note):
    assert table(f"{note}\n\n{MARKDOWN}").dt_min == table(f'"{note}"\n\n{PLAIN}').dt_min == 18


@pytest.mark.parametrize(
    "note", ["At this minimum approach the pinch is at 90 °C", "Water approach temperature: 5 K", "ΔT 2"]
)
def test_another_temperature_is_not_taken_for_the_approach(table, note):
    assert table(f"{note}\n\n{PLAIN}").dt_min == 10


def test_an_approach_that_is_named_but_not_read_is_a_warning(table):
    assert "table-approach" in warnings(table("ΔTmin to be agreed at the review of week 18\n" + PLAIN))


@pytest.mark.parametrize(
    "name", ["Refrigerated Water", "Chilled glycol loop", "CW-2", "Sea water", "R717", "Kühlwasser"]
)
def test_a_row_that_may_be_a_utility_is_a_warning_until_its_type_is_given(table, name):
    typed = HEAD.replace("\n", ",Type\n") + BODY.replace("\n", ",\n") + f"{name},5,15,18,"
    assert "table-utility" in warnings(table(PLAIN + f"{name},5,15,18"))
    assert "table-utility" in warnings(table(typed + "cold"))
    assert warnings(table(typed + "process")) == []
    assert streams(table(typed + "utility")) == STREAMS


@pytest.mark.parametrize(
    "working",
    [
        "\nShifted temperatures\noil,175,55,3\ngas,145,35,2\nfeed,30,145,2.5\nwater,85,140,4\n",
        "\nStep two\noil,170,50,3\ngas,140,30,2\nfeed,25,140,2.5\nwater,80,135,4\n",
        "\n1,175,145,3\n2,145,140,2.5\n3,140,85,-1.5\n4,85,55,2.5\n",
        "Heat cascade\nA,175,145,90\nB,145,140,102.5\n",
        "Interval,T high,T low,Net CP\n1,175,145,3\n2,145,140,2.5\n",
        "\nProblem table\n" + HEAD + "1,175,145,3\n2,145,140,2.5\n",
        "\nTemperature (°C),Heat flow (kW)\n175,0\n145,90\n",
        "oil*,175,55,3\ngas*,145,35,2\nfeed*,30,145,2.5\nwater*,85,140,4\n",
        "Service,Level,Tariff,Limit\nSteam,200,90,none\n",
    ],
    ids=range(9),
)
def test_working_under_the_table_is_not_read_as_streams(table, working):
    assert streams(table(PLAIN + working)) == STREAMS


def test_more_streams_under_a_title_are_read_and_so_is_working_on_request(table):
    assert len(table(PLAIN + "\nNew unit\ntar,175,145,3\nair,30,85,1\n").streams) == 6
    assert len(table(PLAIN + "\nwash,25,60,1\n,60,140,2\n,140,150,1\n").streams) == 5
    assert len(table(PLAIN + "\nResults\ntar,175,145,3\n", {"working": "read"}).streams) == 5


def test_utilities_with_one_temperature_are_read_from_under_the_streams(table):
    below = "Utility,Temperature (°C),Cost ($/kW/year),Limit\nSteam,200,90,none\nCooling water,15-25,12,none\n"
    problem = table(PLAIN + below)
    assert streams(problem) == STREAMS
    assert [(u.kind, u.supply, u.target, u.price) for u in problem.utilities] == [
        ("hot", 200, 200, 90),
        ("cold", 15, 25, 12),
    ]
    unclear = table(PLAIN + below.replace("15-25", "ambient"))
    assert (streams(unclear), unclear.utilities, warnings(unclear)) == (STREAMS, (), ["table-skipped"])


@pytest.mark.parametrize(
    "spare", [("S5", None, None, 0), ("S5", None, None, "#DIV/0!"), (5, 0, 0, 0), (None, None, None, 0)]
)
def test_a_templates_spare_rows_are_skipped(table, spare):
    rows = [line.split(",") for line in PLAIN.splitlines()]
    problem = table(workbook([*rows[:3], spare, *rows[3:], spare, spare]))
    assert (streams(problem), warnings(problem)) == (STREAMS, [])


def test_an_empty_cell_holds_the_place_of_a_next_one_that_has_no_address(table):
    rows = [[*cells[:3], "spare", cells[3]] for cells in (line.split(",") for line in PLAIN.splitlines())]
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(rows))) as book, zipfile.ZipFile(packed, "w") as archive:
        for name in book.namelist():
            xml = re.sub(rb'<c r="(D[2-5])".*?</c><c r="E."', rb'<c r="\1" s="0"/><c', book.read(name))
            archive.writestr(name, xml)
    assert streams(table(packed.getvalue())) == STREAMS


def test_formatted_empty_cells_count_towards_no_limit(table):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(line.split(",") for line in PLAIN.splitlines()))) as book:
        empty = "".join(f'<row r="{n}"><c r="A{n}" s="0"/></row>' for n in range(6, 600_000)).encode()
        with zipfile.ZipFile(packed, "w") as archive:
            for name in book.namelist():
                archive.writestr(name, book.read(name).replace(b"</sheetData>", empty + b"</sheetData>"))
    assert streams(table(packed.getvalue())) == STREAMS
    assert streams(table(PLAIN + ",,,\n" * 600_000)) == STREAMS


@pytest.mark.parametrize(
    "text",
    [
        "Name,Tin (C),Tout (C),Inlet enthalpy (kW),Outlet enthalpy (kW)\noil,150,50,1260,420\nfeed,30,90,-100,20",
        "Name,Tin (C),Tout (C),Flow (t/h),h in (kJ/kg),h out (kJ/kg)\noil,150,50,7.2,630,210\nfeed,30,90,3.6,60,180",
        "Name,Temperature (C),Duty (kW)\noil,150 to 50,840\nfeed,30-90,120",
        "Name,T (C),Cumulative duty (kW)\noil,150,0\n,50,840\nfeed,30,0\n,90,120",
        "Name,Type,T (C),H (kW)\noil,hot,50,160\noil,hot,150,1000\nfeed,cold,30,0\nfeed,cold,90,120",
        "Name,Ts (C),Tt (C),Heat flow in (kW),Heat flow out (kW)\noil,150,50,840,0\nfeed,30,90,10,130",
        "Hot T (C),Hot H (kW),Cold T (C),Cold H (kW)\n50,0,30,700\n150,840,90,820",
    ],
    ids=range(7),
)
def test_heat_may_be_given_by_enthalpies_or_by_points(table, text):
    assert streams(table(text)) == [("cold", 30, 90, 120), ("hot", 150, 50, 840)]


def test_the_points_of_a_curve_keep_its_shape(table):
    problem = table("Stream,Temperature (°C),Heat flow (kW)\ntop,120,0\ntop,95,80\ntop,95,900\ntop,40,1100\n")
    assert problem.streams[0].segments.points == ((0, 120), (80, 95), (900, 95), (1100, 40))


def test_latent_heat_lies_at_the_boiling_point_if_the_stream_reaches_it(table):
    head = "Name,Tin (C),Tout (C),Flow (kg/s),Cp liquid (kJ/kgK),Cp vapour (kJ/kgK),Tsat (C),Latent heat (kJ/kg)\n"
    problem = table(head + "up,60,130,1,4,2,120,2200\ndown,130,60,1,4,2,120,2200\ngas,220,70,10,4,1.1,-190,200\n")
    up, down, gas = (stream.segments.points for stream in problem.streams)
    assert up == ((0, 60), (240, 120), (2440, 120), (2460, 130))
    assert down == ((0, 130), (20, 120), (2220, 120), (2460, 60))
    assert gas == ((0, 220), (approx(1650), 70))


def test_markdown_is_parted_at_its_bars_whatever_its_cells_hold(table):
    assert (
        streams(table("Some notes, in 2 parts.\n\n" + MARKDOWN.replace("oil", "**Step 1: oil, 2 passes**"))) == STREAMS
    )


def followed(message, nth):
    """The options that a message gives. Where it offers several for one column, the nth."""
    offers = {}
    for key, value in re.findall(r'--read ([\w.-]+)=([\w-]+|"[^"]*")', message):
        offers.setdefault(key, []).append(value.strip('"'))
    return {key: values[nth % len(values)] for key, values in offers.items()}


@pytest.mark.parametrize(
    ("text", "nth"),
    [
        (BODY, 0),
        (BODY.replace(",", " "), 0),
        ("1;180;60;360\n2;150;40;220\n3;25;140;287.5\n4;80;135;220", 1),
        ("Ffrwd,Dechrau,Diwedd,Llif\n" + BODY, 0),
        ("Plant 7\n,Ffrwd,Dechrau,Diwedd,CP\n" + BODY.replace("\n", "\n,").join([",", ""]), 0),
        ("Stream,Ts,Tt,Llif\n" + BODY, 1),
    ],
    ids=range(6),
)
def test_following_the_advice_for_unknown_columns_gives_the_right_streams(table, text, nth):
    assert streams(table(text, followed(refusal(table, text), nth))) == STREAMS


def test_each_of_two_columns_that_could_be_the_duty_is_offered(table):
    text = "Name,Ts,Tt,Duty,Heat load\noil,150,50,5,7\n"
    difference = dict(re.findall(r"--read (\S+)=(enthalpy-\w+)", refusal(table, text)))
    assert table(text, difference).streams[0].duty == 2
    offered = re.findall(r"--read (\S+)=duty", refusal(table, text))
    assert [table(text, {key: "duty"}).streams[0].duty for key in offered] == [5, 7]


def seasons(column):
    return f"{column},{HEAD}" + "".join(
        f"{s},{line}{more}\n" for s, more in (("A", ""), ("B", "0")) for line in BODY.splitlines()
    )


@pytest.mark.parametrize("column", ["Period", "Season", "Operating point"])
def test_periods_are_never_added_up(table, column):
    message = refusal(table, seasons(column))
    assert f'"{column}"' in message
    assert '--case "A"' in message
    assert streams(table(seasons(column), {"case": "a"})) == STREAMS
    assert len(table(seasons(column), followed(message, 0)).streams) == 8


def test_titles_over_repeated_streams_are_periods_too(table):
    text = f"{HEAD}Summer\n{BODY}\nWinter\n{BODY.replace(',3', ',5')}"
    assert '"Summer" and "Winter"' in refusal(table, text)
    assert streams(table(text, {"case": "Summer"})) == STREAMS


def test_a_row_with_no_period_is_in_every_case_and_a_wrong_case_is_refused(table):
    assert len(table(seasons("Period") + ",air,20,60,1\n", {"case": "A"}).streams) == 5
    assert 'Choose from "A", "B"' in refusal(table, seasons("Period"), {"case": "spring"})
    assert "no column of periods" in refusal(table, PLAIN, {"case": "A"})


@pytest.mark.parametrize(
    "text",
    [
        "Name,Ts (C),Tt (C),Duty (kW),Start (h),End (h)\noil,150,50,100,0,2\nfeed,20,120,100,1,4",
        "Name,Ts (C),Tt (C),Duty (kWh),Start time (min),End time (min)\noil,150,50,200,0,120\nfeed,20,120,300,60,240",
        "Name,Ts (C),Tt (C),CP (kW/K),Start,End\noil,150,50,1,08:00,10:00\nfeed,20,120,1,09:00,12:00",
    ],
    ids=range(3),
)
def test_a_batch_has_targets_by_time_slice_beside_its_time_average(tmp_path, text):
    (tmp_path / "batch.csv").write_text(text)
    analysis = flowpinch.analyse(tmp_path / "batch.csv", 10, study={"streams": {"oil": {"name": "product"}}})
    # On average 50 kW of oil meet 75 kW of feed. The two run together for only one hour of the four.
    assert (analysis.targets.hot_utility, analysis.targets.cold_utility) == approx((25, 0))
    found = [(each.hours, each.targets.hot_utility, each.targets.cold_utility) for each in analysis.time_slices]
    assert found == [approx((1, 0, 100)), approx((1, 0, 0)), approx((2, 100, 0))]
    assert "batch-process" in [each.code for each in analysis.findings]


def test_batches_that_overlap_can_meet_each_other(tmp_path):
    (tmp_path / "batch.csv").write_text("Name,Ts,Tt,Q,Start (h),End (h)\noil,150,50,100,2,4\nfeed,20,120,100,0,2")
    analysis = flowpinch.analyse(tmp_path / "batch.csv", 10, read={"cycle": 2})
    assert [(each.hours, each.targets.hot_utility) for each in analysis.time_slices] == [(2, 0)]


def test_an_amount_of_heat_needs_its_times(table):
    assert "amount of heat" in refusal(table, "Name,Ts,Tt,Duty (kWh)\noil,150,50,200\n")
