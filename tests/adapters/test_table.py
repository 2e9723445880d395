import pandas as pd
import pytest
from pytest import approx

import flowpinch
from flowpinch.adapters.table.headings import heading_of
from flowpinch.adapters.table.unit_symbols import price_unit_of, unit_of
from tests.adapters.helpers import refusal

HEAD = "Name,Supply (°C),Target (°C),Duty (kW)\n"
PLAIN = HEAD + "oil,150.5,50,1200.5\nfeed,-20,120,900\n"
STREAMS = [("oil", "hot", 150.5, 50, 1200.5), ("feed", "cold", -20, 120, 900)]


def rows(problem):
    return [(s.name, s.kind, approx(s.supply), approx(s.target), approx(s.duty)) for s in problem.streams]


def said(problem, code):
    return " ".join(f"{f.subject}: {f.message}" for f in problem.findings if f.code == code)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("cp1252"),
        PLAIN.encode("cp850"),
        PLAIN.encode("mac-roman"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", "\r\n\r\n"),
        PLAIN.upper().replace("OIL", "oil").replace("FEED", "feed"),
        "sep=;\n" + PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", ";").replace("1200.5", "1.200,5").replace("150.5", "150,5"),
        PLAIN.replace("1200.5", '"1,200.5"'),
        PLAIN.replace("1200.5", "1\u202f200.5").replace("-20", "−20\xa0"),
        PLAIN.replace("1200.5", "1.2005 MW").replace("900", "9E+02"),
        "Site study, June\n\n" + "".join(f",,{line}\n" for line in PLAIN.splitlines()),
        PLAIN + "Total,,,2100.5\n\nFrom the survey, by A. N. Other, in June\n",
        PLAIN.replace(",", " "),
        PLAIN.replace(",", "   "),
        "| Name | Ts | Tt | Q |\n|---|---|---|---|\n| oil | 150.5 | 50 | 1200.5 |\n| feed | -20 | 120 | 900 |\n",
        "Name,Suply temp,Traget temp,Heat load\n,K,K,MW\noil,423.65,323.15,1.2005\nfeed,253.15,393.15,0.9\n",
        "Name,Temperature (°F),,Duty\n,In,Out,kW\noil,302.9,122,1200.5\nfeed,-4,248,900\n",
        "Name,Supply,Target,Duty\n,temperature,temperature,\n,[°C],[°C],[kW]\n" + PLAIN.removeprefix(HEAD),
        "name,supply_C,target_C,duty_kJ_h\noil,150.5,50,-4321800\nfeed,-20,120,3240000\n",
        "Name,oil,feed\nSupply (°C),150.5,-20\nTarget (°C),50,120\nDuty (kW),1200.5,900\n",
        "Name,Tin,Tout,Q,,Name,Tin,Tout,Q\noil,150.5,50,1200.5,,feed,-20,120,900\n",
        f"Hot streams\n{HEAD}oil,150.5,50,1200.5\n\nCold streams\n{HEAD}feed,-20,120,900\n",
        PLAIN.replace("Name", ""),
        PLAIN.replace("(", "\uff08").replace(")", "\uff09").replace("900", "\uff19\uff10\uff10"),
    ],
    ids=lambda text: "",
)
def test_the_way_that_a_table_is_saved_changes_nothing(table, text):
    assert rows(table(text)) == STREAMS


@pytest.mark.parametrize(
    ("heading", "meaning"),
    [
        ("T_in", "supply"),
        ("Outlet Temp.", "target"),
        ("TargetTemperature", "target"),
        ("ΔH", "duty"),
        ("m·Cp", "cp"),
        ("Heat capacity flow rate", "cp"),
        ("Specific heat", "specific-heat"),
        ("ΔTmin/2", "contribution"),
        ("Stream information", "name"),
        ("Inlet pressure", None),
        ("Inlet enthalpy", "enthalpy-in"),
        ("Shifted supply temperature", None),
        ("Ts*", None),
        ("Cumulative duty", "cumulative-duty"),
    ],
)
def test_a_heading_is_known_only_if_all_its_words_fit(heading, meaning):
    assert heading_of(heading).meaning == meaning


@pytest.mark.parametrize(
    ("written", "size"),
    [
        ("Btu/h", 2.93071e-4),
        ("MMBtu/hr", 293.071),
        ("10^6 Btu/h", 293.071),
        ("kcal/h", 1.163e-3),
        ("Btu/(h·°F)", 5.27528e-4),
        ("kW K-1", 1),
        ("k J/kg K", 1),
        ("Btu/lb F", 4.1868),
        ("Btu/h-ft2-F", 5.67826e-3),
        ("t/h", 1 / 3.6),
    ],
)
def test_units_have_their_handbook_sizes(written, size):
    assert unit_of(written).size == approx(size, rel=1e-5)


