from __future__ import annotations

import json
import re
import time
from contextlib import suppress

import pytest

from flowpinch.adapters import flowsheet_json, source
from flowpinch.adapters.dwsim import reader
from flowpinch.adapters.dwsim.document import MAX_NODES, load
from flowpinch.adapters.reading import read_file
from flowpinch.model.errors import InputError
from tests.adapters.helpers import read_simulation, refusal
from tests.adapters.test_dwsim_columns import STAGES, around_a_column
from tests.builders.dwsim import heated_water, zipped

XML = heated_water().xml()
BODY = XML.partition("\n")[2]
RESAVED = {
    "zipped": zipped({"x.xml": XML.encode(), "x.db": b"1"}),
    "zipped on a Mac": zipped({"x.xml": XML.encode(), "__MACOSX/._x.xml": b"\0"}),
    "byte-order mark": XML.encode("utf-8-sig"),
    "UTF-16": XML.replace("utf-8", "utf-16").encode("utf-16"),
    "UTF-16 unmarked": XML.encode("utf-16-be"),
    "UTF-16 declared only": XML.replace("utf-8", "utf-16").encode(),
    "UTF-16 zipped": zipped({"x.xml": XML.encode("utf-16")}),
    "Windows line ends": XML.replace("\n", "\r\n").encode(),
    "decimal commas": re.sub(r">(-?\d+)\.(\d+)<", r">\1,\2<", XML).encode(),
    "a comment within a number": XML.replace(">502.0<", ">5<!-- kW -->02.0<").encode(),
    "a comment first": f"<!-- <!DOCTYPE in a comment -->{BODY}".encode(),
}


@pytest.mark.parametrize("way", RESAVED)
def test_how_a_file_was_saved_changes_nothing(tmp_path, way):
    path = tmp_path / "plant.txt"
    path.write_bytes(RESAVED[way])
    assert read_file(path) == read_simulation(heated_water())


def test_accents_in_the_path_and_in_a_declared_code_page(tmp_path):
    (folder := tmp_path / "Études à São Paulo").mkdir()
    path = folder / "réacteur.dwxml"
    path.write_bytes(XML.replace("utf-8", "windows-1252").replace("H-1", "Préchauffeur").encode("cp1252"))
    flowsheet = read_file(str(path))
    assert (flowsheet.name, flowsheet.units[0].name) == ("réacteur", "Préchauffeur")


@pytest.mark.parametrize("way", ["zipped", "UTF-16", "byte-order mark"])
@pytest.mark.parametrize("share", [0.02, 0.3, 0.99])
def test_a_cut_off_file_is_called_so(tmp_path, way, share):
    path = tmp_path / "plant.dwxmz"
    path.write_bytes(RESAVED[way][: int(share * len(RESAVED[way]))])
    assert re.match(rf"{re.escape(str(path))}: .*cut off", refusal(read_file, path))


@pytest.mark.parametrize("before", ["", "<!-- <DWSIM_Simulation_Data> -->"])
def test_entities_are_never_resolved(tmp_path, before):
    (note := tmp_path / "note.txt").write_text("private")
    path = tmp_path / "plant.dwxml"
    doctype = f'<!DOCTYPE DWSIM_Simulation_Data [<!ENTITY tag SYSTEM "{note.as_uri()}">]>'
    path.write_text(before + doctype + BODY.replace("H-1", "&tag;"))
    assert "entities" in refusal(read_file, path)


def test_an_archive_that_unpacks_past_the_limit_is_refused_at_once():
    packed = zipped({"x.xml": b" " * (source.MAX_BYTES + 1)})
    start = time.perf_counter()
    assert "over the limit of 256 MB" in refusal(reader.read, packed, "plant")
    assert time.perf_counter() - start < 5


def test_a_large_picture_makes_no_difference():
    pictured = XML.replace("<GeneralInfo>", f"<ImageData>{'A' * 11_000_000}</ImageData><GeneralInfo>")
    assert reader.read(pictured.encode(), "plant") == reader.read(XML.encode(), "plant")


@pytest.mark.parametrize("depth", [source.MAX_DEPTH, 200_000])
def test_deep_nesting_is_refused(depth):
    nested = XML.replace("<GeneralInfo>", "<a>" * depth + "</a>" * depth + "<GeneralInfo>")
    assert "nested more than 64" in refusal(reader.read, nested.encode(), "plant")


