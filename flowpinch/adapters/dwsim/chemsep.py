"""The text report that a ChemSep unit keeps inside its saved state. Results in it are always in SI, with kmol."""

from __future__ import annotations

import base64
import binascii
import re
from collections.abc import Sequence

from flowpinch.adapters.dwsim.columns import column_end
from flowpinch.adapters.dwsim.streams import composition
from flowpinch.adapters.dwsim.values import parse, to_bar, to_celsius
from flowpinch.model.chemistry import Compound
from flowpinch.model.flowsheet import ColumnEnd, ColumnPart, Composition, SideDuty, Stage

_HEADING = re.compile(r"^\[([^\]\r\n]+)\]", re.MULTILINE)
_DUTY_COLUMN = 5


class Report:
    def __init__(self, text: str) -> None:
        _, *parts = _HEADING.split(text)
        self._sections = {name.lower(): body for name, body in zip(parts[::2], parts[1::2], strict=True)}
        self._profile = self._rows("profiles")

    @classmethod
    def find(cls, persisted: str) -> Report | None:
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
        return column_end(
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
