"""Distillation columns: DWSIM's own, rigorous and shortcut, and ChemSep's."""

from __future__ import annotations

import base64
import binascii
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from flowpinch.adapters.dwsim.document import (
    ENERGY,
    Drawing,
    Element,
    Node,
    energy_flow,
    is_true,
    number,
    numbers,
    parse,
    positive,
    text,
    to_bar,
    to_celsius,
)
from flowpinch.adapters.dwsim.streams import composition
from flowpinch.adapters.soundness import heat_gained
from flowpinch.model.flowsheet import (
    Column,
    ColumnEnd,
    ColumnPart,
    Composition,
    Compound,
    MaterialStream,
    Port,
    SideDuty,
    Stage,
)

_CLOSED = 0.01
"""Of a column's larger duty. Its solver leaves a gap of up to this in the energy balance."""

_HEADING = re.compile(r"\n\[([^\]\r\n]+)\]")
_DUTY_COLUMN = 5
"""In ChemSep's profile it follows the stage, the temperature, the pressure, the vapour and the liquid."""


def read_shortcut(node: Node, common: dict[str, Any], streams: Mapping[str, MaterialStream]) -> Column:
    stored = number(node.element, "m_Qc"), number(node.element, "m_Qb")
    removed, added = _end_duties(*stored, _heat_gained(common, streams))
    partial = text(node.element, "condtype") == "PartialCond"
    reflux_ratio = positive(number(node.element, "m_refluxratio"))
    vapour_share = 1 / (1 + reflux_ratio) if partial and reflux_ratio else 0.0
    return Column(
        type="column",
        condenser=_column_end(removed, vapour_share=vapour_share),
        reboiler=_column_end(added),
        **common,
    )


def read_rigorous(
    node: Node, common: dict[str, Any], drawing: Drawing, streams: Mapping[str, MaterialStream]
) -> Column:
    element = node.element
    stages = _stages(element)
    roles: dict[str, str] = {}
    for entry in element.iterfind("MaterialStreams/*"):
        for name in drawing.streams([_stream_id(entry)]):
            if name in common["outlets"]:
                roles[text(entry, "StreamBehavior")] = name
    gained, side_heats = _heat_gained(common, streams), _side_heats(element, drawing)
    # Both of a rigorous column's duties are stored as heat removed.
    top, bottom = number(element, "CondenserDuty"), number(element, "ReboilerDuty")
    condenser_duty, reboiler_duty = _end_duties(top, bottom and -bottom, gained, sum(side_heats.values()))
    absorber = node.kind == "AbsorptionColumn"
    condenser = reboiler = None
    if condenser_duty or not (absorber or node.kind == "ReboiledAbsorber" or is_true(element, "ReboiledAbsorber")):
        total = text(element, "CondenserType") in ("Total_Condenser", "")
        arriving = stages[1].vapour_mol_s if len(stages) > 1 else 0.0
        condenser = _column_end(
            condenser_duty,
            product=roles.get("Distillate") or roles.get("OverheadVapor"),
            vapour_share=min(stages[0].vapour_mol_s / arriving, 1.0) if arriving and not total else 0.0,
            subcooled=total and bool(number(element, "TotalCondenserSubcoolingDeltaT")),
        )
    if reboiler_duty or not (absorber or node.kind == "RefluxedAbsorber" or is_true(element, "RefluxedAbsorber")):
        reboiler = _column_end(reboiler_duty, product=roles.get("BottomsLiquid"))
    feeds = [e for e in element.iterfind("MaterialStreams/*") if text(e, "StreamBehavior") == "Feed"]
    return Column(
        type="column",
        condenser=condenser,
        reboiler=reboiler,
        side_duties=_side_duties(side_heats, (gained or 0) + (condenser_duty or 0) - (reboiler_duty or 0)),
        stages=stages,
        feed_stages=tuple(stage for feed in feeds if (stage := _stage_number(element, feed))),
        **common,
    )


def _column_end(duty: float | None, **more: Any) -> ColumnEnd:
    """`duty` is what a condenser removes or a reboiler adds, in kW."""
    return ColumnEnd(duty_kW=None if duty is None else abs(duty), reversed=(duty or 0.0) < 0, **more)


def energy_port(column: Node, energy: Node) -> Port:
    """Which of the column's duties an energy stream carries."""
    for entry in column.element.iterfind("EnergyStreams/*"):
        if _stream_id(entry) == energy.id:
            role = text(entry, "StreamBehavior")
            if role == "InterExchanger":
                return Port(unit=column.name, stage=_stage_number(column.element, entry))
            return Port(unit=column.name, part="reboiler" if role == "BottomsLiquid" else "condenser")
    return Port(unit=column.name, part="reboiler" if energy.id in column.inputs else "condenser")


def stage_heats(column: Element, drawing: Drawing) -> Iterator[tuple[int | None, float | None]]:
    """The stage and the stored heat of each side duty."""
    for entry in column.iterfind("EnergyStreams/*"):
        if text(entry, "StreamBehavior") == "InterExchanger":
            for energy in drawing.attached([_stream_id(entry)], ENERGY):
                yield _stage_number(column, entry), energy_flow(energy)


