"""One small plant, listed in many ways.

Oil (2 kW/K) cools from 200 to 60 °C, and feed (3 kW/K) warms from 40 to 160 °C. At 10 K the oil could give all its
280 kW, which leaves 80 kW of heating. Today E-1 passes 180 kW, so the plant uses 180.
"""

import openpyxl
import pytest
from pytest import approx

import flowpinch
from flowpinch.adapters.reading import read_file
from flowpinch.model.network import Split
from flowpinch.model.problem import HOW_READ
from tests.adapters.helpers import refusal

HEAD = "Tag,Hot stream,Hot in (°C),Hot out (°C),Cold stream,Cold in (°C),Cold out (°C),Duty (kW)\n"
BODY = "H-1,Steam,,,Feed,100,160,180\nE-1,Oil,200,110,Feed,40,100,180\nC-1,Oil,110,60,Cooling water,,,100\n"
PLAIN = HEAD + BODY
WITH_CPS = HEAD.replace("Duty (kW)", "Hot CP (kW/K),Cold CP (kW/K)")


def energy(analysis):
    return analysis.existing.hot_utility, analysis.targets.hot_utility, analysis.targets.cold_utility


def said(analysis, code):
    return " ".join(each.in_a_line for each in analysis.findings if each.code == code)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace(",", ";").replace("Feed;100", "FEED ;100"),
        "\n".join(map(",".join, zip(*(line.split(",") for line in PLAIN.splitlines()), strict=True))),
        ",Hot side,,,Cold side\nExchanger,Fluid,In (°C),Out (°C),Fluid,In (°C),Out (°C),Duty (kW)\n" + BODY,
        "Unit,Hot,Th_in,Th_out,Cold,Tc_in,Tc_out,Q\n" + BODY,
        "Échangeur,Fluide chaud,T entrée chaud,T sortie chaud,Fluide froid,T entrée froid,T sortie froid,Puissance\n"
        + BODY,
        HEAD.replace("Hot", "Shell").replace("Cold", "Tube")
        + BODY.replace("Oil,200,110,Feed,40,100", "Feed,40,100,Oil,200,110"),
        WITH_CPS + "H-1,Steam,,,Feed,100,160,,3\nE-1,Oil,200,110,Feed,40,100,2,3\nC-1,Oil,110,60,CW,,,2,",
        WITH_CPS + "H-1,Steam,,,Feed,,160,,3\nE-1,Oil,200,110,Feed,40,,2,3\nC-1,Oil,,60,CW,,,2,",
        WITH_CPS + "H-1,Steam,,,Feed,100,160,,\nE-1,Oil,200,110,Feed,40,100,2,\nC-1,Oil,110,60,CW,,,,",
        HEAD + "H-1,,,,Feed,,160,180\nE-1,Oil,200,,Feed,40,,180\nC-1,Oil,,60,,,,100",
        PLAIN + "E-9,Oil,,,Feed,,,0\nTotal,,,,,,,460",
    ],
    ids=range(12),
)
def test_the_way_that_a_plant_is_listed_changes_nothing(listed, text):
    analysis = listed(text)
    assert energy(analysis) == approx((180, 80, 0))
    assert sorted(analysis.as_built.network.paths.values()) == [("E-1", "C-1"), ("E-1", "H-1")]
    assert [(each.unit, each.heat) for each in analysis.existing.penalties] == [("C-1", approx(100))]


def test_a_misspelt_stream_is_a_warning(listed):
    assert 'Feed.: It starts where "Feed" ends' in said(listed(PLAIN.replace("Feed,100", "Feed.,100")), "list-unjoined")


def test_a_utility_that_could_not_do_its_duty_is_a_warning(listed):
    assert "H-1" in said(listed(PLAIN.replace("Steam,,", "Steam,150,150")), "temperature-cross")


