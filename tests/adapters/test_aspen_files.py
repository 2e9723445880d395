"""Aspen's containers and grammar, however a file was saved or damaged."""

import gzip
import struct
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowpinch.adapters import flowsheet_json, source
from flowpinch.adapters.aspen import backup, blocks, chemistry, paragraphs, summary
from flowpinch.adapters.reading import read_file
from flowpinch.model.errors import InputError
from tests.adapters.helpers import refusal
from tests.builders.aspen import (
    ENGLISH,
    HEAT,
    METRIC,
    NITROGEN,
    PRESSURE,
    SI,
    WATER,
    Backup,
    compound_file,
    heated_and_cooled,
    read_bytes,
    zipped,
)

PLANT = heated_and_cooled()
BKP, APW = PLANT.bkp(), PLANT.apw()


@pytest.mark.parametrize(
    "data",
    [
        APW,
        zipped({"model.bkp": BKP, "older.bkp.backup": b"MM ", "costs.xml": b"<a/>"}),
        zipped({"model.apw": APW}),
        zipped(
            {"old.bkp": Backup().bkp(), "new.bkp": BKP},
            comment="<File>new.bkp</File>".encode("utf-16-le").hex().upper().encode(),
        ),
        BKP.replace(b"\n", b"\r\n"),
        BKP.decode().encode("utf-16"),
        BKP.decode().encode("utf-8-sig"),
        b"\n".join(line.rstrip() for line in BKP.splitlines()),
    ],
    ids=["apw", "apwz", "apwz of an apw", "named by the comment", "CRLF", "UTF-16", "UTF-8", "unpadded"],
)
def test_every_container_gives_the_flowsheet_of_its_backup(data):
    assert read_bytes(data) == read_bytes(BKP)


def test_options_for_a_table_are_refused_and_not_passed_over(tmp_path):
    assert "this is not one" in refusal(read_file, PLANT.saved(tmp_path), {"sheet": "Summer"})


def test_the_release_is_told_by_its_engine():
    assert read_bytes(BKP).source == "Aspen Plus V14"
    assert read_bytes(BKP.replace(b'"40.0"', b'"24.0"')).source == "Aspen Plus V7.2"


def test_the_results_alone_give_the_duties():
    assert read_bytes(BKP[BKP.index(b" MMSUMMARY") :]).unit["H1"].duty_kW == pytest.approx(504)


@pytest.mark.parametrize("units", [SI, ENGLISH, METRIC], ids=["SI", "English", "metric, in barg"])
def test_every_unit_set_gives_the_same_plant(units):
    flowsheet = heated_and_cooled(units=units).read()
    feed = flowsheet.stream["F1"]
    found = (
        feed.temperature_C,
        feed.pressure_bar,
        feed.mass_flow_kg_s,
        feed.enthalpy_kJ_kg,
        flowsheet.unit["H1"].duty_kW,
    )
    assert found == pytest.approx((20, 5, 2, 84 - 15_970, 504), rel=1e-6)


def test_an_unknown_unit_is_refused_by_its_code():
    message = refusal(heated_and_cooled(units=SI | {HEAT: (77, float)}).read)
    assert "heat flow" in message and "<13> <77>" in message and '"F1"' in message and "METCBAR" in message


def in_megapascals(ambient_as_shown):
    plant = heated_and_cooled(units=SI | {PRESSURE: (20, lambda bar: bar / 10)})
    plant.record("RUN-STATUS PAMB", {32: ambient_as_shown})
    plant.units = SI | {PRESSURE: (None, float)}
    return plant.record("PAMB PAMB", {32: 101_325.0}).bkp().replace(b"(32 *2 <20>)", b"(32 *2)")


def test_the_ambient_pressure_shows_the_size_of_a_pressure_unit():
    assert read_bytes(in_megapascals(1.01325)).stream["F1"].pressure_bar == pytest.approx(5)


def test_but_not_that_of_a_gauge_unit():
    assert "<20> <20>" in refusal(read_bytes, in_megapascals(0.0))