def _end_duties(
    removed: float | None, added: float | None, gained: float | None, side_heat: float = 0.0
) -> tuple[float | None, float | None]:
    """What the condenser removes and the reboiler adds, in kW. One that is below zero works the wrong way.

    Version 3 signs them otherwise, so the signs are dropped where the streams' gain is explained as well without.
    """

    def gap(top: float, bottom: float) -> float:
        return min(abs(bottom - top + sign * side_heat - (gained or 0.0)) for sign in (1, -1))

    top, bottom = removed or 0.0, added or 0.0
    if gained is None or gap(abs(top), abs(bottom)) > max(gap(top, bottom), _CLOSED * max(abs(top), abs(bottom))):
        return removed, added
    return removed and abs(removed), added and abs(added)


def _stream_id(entry: Element) -> str:
    return text(entry, "StreamID") or text(entry, "Name") or entry.get("ID", "")


def _heat_gained(common: Mapping[str, Any], streams: Mapping[str, MaterialStream]) -> float | None:
    return heat_gained(*([streams[name] for name in common[key]] for key in ("inlets", "outlets")))


def _stage_number(column: Element, entry: Element) -> int | None:
    wanted = text(entry, "AssociatedStage")
    stages = enumerate(column.iterfind("Stages/*"), start=1)
    return next((n for n, stage in stages if wanted and wanted in (text(stage, "ID"), text(stage, "Name"))), None)


def _side_heats(column: Element, drawing: Drawing) -> dict[int, float]:
    heats: dict[int, float] = {}
    for stage, heat in stage_heats(column, drawing):
        if stage and heat:
            heats[stage] = heats.get(stage, 0.0) + heat
    return heats


def _side_duties(heats: Mapping[int, float], heat_needed: float) -> tuple[SideDuty, ...]:
    """Their sign differs between versions, so the column's energy balance settles it."""
    net = sum(heats.values())
    sign = -1 if abs(heat_needed + net) < abs(heat_needed - net) / 2 else 1
    return tuple(SideDuty(stage=stage, heat_added_kW=sign * heat) for stage, heat in sorted(heats.items()) if heat)


def _stages(column: Element) -> tuple[Stage, ...]:
    results = column.find("Results")
    if results is None:
        return ()
    kelvins, pascals, vapours, liquids = (numbers(results.findtext(name)) for name in ("Tf", "P0", "Vf", "Lf"))
    if not len(kelvins) == len(pascals) == len(vapours) == len(liquids):
        return ()
    names = _compound_names(column)
    ys, xs = _compositions(results, "yf", names), _compositions(results, "xf", names)
    stages = []
    for index, (kelvin, pascal, vapour, liquid) in enumerate(zip(kelvins, pascals, vapours, liquids, strict=True)):
        temperature, pressure = to_celsius(kelvin), to_bar(pascal)
        if temperature is None or pressure is None:
            return ()
        stages.append(
            Stage(
                temperature_C=temperature,
                pressure_bar=pressure,
                vapour_mol_s=max(vapour or 0.0, 0.0),
                liquid_mol_s=max(liquid or 0.0, 0.0),
                vapour=ys.get(index),
                liquid=xs.get(index),
            )
        )
    return tuple(stages)


def _compound_names(column: Element) -> list[str]:
    """The column lists its compounds with commas between them, and names have commas in them too."""
    listed = text(column, "Results/compids")
    known = [text(compound, "Name") for compound in column.getroottree().iterfind("Compounds/*")]
    names = []
    while listed:
        fitting = [name for name in known if name and f"{listed},".startswith(f"{name},")]
        if not fitting:
            return []
        names.append(max(fitting, key=len))
        listed = listed[len(names[-1]) + 1 :]
    return names


def _compositions(results: Element, name: str, compounds: list[str]) -> dict[int, Composition]:
    rows = [numbers(row.text) for row in results.iterfind(f"{name}/data")]
    return {
        index: found
        for index, row in enumerate(rows)
        if len(row) == len(compounds) and (found := composition(zip(compounds, row, strict=True)))
    }


