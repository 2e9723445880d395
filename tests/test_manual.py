"""The manual's commands are run as a reader would run them, in an empty folder."""

import inspect
import re
import shlex
from pathlib import Path

import pytest
from lxml import etree

import flowpinch
from flowpinch.cli.catalogue import COMMANDS

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


@pytest.fixture
def type_in(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def typed(line):
        program, *arguments = shlex.split(line, comments=True)
        outcome = run(*arguments)
        assert (program, outcome.status) == ("flowpinch", 0), line
        return outcome.out + outcome.err

    return typed


def blocks(page):
    return re.findall(r"```(\w*)\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def words(text):
    return " ".join(text.split())


def labels(figure):
    return [words("".join(text.itertext())) for text in etree.parse(figure).iterfind(".//{*}text")]


@pytest.mark.parametrize("name", ["tutorial.md", "method.md", "plant-data.md"])
def test_each_command_prints_and_draws_what_the_page_shows(type_in, name):
    for language, block in blocks(DOCS / name):
        if language == "toml":
            Path("study.toml").write_text(block, "utf-8")
        for command, shown in re.findall(r"\$ (.*)\n((?:(?!\$ ).*\n)*)", block):
            if command.startswith("flowpinch open"):
                continue  # The workbench's own tests follow that part.
            rest = words(type_in(command))
            for passage in filter(None, map(words, shown.split("...\n"))):
                assert passage in rest
                rest = rest.partition(passage)[2]
    pictures = re.findall(r"\(figures/(.*?)\)", (DOCS / name).read_text("utf-8"))
    assert pictures
    for picture in pictures:
        assert labels(DOCS / "figures" / picture) == labels(picture), picture


def test_the_readmes_commands_run_on_the_files_that_they_make(type_in, capsys):
    found = dict(blocks(ROOT / "README.md"))
    for line in found["sh"].splitlines():
        type_in(line)
    exec(found["python"])
    assert "T-101 reboiler" in capsys.readouterr().out


def test_the_reference_lists_every_command_and_public_name():
    listed = set(re.findall(r"`([\w-]+)", (DOCS / "reference.md").read_text("utf-8")))
    assert {*COMMANDS, *flowpinch.__all__} - listed == {"__version__"}


@pytest.mark.parametrize("name", [name for name in flowpinch.__all__ if name.islower() and name != "__version__"])
def test_the_reference_calls_each_argument_by_its_name(name):
    (written,) = re.findall(rf"`{name}\((.*?)\)`", (DOCS / "reference.md").read_text("utf-8"))
    arguments = re.findall(r"(?:^|, )(\w+)", written)
    assert arguments == list(inspect.signature(getattr(flowpinch, name)).parameters)[: len(arguments)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