def test_every_line_that_init_offers_for_a_list_is_valid(run, listed, tmp_path):
    listed(PLAIN)
    assert run("init", tmp_path / "plant.csv", "-o", tmp_path / "s.toml").status == 0
    tables = (tmp_path / "s.toml").read_text("utf-8").split("\n\n\n")
    own = [table.replace("\n# ", "\n") for table in tables if table.startswith(("[duties]", "[uncertainty]"))]
    (tmp_path / "s.toml").write_text("\n".join([tables[0], *own]), "utf-8")
    assert (len(own), energy(listed(PLAIN, study=tmp_path / "s.toml"))) == (2, approx((180, 80, 0)))
    assert "Oil" in run("explain", tmp_path / "plant.csv", "C-1").out


def test_a_side_that_may_be_wrongly_taken_for_a_utility_is_a_warning(listed):
    assert "C-1: Both its sides" in said(listed(PLAIN.replace("Oil", "Hot oil")), "table-utility")
    assert "Tar: It has no temperatures" in said(listed(PLAIN.replace("Steam", "Tar")), "table-utility")


def test_the_whole_flow_on_a_branchs_row_is_not_taken_for_the_branchs(listed):
    analysis = listed(
        WITH_CPS + "A,Oil,200,150,Feed,40,140,2,4\nB,Tar,190,130,Feed,40,80,2,4\nH,Steam,,,Feed,95,160,,4"
    )
    assert (analysis.streams[1].duty, said(analysis, "gross-error")) == (approx(480), "")


def test_a_gap_in_the_readings_that_an_assumption_fills_is_said(listed):
    assert "Feed" in said(listed(HEAD + "H-1,Steam,,,Feed,,160,180\nE-1,Oil,200,110,Feed,40,,180"), "list-assumed")


def test_branches_get_the_shares_that_their_temperatures_show(listed):
    analysis = listed(HEAD + "A,Oil,200,150,Feed,40,140,100\nB,Tar,190,130,Feed,40,80,120\nH,Steam,,,Feed,95,160,260")
    split, heater = analysis.as_built.network.paths["Feed"]
    assert ({b.path: b.fraction for b in split.branches}, heater) == (approx({("A",): 0.25, ("B",): 0.75}), "H")
    assert "25% through A" in said(analysis, "list-joined")


def test_a_bypass_is_told_from_a_step_by_the_flow(listed):
    bypassed = listed(HEAD + "E,Oil,200,110,Feed,40,130,180\nH,Steam,,,Feed,100,160,180")
    split, _ = bypassed.as_built.network.paths["Feed"]
    assert isinstance(split, Split)
    assert [(b.path, b.fraction) for b in split.branches] == [(("E",), approx(2 / 3)), ((), approx(1 / 3))]
    desalted = HEAD + "E,Oil,200,110,Feed,40,100,180\nH,Steam,,,Feed,90,160,210"
    assert [(s.name, s.supply, s.target) for s in listed(desalted).streams[1:]] == [
        ("Feed", 40, 100),
        ("Feed from H", 90, 160),
    ]
    assert "10.0 K" in said(listed(desalted), "list-step")
    assert listed(desalted, study={"duties": {"H": {"confirmed": True}}}).verdict.grade == "sound"


def test_leaving_a_unit_out_neither_makes_a_step_nor_hides_one(listed):
    ranges = {"A": (20, 40), "B": (40, 60), "C": (60, 80), "D": (110, 130)}
    text = HEAD + "".join(f"{tag},Steam,,,Feed,{inlet},{outlet},40\n" for tag, (inlet, outlet) in ranges.items())
    analysis = listed(text, study={"duties": {"B": {"use": "exclude"}}})
    # 30 K at 2 kW/K.
    assert [(f.subject, f.heat_kW) for f in analysis.findings if f.code == "list-step"] == [("D", approx(60))]


def test_the_account_names_the_column_that_tells_heaters_from_matches(listed):
    analysis = listed(HEAD.replace("Tag,", "Tag,Type,") + "H-1,heater,Dowtherm,300,280,Feed,100,160,180")
    assert [stream.name for stream in analysis.streams] == ["Feed"]
    assert '"Type"' in said(analysis, HOW_READ)
    assert "Not used" not in said(analysis, HOW_READ)