def test_a_unit_with_two_meanings_is_not_known():
    assert unit_of("MBtu/h") is None
    assert unit_of("ton/h") is None
    assert price_unit_of("$/t") is None


def test_heat_may_be_flow_times_specific_heat(table):
    problem = table("Name,Tin (C),Tout (C),Flow (t/h),Cp (kJ/kgK)\nwater,20,70,36,4.2\n")
    assert problem.streams[0].duty == approx(10 * 4.2 * 50)


def test_rows_that_carry_on_are_segments_and_others_are_streams(table):
    problem = table(HEAD + "vapour,150,100,50\nvapour,100,100,400\n,,60,80\nvapour,90,30,60\n")
    assert [(s.name, s.segments.points) for s in problem.streams] == [
        ("vapour", ((0, 150), (50, 100), (450, 100), (530, 60))),
        ("vapour (2)", ((0, 90), (60, 30))),
    ]


def test_the_sign_of_a_latent_duty_follows_the_other_rows(table):
    for sign, kind in ((1, "cold"), (-1, "hot")):
        problem = table(HEAD + f"oil,150,50,{100 * sign}\nfeed,20,90,{-70 * sign}\nstill,80,80,-30\n")
        assert problem.streams[2].kind == kind


def test_utilities_zones_and_the_approach_are_read(table):
    problem = table(
        "ΔTmin = 36 °F\nZone,Name,Type,Ts (°F),Tt (°F),Duty (kW),Price ($/MWh)\n"
        "North,oil,H,302,122,100,\n,feed,C,68,212,80,\nnorth,air,C,68,104,5,\n,steam,HU,392,,,30\n"
    )
    assert problem.dt_min == approx(20)
    assert [stream.zone for stream in problem.streams] == ["North"] * 3
    (steam,) = problem.utilities
    assert (steam.kind, steam.supply, steam.target, steam.price) == ("hot", 200, 200, approx(30 * 8))


def test_the_reading_is_told_with_each_assumption_and_skipped_row(table):
    problem = table("Stream,Tin,Tout,CP,Owner\nH1,500,400,2,Ann\nspare,,,,Bob\nidle,450,300,0,\nTotal,,,2,\n")
    assert 'supply = "Tin" (°C assumed)' in said(problem, "table-read")
    assert 'Not used: "Owner"' in said(problem, "table-read")
    assert "look like kelvin" in said(problem, "table-units-assumed")
    assert {f.subject for f in problem.findings if f.code == "table-row-skipped"} == {"row 3", "row 4", "row 5"}