@pytest.mark.parametrize(("before", "after"), [("\n", ""), ("\ufeff\r\n", ""), ("", "\x1a"), ("", "\0\0")])
def test_padding_does_not_make_unread_elements_count_against_the_limit(before, after):
    crowded = XML.replace("<GeneralInfo>", f"<Settings>{'<a/>' * MAX_NODES}</Settings><GeneralInfo>")
    assert reader.read((before + crowded + after).encode(), "plant") == reader.read(XML.encode(), "plant")


def test_millions_of_elements_are_refused_before_parsing():
    crowded = XML.replace("<GeneralInfo>", "<a/>" * MAX_NODES + "<GeneralInfo>")
    assert "3,000,000 XML elements" in refusal(reader.read, crowded.encode(), "plant")


@pytest.mark.parametrize("encoding", ["klingon", "undefined", "hex"])
def test_an_unusable_encoding_is_named(tmp_path, encoding):
    path = tmp_path / "plant.dwxml"
    path.write_text(XML.replace("utf-8", encoding))
    assert f'the encoding "{encoding}"' in refusal(read_file, path)


def test_damage_to_any_byte_of_an_archive_is_harmless_or_an_input_error(tmp_path):
    whole, path = RESAVED["zipped"], tmp_path / "plant.dwxmz"
    expected = read_simulation(heated_water())
    for index in range(len(whole)):
        path.write_bytes(whole[:index] + bytes([whole[index] ^ 0xFF]) + whole[index + 1 :])
        with suppress(InputError):
            assert read_file(path) == expected


@pytest.mark.parametrize("damage", ["", "NaN", "-1", "1e15", "1e-320", "{1e15; -1; 1e-320; x}"])
def test_any_odd_value_gives_an_input_error_or_a_flowsheet_that_converts(damage):
    simulation = around_a_column()
    for name in ("raw", "preheated", "cooled"):
        simulation.stream(name, 40, flow=1 if name == "cooled" else 2)
    simulation.energy("q", 50)
    simulation.unit("HeatExchanger", "E-1", ["raw", "bottom"], ["preheated", "cooled"], Area=0.1, OverallCoefficient=1)
    simulation.unit("Heater", "H-1", ["preheated", "q"], ["feed"], DeltaQ=500, Eficiencia=90)
    simulation.column("T-1", {"feed": 2}, "top", "bottom", STAGES, side_duties={"q": 3}, liquids=[(0.5, 0.5)] * 4)
    for leaf in (element for element in simulation.root.iter() if element.text):
        sound, leaf.text = leaf.text, damage
        try:
            flowsheet = read_simulation(simulation)
        except InputError:
            continue
        finally:
            leaf.text = sound
        assert flowsheet_json.read(json.loads(flowsheet_json.write(flowsheet))) == flowsheet


@pytest.mark.parametrize(
    ("share", "is_kept"), [("0", False), ("", False), ("0.25", True), ("0,25", True), ("1E-05", True)]
)
def test_only_phases_that_are_absent_are_skipped(share, is_kept):
    phase = f"<Phase><ID>4</ID><Compounds/><Properties><molarfraction>{share}</molarfraction></Properties></Phase>"
    root = load(f"<DWSIM_Simulation_Data>{phase}{phase}</DWSIM_Simulation_Data>".encode())
    assert len(root.findall("Phase/Properties/molarfraction")) == 2 * is_kept


@pytest.mark.parametrize(
    "written",
    [
        '<Item GroupID="1" Value="2" /><Connector IsAttached="False" />',
        '<Item GroupID="1" Value="2"></Item><Connector></Connector>',
        '<Note about="a > b" /><Item GroupID="1" Value="2"/><!-- <Fill> --><Connector/>',
    ],
)
@pytest.mark.parametrize(("within", "read"), [("Compounds", "Item"), ("GraphicObjects", "Connector")])
def test_a_value_that_is_read_is_kept_however_it_is_written(written, within, read):
    xml = f"<DWSIM_Simulation_Data><{within}><a><Fill>1</Fill>{written}<Fill /></a></{within}></DWSIM_Simulation_Data>"
    assert len(load(xml.encode()).findall(f"{within}/a/{read}")) == 1


@pytest.mark.parametrize("lost", ["</enthalpy>", "</Compounds>", "</Phase>"])
def test_damage_inside_a_phase_is_not_skipped(lost):
    assert "line " in refusal(load, heated_water().xml().replace(lost, "", 1).encode())


def test_damage_is_placed_by_the_lines_of_the_whole_file():
    damaged = b"<DWSIM_Simulation_Data>\n<Phase><ID>5</ID>\n\n</Phase>\n<a></b>"
    assert "line 5:" in refusal(load, damaged)