def test_rows_with_one_tag_are_the_zones_of_one_exchanger(listed):
    analysis = listed(HEAD + "E,Top,100,100,Feed,20,80,300\nE,Top,140,100,Feed,80,88,40")
    assert analysis.streams[0].segments.points == ((0, 140), (approx(40), 100), (340, 100))
    assert [each.duty for each in analysis.as_built.network.exchangers] == [340]


def test_a_stream_that_is_heated_and_then_cooled_is_two(listed):
    analysis = listed(HEAD + "E,Milk,72,20,Milk,10,62,208\nH,Hot water,,,Milk,62,72,40")
    assert {stream.name: stream.duty for stream in analysis.streams} == {"Milk (hot)": 208, "Milk (cold)": 248}


def test_utilities_keep_their_temperatures_and_levels(listed):
    text = (
        PLAIN.replace("Steam,,", "Steam,190,190").replace("water,,", "water,25,35") + "H-2,Steam,130,130,Wash,20,60,50"
    )
    loads = {load.name: (load.supply, load.duty) for load in listed(text).economics.existing.loads}
    assert loads == {"Steam at 190 °C": (190, 180), "Steam at 130 °C": (130, 50), "Cooling water": (25, 100)}
    assert "prices" in listed(text).economics.assumptions


def test_a_name_that_could_be_either_is_a_question_that_the_study_answers(listed):
    text = PLAIN.replace("Cooling water,,", "Water,20,45")
    assert energy(listed(text)) == approx((180, 80, 0))
    assert '"Water".use = "process"' in said(listed(text), "table-utility")
    answered = listed(text, study={"streams": {"Water": {"use": "process"}}})
    assert (energy(answered), said(answered, "table-utility")) == (approx((180, 180, 0)), "")


def test_the_study_can_leave_out_a_unit_or_rename_a_stream_and_keep_the_network(listed):
    analysis = listed(PLAIN, study={"duties": {"C-1": {"recoverable": False}}, "streams": {"Oil": {"name": "Tar"}}})
    assert energy(analysis) == approx((180, 180, 0))
    assert analysis.as_built.network.paths["Tar"] == ("E-1",)
    assert [(duty.name, duty.reason) for duty in analysis.duties if duty.use != "process"] == [
        ("C-1", "not recoverable, says the study")
    ]
    assert 'Did you mean "C-1"' in refusal(lambda: listed(PLAIN, study={"duties": {"C-11": {"confirmed": True}}}))


def test_heat_that_raises_steam_is_saved_only_if_the_steam_is_spare(listed):
    text = HEAD + "B,Gas,400,200,BFW,150,150,200\nH,Steam,,,Feed,40,160,120"
    verdict = listed(text).verdict
    assert (verdict.firm_saving, [(each.cause, each.heat) for each in verdict.conditional]) == (
        0,
        [("raised-steam", 120)],
    )
    assert listed(text, study={"duties": {"B": {"recoverable": True}}}).verdict.firm_saving == 120


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("E-1,Oil,200,110,Feed,40,100,", 'row 2 ("E-1"): nothing settles its duty'),
        ("E-1,Oil,200,,Feed,40,100,180", "nothing settles its hot outlet"),
        (
            "E-1,Oil,200,199,Feed,40,100,180\nC-1,Oil,199,,CW,,,1e6",
            "its hot side would run from 199.0 °C to -5356.6 °C",
        ),
        ("E-1,Oil,110,200,Feed,100,40,180", "Swap the sides"),
        ("E-1,Oil,200,110,Feed,100,40,180", "its cold side would run from 100.0 °C to 40.0 °C"),
        ("E-1,Oil,200,110,Feed,40,100,180\nE-1,Oil,200,110,Feed,40,100,180", "have one tag"),
        ("E-1,Oil,200,110,Feed,40,100,180\nE-2,Oil,,,Wash,20,30,5", "nothing says where it is on Oil"),
        ("E-1,Oil,200,110,Feed,40,100,lots", '"lots" is not a number'),
    ],
)
def test_a_list_that_leaves_something_open_is_refused(listed, rows, words):
    assert words in refusal(listed, HEAD + rows)