@pytest.mark.parametrize("data", [Backup().bkp(), Backup().apw(), b'MM "36.0" FLAVOR "NO" ;\n? SETUP MAIN ?'])
def test_a_file_with_no_results_says_how_to_save_them(data):
    message = refusal(read_bytes, data)
    assert "without results" in message and "run it (F5)" in message


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (BKP[: BKP.index(b'DSET BLOCK HEATER "C1"')], "cut off"),
        (APW[:3000], "damaged"),
        (zipped({"model.bkp": BKP})[:-30], "damaged"),
        (zipped({"model.bkp": b"something else"}), "damaged"),
        (zipped({"a.bkp": BKP, "b.apw": APW}), '"a.bkp" and "b.apw"'),
        (BKP.replace(b"5.04000000D+05 <1>", b""), 'RES_Q of block "H1" does not fit its layout'),
        (BKP.replace(b"5.04000000D+05", b"5,04"), 'RES_Q of block "H1" has "5,04" where a number belongs'),
        (BKP.replace(b"5.04000000D+05", b"5.04D+25"), 'block "H1": its duty_kW comes to'),
        (BKP.replace(b'(1 "P1"', b'(1 "F1"'), 'the stream "F1" already enters "H1"'),
        (b";Input Summary created by Aspen Plus Rel. 40.0\nFLOWSHEET\n", "with its results, as .bkp"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file_is_refused(data, words):
    assert words in refusal(read_bytes, data)


@pytest.mark.parametrize(
    "data",
    [
        zipped({"model.bkp": BKP + b" " * 200_000}),
        compound_file({"Archive.ZStg": gzip.compress(bytes(200_000))}, padding=b"\0"),
        zipped({"model.apw": compound_file({"Archive.ZStg": gzip.compress(bytes(200_000))}, padding=b"\0")}),
    ],
    ids=["zip", "gzip", "gzip in a zip"],
)
def test_the_limit_on_size_holds_for_each_layer(data, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 100_000)
    assert "over the limit" in refusal(read_bytes, data)


@pytest.mark.parametrize(
    ("module", "limit", "words"),
    [
        (backup, "MAX_TEXT", "over the limit"),
        (summary, "MAX_RECORDS", "more than 1 records"),
        (paragraphs, "MAX_WORDS", "more than 1 words"),
        (blocks, "MAX_BLOCKS", "more than 1 blocks"),
        (chemistry, "MAX_COMPONENTS", "more than 1 components"),
    ],
)
def test_each_limit_holds(monkeypatch, module, limit, words):
    monkeypatch.setattr(module, limit, 1)
    assert words in refusal(heated_and_cooled(components=WATER | NITROGEN).read)


@pytest.mark.parametrize(
    "offset", [44, 64, 72, 1024 + 128 + 120], ids=["table", "mini table", "master table", "stream"]
)
def test_an_ole_file_that_declares_more_than_it_holds_is_refused(offset):
    assert "damaged" in refusal(read_bytes, APW[:offset] + struct.pack("<I", 2**31) + APW[offset + 4 :])


def test_a_layout_of_billions_of_places_is_never_built():
    records = b" IDSET N (NPOINT) (#999999999)\n LSET BIG (%N & %N & %N)\n DSET BLOCK HEATER H1 RES_Q @BIG (1.D0)\n"
    assert "does not fit" in refusal(read_bytes, BKP.replace(b"$_ADS_FILE", records + b"$_ADS_FILE"))


def test_hidden_objects_and_marks_inside_strings_are_passed_over():
    plant = heated_and_cooled()
    plant.typed[:0] = [
        "? HIDE_BUFFER BLOCK ? PASTE_ITEMS ? 1 \\ ? PROPERTIES MAIN ?",
        "\\ GPROPERTIES GOPSETNAME = SRK \\ \\@ END_HIDEBUF",
        '? SETUP MAIN ? \\ TITLE TITLE = ( "what ? now \\ "" " "x" ) \\',
    ]
    plant.typed.append(
        "? HIDE_BUFFER BLOCK ? PASTE_ITEMS ? ? BLOCK HEATER H1 ? \\ PROPERTIES OPSETNAME = SRK \\ END_HIDEBUF"
    )
    assert [package.name for package in plant.read().packages] == ["STEAM-TA"]


def test_a_stray_mark_in_the_input_spoils_nothing_after_it():
    plant = heated_and_cooled(method="SRK")
    plant.typed.insert(0, "? SETUP MAIN ? ; from C:\\models , or is it ? ;")
    assert [package.name for package in plant.read().packages] == ["SRK"]


def test_names_may_hold_brackets():
    plant = Backup().stream("H2O(L)", 20).stream("2", 70).heater("E(1)", "H2O(L)", "2")
    assert plant.read().unit["E(1)"].duty_kW == pytest.approx(210)


WORDS = [
    b"",
    b"*",
    b"(",
    b")",
    b"&",
    b'"',
    b"<22>",
    b"<99>",
    b"#9",
    b"?",
    b"\\",
    b"0.D0",
    b"-1.D0",
    b"9.D+29",
    b"\n DSET ",
    b"F1",
]


@given(st.data())
def test_a_changed_backup_is_read_or_refused_and_what_is_read_can_be_stored(data):
    words = BKP.split(b" ")
    places = [index for index, word in enumerate(words) if word]
    for index in data.draw(st.lists(st.sampled_from(places), min_size=1, max_size=3)):
        words[index] = data.draw(st.sampled_from(WORDS))
    with suppress(InputError):
        assert flowsheet_json.write(read_bytes(b" ".join(words)))


@given(st.lists(st.tuples(st.integers(0, 1700), st.integers(0, 255)), min_size=1, max_size=4))
def test_a_changed_ole_file_gives_the_same_flowsheet_or_is_refused(changes):
    data = bytearray(APW)
    for index, byte in changes:
        data[index] = byte
    with suppress(InputError):
        assert read_bytes(bytes(data)) == read_bytes(BKP)