@pytest.mark.parametrize(
    ("text", "place", "option", "duties"),
    [
        ("Name;Ts;Tt;Q\noil;150;50;1,234\n", "cell D2", "decimal=point", [1234]),
        ("Name;Ts;Tt;Q\noil;150;50;1.234\n", "cell D2", "decimal=comma", [1234]),
        ("Name,Ts,Tt,CP,Q\noil,150,50,2,240\n", "cell E2", "trust=cp", [200]),
        (f"{HEAD}a,90,50,1\n\n{HEAD}a,90,50,2\n", "cell A4", "table=A4", [2]),
        (f"{HEAD}a,90,50,1\n\n{HEAD}b,90,50,2\n", "cell A1", "table=all", [1, 2]),
        ("Name,Type,Ts,Tt,Q\noil,hot,50,150,7\n", "cell B2", "kind=column", [7]),
        (HEAD + "oil,150,50,5\nstill,80,80,30\n", "cell D3", "positive=cold", [5, 30]),
        (HEAD + "a,150,50,5\nb,140,50,6\nc,130,50,-7\n", "cell D4", "kind=temperatures", [5, 6, 7]),
        (HEAD + "oil,150,50,5\nnew,80,,30\n", "cell C3", "skip=3", [5]),
        ("Name,Ts,Tt,Q,Q\noil,150,50,5,6\n", "cell D1", "column.D=duty", [5]),
        ("Name,Ts,Tt,Flow,Cp\noil,150,50,2,3\n", "cell E1", "column.E=specific-heat", [600]),
        ("Name,Ts,Tt,Q (hp)\noil,150,50,5\n", "cell D1", "duty-unit=kW", [5]),
        ("Name,A,B,Q\noil,150,50,5\n", "row 2", "column.B=supply --read column.C=target", [5]),
        (PLAIN + "\nDTmin,10\nDTmin,20\n", "cell A6", "approach=ignore", [1200.5, 900]),
    ],
)
def test_a_doubt_names_its_cell_and_the_option_that_settles_it(table, text, place, option, duties):
    message = refusal(table, text)
    assert place in message
    assert f"--read {option}" in message
    options = dict(each.split("=") for each in option.split(" --read "))
    assert [stream.duty for stream in table(text, options).streams] == approx(duties)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD + "oil,150,50,1,200\n", "more cells than headings"),
        (HEAD + "oil,150,50,5\nnew,tbd,50,30\nair,20,50,5\n", 'cell B3 ("new"): "tbd" is not a number'),
        (HEAD + "oil,150,50,5\nnew,60-70,80-90,\n", "not a number"),
        (HEAD + "oil,-300,50,5\n", "impossible"),
        (HEAD + 'oil,150,50,5\n"new,150,50,5\nair,20,50,5\n', "quotation mark"),
        ("Name Ts Tt Q\nStream 1 150 50 5\nb 20 50 5\n", "5 cells under 4 headings"),
        ("Duties in MW\nName,Ts,Tt,Q\noil,150,50,5\n", 'cell A1 speaks of "MW"'),
        ("Name,Ts,Tt,Q (kW)\noil,150,50,5\n\nAll temperatures in deg F\n", "temperature-unit"),
        ("Name,Ts,Tt,CP (Btu/hF)\noil,150,50,5\n", "temperature-unit"),
        ("Name,Ts,Tt,Q,Unit\noil,150,50,5,MW\n", "holds units"),
        ("Name,Ts,Tt,Q,h\noil,150,50,5,500\n", "film-unit"),
        ("Name,Type,Ts,Tt,CP\nstill,cold,80,80,5\n", "needs a duty"),
        ("Name,Ts,Tt,Q\n,,,MBtu/h\noil,150,50,5\n", '"MBtu/h" is not one known unit'),
        ("Name,Ts,Tt,CP [kW/K] x10^3\noil,150,50,5\n", "no duty"),
        ("Name,Ts,Tt,Q,Note\noil,150,50,1,200\nair,20,50,5\n", "may be one number"),
        ("Name,T1,T2,T3,CP\noil,150,100,50,2\n", "third temperature"),
        ("Name,Ts,Tt,Flow (kg/s),Enthalpy\noil,150,50,2,300\n", "for a kilogram"),
        (HEAD + "oil,150,50,5\n,K,K,MW\nair,300,350,5\n", "units stand in the middle"),
        ("Name,Ts,Tt\noil,150,50\n", "no duty"),
        (HEAD, "no stream that carries heat"),
        ("Dear Sir,\nin 2 weeks we start.\n", "no stream table was found"),
    ],
)
def test_what_would_be_misread_is_refused(table, text, words):
    assert words in refusal(table, text)


def test_cp_and_duty_may_differ_by_rounding(table):
    assert table("Name,Ts,Tt,CP,Q\noil,150,50,2.3,234\n").streams[0].duty == 234


def test_a_slip_in_an_option_gets_the_nearest_match(table):
    assert 'Did you mean "decimal"?' in refusal(table, PLAIN, {"decimel": "comma"})
    assert 'Did you mean "supply"?' in refusal(table, PLAIN, {"column.B": "suply"})
    assert 'Did you mean "Name"?' in refusal(table, PLAIN, {"column.nmae": "zone"})


def test_a_dataframe_is_analysed_like_a_file():
    frame = pd.DataFrame(
        {"Tin": [150, 40], "Tout": [50, 160], "CP": [2.0, None], "Duty": [None, 120]}, index=["oil", "feed"]
    )
    analysis = flowpinch.analyse(frame, 10, read={"temperature-unit": "C"})
    # The oil takes the feed to 140 °C, which leaves 20 K at 1 kW/K.
    assert (analysis.targets.hot_utility, analysis.targets.cold_utility) == approx((20, 100))
    assert [stream.name for stream in analysis.streams] == ["oil", "feed"]
    assert "table-read" in {finding.code for finding in analysis.findings}
    assert flowpinch.analyse(analysis.streams.to_frame()).targets.hot_utility == approx(20)


def test_findings_outlast_a_study():
    frame = pd.DataFrame({"Name": ["oil"], "Tin": [150], "Tout": [50], "CP": [2]})
    analysis = flowpinch.analyse(frame, study={"streams": {"oil": {"dt_contribution": 3}}})
    assert "table-units-assumed" in {finding.code for finding in analysis.findings}


@pytest.mark.parametrize("first_column", ["Zone", "Notes"])
def test_a_total_that_sums_every_column_is_known_by_its_label_wherever_that_stands(table, first_column):
    problem = table(f"{first_column},{HEAD}A,oil,150.5,50,1200.5\nA,feed,-20,120,900\nTotal,,130.5,170,2100.5\n")
    assert rows(problem) == STREAMS
    assert "it is a total" in said(problem, "table-row-skipped")