def test_a_workbook_from_hysys_is_a_list_with_no_wiring(tmp_path):
    ends = "Inlet", "Outlet"
    sheets = {
        "Energy Streams": [[None, "Unit", "Q-1", "Q-col"], [], ["Heat Flow", "MW", 0.18, 0.5]],
        "Heaters": [
            [None, "Unit", "H-1"],
            [],
            ["Duty", "MW", 0.18],
            ["Feed Temperature", "C", 100],
            ["Product Temperature", "C", 160],
        ],
        "Coolers": [
            *(
                [None, "Unit", "C-1"],
                [],
                ["DUTY", "kW", 100],
                ["Feed Temperature", "C", 90],
                ["Product Temperature", "C", 60],
            ),
            *(
                [None, None, "C-2"],
                [],
                ["DUTY", "kW", 70],
                ["Feed Temperature", "C", 45],
                ["Product Temperature", "C", 45.001],
            ),
        ],
        "Heat Exchangers": [
            *([None, "Unit", "E-1", "E-2"], [], ["Duty", "kW", 180, 418]),
            *(["Tube Side Feed Mass Flow", "kg/s", 1, 10], ["Shell Side Feed Mass Flow", "kg/s", 0.1, "<empty>"]),
            *([f"Tube {end} Temperature", "C", *row] for end, row in zip(ends, ((40, 25), (100, 35)), strict=True)),
            *([f"Shell {end} Temperature", "C", *row] for end, row in zip(ends, ((200, 50), (110, 50)), strict=True)),
        ],
    }
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "plant.xlsx")
    analysis = flowpinch.analyse(tmp_path / "plant.xlsx")
    assert {duty.name: duty.heat_added for duty in analysis.duties} == approx(
        {"H-1": 180, "C-1": -100, "C-2": -70, "E-1 hot side": -180, "E-1 cold side": 180, "E-2": -418}
    )
    assert ("E-1", "H-1") in analysis.as_built.network.paths.values()
    assert "C-1 feed" in said(analysis, "list-unjoined")
    assert "E-1 hot side" in said(analysis, "list-phase-change")
    assert said(analysis, "unsolved").startswith("Q-col: No listed unit has its 500 kW")


@pytest.mark.parametrize("name", ["list.csv", "list.xlsx"])
def test_a_flowsheet_is_written_as_a_list_that_reads_back(run, tmp_path, name):
    assert run("example", "two-reactors", "--out", tmp_path).status == 0
    outcome = run("convert", tmp_path / "two-reactors.json", "--to", "exchangers", "-o", tmp_path / name)
    assert outcome.err.startswith("Wrote")
    plant, written = (flowpinch.analyse(tmp_path / each) for each in ("two-reactors.json", name))
    assert energy(written) == approx(energy(plant))
    assert {p.unit: p.heat for p in written.existing.penalties} == approx(
        {p.unit: p.heat for p in plant.existing.penalties}
    )


def test_a_list_written_again_keeps_a_design_coefficient_that_has_no_area(run, tmp_path):
    (tmp_path / "in.csv").write_text(HEAD.replace("\n", ",Design U (kW/m2K)\n") + BODY.replace("\n", ",0.4\n"), "utf-8")
    assert run("convert", tmp_path / "in.csv", "--to", "exchangers", "-o", tmp_path / "out.csv").status == 0
    assert [each.design_coefficient for each in read_file(tmp_path / "out.csv").exchangers] == [0.4] * 3


def test_writing_a_list_says_that_the_plant_was_not_graded_sound(run, tmp_path):
    (tmp_path / "in.csv").write_text(HEAD + "E,Oil,200,110,Feed,40,100,180\nH,Steam,,,Feed,130,160,90", "utf-8")
    outcome = run("convert", tmp_path / "in.csv", "--to", "exchangers", "-o", tmp_path / "out.csv")
    assert "The plant is graded" in outcome.err