class ChemSepReport:
    """The text that ChemSep stores in a DWSIM file, which is in sections headed [like this]."""

    def __init__(self, text: str) -> None:
        _, *parts = _HEADING.split("\n" + text)
        self._sections = {name.lower(): body for name, body in zip(parts[::2], parts[1::2], strict=True)}
        self._profile = self._rows("profiles")

    @classmethod
    def find(cls, persisted: str) -> ChemSepReport | None:
        try:
            text = base64.b64decode(persisted).decode("latin-1")
        except (binascii.Error, ValueError):
            return None
        return cls(text) if "[ChemSep]" in text or " Heat Duty]" in text else None

    @property
    def is_flash(self) -> bool:
        return self._operation("Operation").startswith("flash")

    @property
    def converged(self) -> bool:
        """A report that has neither results nor a design would otherwise pass for a column with no duty."""
        says_something = bool(self._profile or self._operation("Operation") or self._duty("condenser"))
        return (says_something or bool(self._duty("reboiler"))) and self._words("results")[:1] != ["0"]

    def flash_duty(self) -> float | None:
        return self._duty("flash")

    def end(self, part: ColumnPart, product: str | None) -> ColumnEnd | None:
        """With no enthalpy model ChemSep stars the duty, and its profile holds a made-up one that must not be used."""
        design, duty = self._operation(part.capitalize()), self._duty(part)
        if not duty and design in ("", "none", "*"):
            return None
        vapour_share = 0.0
        if part == "condenser" and design.startswith("partial") and len(self._profile) > 1:
            leaving, reflux, arriving = (flow or 0.0 for flow in (*self._profile[0][3:5], self._profile[1][3]))
            if "l & v" in design:
                # With both products, the profile's vapour column holds the liquid one.
                leaving = arriving - leaving - reflux
            vapour_share = min(max(leaving / arriving, 0.0), 1.0) if arriving else 0.0
        # ChemSep stores both duties as heat added.
        return _column_end(
            duty and (-duty if part == "condenser" else duty),
            product=product,
            vapour_share=vapour_share,
            subcooled="subcool" in design,
        )

    def side_duties(self) -> tuple[SideDuty, ...]:
        ends = {1: self.end("condenser", None), len(self._profile): self.end("reboiler", None)}
        return tuple(
            SideDuty(stage=stage, heat_added_kW=watts / 1e3)
            for stage, row in enumerate(self._profile, start=1)
            if not ends.get(stage) and (watts := row[_DUTY_COLUMN])
        )

    def feed_stages(self) -> tuple[int, ...]:
        stages = re.findall(r"^[ \t]*(\d{1,4}) Stage", self._sections.get("feeds", ""), re.MULTILINE)
        return tuple(int(stage) for stage in stages if int(stage))

    def stages(self, compounds: Sequence[Compound]) -> tuple[Stage, ...]:
        names = self._compound_names(compounds)
        vapours = self._compositions(names, "vapour phase compositions", "vapor phase compositions")
        liquids = self._compositions(names, "liquid phase compositions")
        enthalpies = self._rows("enthalpies/entropies")
        stages = []
        for index, (_, kelvin, pascal, vapour, liquid, *_) in enumerate(self._profile):
            temperature, pressure = to_celsius(kelvin), to_bar(pascal)
            if temperature is None or pressure is None:
                return ()
            _, vapour_enthalpy, liquid_enthalpy, *_ = enthalpies[index] if index < len(enthalpies) else [None] * 3
            stages.append(
                Stage(
                    temperature_C=temperature,
                    pressure_bar=pressure,
                    vapour_mol_s=max(vapour or 0.0, 0.0) * 1e3,
                    liquid_mol_s=max(liquid or 0.0, 0.0) * 1e3,
                    vapour=vapours.get(index),
                    liquid=liquids.get(index),
                    vapour_enthalpy_kJ_mol=vapour_enthalpy / 1e6 if vapour_enthalpy else None,
                    liquid_enthalpy_kJ_mol=liquid_enthalpy / 1e6 if liquid_enthalpy else None,
                )
            )
        return tuple(stages)

    def _words(self, section: str) -> list[str]:
        return self._sections.get(section, "").split()

    def _operation(self, label: str) -> str:
        found = re.search(rf"^\S+ +{label} (.*)$", self._sections.get("operation", ""), re.MULTILINE)
        return found[1].strip().lower() if found else ""

    def _duty(self, part: str) -> float | None:
        watts = parse(next(iter(self._words(f"{part} heat duty")), None))
        return None if watts is None else watts / 1e3

    def _rows(self, section: str) -> list[list[float | None]]:
        """The lines that start with a number, padded to the width of the profile."""
        lines = (line.split() for line in self._sections.get(section, "").splitlines())
        rows = [[parse(word) for word in words] for words in lines if words and words[0].isdecimal()]
        return [row + [None] * (_DUTY_COLUMN + 1 - len(row)) for row in rows]

    def _compound_names(self, compounds: Sequence[Compound]) -> list[str]:
        """DWSIM's name for each of ChemSep's components; none at all unless every one is found."""
        known = {_plain(compound.name): compound.name for compound in compounds}
        known |= {compound.cas: compound.name for compound in compounds if compound.cas}
        lines = [line.strip() for line in self._sections.get("cape-open", "").splitlines()]
        listed = [(lines[i - 2], lines[i - 1]) for i, line in enumerate(lines) if line.endswith(" Mw") and i > 1]
        names = [known.get(_plain(name)) or known.get(cas, "") for name, cas in listed]
        return names if all(names) else []

    def _compositions(self, names: list[str], *headings: str) -> dict[int, Composition]:
        """By stage. The table has a line a component, in blocks of five stages."""
        by_component: dict[str, list[float | None]] = {}
        for heading in headings:
            for words in map(str.split, self._sections.get(heading, "").splitlines()):
                if words and words[0].isdecimal():
                    by_component.setdefault(words[0], []).extend(map(parse, words[1:]))
        if len(by_component) != len(names):
            return {}
        by_stage = zip(*by_component.values(), strict=False)
        return {
            index: found for index, row in enumerate(by_stage) if (found := composition(zip(names, row, strict=True)))
        }


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()
