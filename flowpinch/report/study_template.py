"""A study file for one plant, with every automatic decision and suggestion ready to edit."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterator, Mapping

from flowpinch.economics import defaults
from flowpinch.extract.results import Answer, Suggestion
from flowpinch.model.problem import Stream
from flowpinch.model.quantities import celsius, kilowatts, say
from flowpinch.model.study import STUDY_FORMAT, Study, Uncertainties
from flowpinch.result import Result

_WIDTH = 110
"""Characters in a line of comment."""
_EXAMPLE_UTILITIES: dict[str, dict[str, object]] = {
    "furnace": {"type": "flue gas", "stack": 160, "price": "8 /GJ"},
    "steam": {"type": "steam", "pressure": "10 barg", "price": "14 /t"},
    "tower water": {"type": "cooling water", "temperature": [20, 30], "price": "0.4 /GJ"},
    "chiller": {"type": "refrigeration", "temperature": 5, "price": "19 /MWh"},
}
_EXAMPLE_COSTS = {
    "currency": "USD",
    "index": defaults.INDEX,
    "fouling": defaults.FOULING,
    "hours": 8000,
    "lifetime": 10,
    "interest": "10%",
    "payback": 3,
}
_MACHINES: dict[str, tuple[str, dict[str, object]]] = {
    "power": ("For heatpump, engines and site. It is bought and sold at one price.", {"price": "80 /MWh", "co2": 0.4}),
    "heat_pump": ("capital is for each kW that it gives. It also takes refrigerants and dt_contribution.", {}),
    "boiler": ("Its fuel is the gas turbine's too.", {"fuel_price": "8 /GJ", "fuel_co2": "56 kg/GJ"}),
    "steam_turbine": ("capital is for each kW of work. exhaust = [10, 3] sets back pressures, and power its size.", {}),
    "gas_turbine": ("capital is for each kW of work. power sets its size.", {}),
}


def study_text(result: Result) -> str:
    """As written it changes nothing, and names no tag, so it holds for any later run of the simulator."""
    sections = _settings(result), _duties(result), _streams(result), _mixers(result), _steam(result), _money(result)
    return "\n".join(line for section in (*sections, _uncertainty(result), _machines()) for line in section) + "\n"


def setting(key: str, name: str, value: object) -> str:
    """One line of a study. JSON's strings, numbers and lists are TOML's too."""
    return f"{_toml(key)}.{name} = {_toml(value)}"


def answer_lines(answer: Answer) -> list[str]:
    """What gives this answer. A line that does not go under [duties] says so."""
    where = "" if answer.table == "duties" else f"  # under [{answer.table}]"
    return [setting(tag, name, value) + where for tag, keys in answer.settings.items() for name, value in keys.items()]


def advice(suggestion: Suggestion) -> str:
    """The suggestion, and what it is worth."""
    if suggestion.hot_saving > 0:
        return suggestion.message + say(" Worth {} of heating.", kilowatts(suggestion.hot_saving))
    if suggestion.cold_saving > 0:
        return suggestion.message + say(" Worth {} of cooling.", kilowatts(suggestion.cold_saving))
    return suggestion.message + " It would save nothing, but it would complete the picture."


def _toml(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08X}" for c in text)


def _remark(text: str) -> Iterator[str]:
    """With two marks, so that what can be switched on stands out with one."""
    plain = "".join(c if c.isprintable() else " " for c in text)
    yield from (f"## {line}" for line in textwrap.wrap(plain, _WIDTH))


def _commented_out(key: str, settings: Mapping[str, object]) -> Iterator[str]:
    yield from (f"# {setting(key, name, value)}" for name, value in settings.items())


def _section(name: str, explanation: str) -> Iterator[str]:
    yield from ("", "", f"[{name}]")
    yield from _remark(explanation)


def _settings(result: Result) -> Iterator[str]:
    yield from _remark(
        f"A pinch study of {result.name}. To take a decision, remove the # before it and edit its value."
    )
    yield from _remark('Bare numbers are in °C, K, bar absolute and kW/m2K. Others go in quotes: "95 degF", "4 barg".')
    yield from _remark('Beside any decision, reason = "..." says why it was taken. The report lists both.')
    yield f'format = "{STUDY_FORMAT}"'
    yield ""
    yield f'dt_min = {_toml(result.targets.dt_min)}  ## the minimum approach, "auto", or an industry such as "refining"'
    yield f"tolerance = {_toml(result.study.tolerance)}  ## how far segments may stray from a curve"
    yield f'mixing = "{result.study.mixing}"  ## "auto" undoes a mixer where that lowers the target; "keep" never does'
    yield f"ambient = {_toml(result.study.ambient)}  ## a heater below this throws cold away, and burns no fuel"
    if result.verdict:
        yield f"# raise_steam_at = {result.verdict.steam.temperature:.4g}  ## the steam that spare heat could raise"
    for cases in [finding for finding in result.findings if finding.code == "separate-cases"][:1]:
        yield from _remark(cases.message)
        yield f"# separate_cases = {_toml(cases.subject)}"


def _duties(result: Result) -> Iterator[str]:
    yield from _section(
        "duties",
        'One side of one unit. use is "process", "utility" or "exclude". '
        "keep_apart stops it from being merged with its neighbours. effective_temperature, one value or two, is where "
        "other streams can really have its heat, as behind a quench or a reactor's wall. recoverable says whether "
        "other streams may exchange with it, partners lists the duties that serve it today, confirmed vouches for it "
        "in spite of a warning, and once_through is for a reboiler that is no kettle. To answer a question, remove "
        "the ## before the lines of one answer.",
    )
    yield from _questions(result)
    merged = {duty.name for origin in result.origins.values() if origin.duties[1:] for duty in origin.duties}
    for duty in result.duties:
        curve = duty.curve
        yield ""
        why = f" Left out: {duty.reason}." if duty.reason else ""
        yield from _remark(
            f"{duty.kind}, {celsius(curve.supply)} to {celsius(curve.target)}, {kilowatts(duty.heat)}.{why}"
        )
        examples: dict[str, object] = {"use": "exclude" if duty.use == "excluded" else duty.use}
        if duty.name in merged:
            examples["keep_apart"] = False
        if duty.part == "reactor" and duty.use == "process":
            examples["effective_temperature"] = round(curve.target, 1)
        if duty.part == "reboiler" and duty.use == "process":
            examples["once_through"] = False
        yield from _commented_out(duty.name, examples)


def _questions(result: Result) -> Iterator[str]:
    """Their answers stand in remarks, since only one of them may be switched on."""
    worth_of = {id(part.doubt): part.heat for part in result.verdict.conditional} if result.verdict else {}
    for doubt in sorted(result.doubts, key=lambda doubt: -worth_of.get(id(doubt), 0.0)):
        heat = worth_of.get(id(doubt))
        yield ""
        yield from _remark(f"Question{f', worth {kilowatts(heat)}' if heat else ''}: {doubt.question}")
        for answer in doubt.answers:
            yield from (f"## {line}  ## if {answer.words}" for line in answer_lines(answer))


def _streams(result: Result) -> Iterator[str]:
    yield from _section(
        "streams",
        "A whole stream, by the tag of any duty or flowsheet stream on it. Besides the keys below it takes use, "
        "film_coefficient, and soft data: target = [40, 90] for a range, optional = true if it need not be cooled or "
        "heated at all, or pressure = [2, 6] for a vaporiser or condenser.",
    )
    for stream in result.as_built.streams:
        yield ""
        yield from _remark(f"{stream.name}: {_span(stream)}")
        key = result.built_from[stream.name][0].name if stream.name in result.built_from else stream.name
        contribution = stream.contribution(result.targets.dt_min)
        yield from _commented_out(key, {"name": stream.name, "dt_contribution": contribution})
    yield from _suggestions(result, "streams")


def _mixers(result: Result) -> Iterator[str]:
    yield from _section("mixers", "keep = true leaves a mixer as it is, even if it passes heat across the pinch.")
    undone = {revision.unit for revision in result.revisions if revision.rule == "mixing"}
    for unit in result.flowsheet.units if result.flowsheet else ():
        if unit.type == "mixer" and unit.inlets[1:]:
            yield ""
            if unit.label in undone:
                yield from _remark("Taken as isothermal, as that lowers the target.")
            yield from _commented_out(unit.name, {"keep": False})


def _steam(result: Result) -> Iterator[str]:
    yield from _section("steam", "Steam that the process consumes, by its feed's tag, extracted from feed_water up.")
    yield from _suggestions(result, "steam")


def _money(result: Result) -> Iterator[str]:
    economics = result.economics
    yield from _section(
        "utilities",
        "Once you give any, only yours are used. type is steam, hot oil, hot water, flue gas, cooling water, air or "
        "refrigeration. Each also takes co2, dt_contribution and film_coefficient, and steam takes raised = true.",
    )
    yield from _remark(f"Until then: {', '.join(utility.name for utility in economics.utilities)}.")
    for name, keys in _EXAMPLE_UTILITIES.items():
        yield f"# {_toml(name)} = {{ {', '.join(f'{key} = {_toml(value)}' for key, value in keys.items())} }}"
    yield from _section(
        "costs",
        "index is the plant cost index (CEPCI), fouling is in m²K/kW and payback in years. Give fixed, coefficient "
        "and exponent only for a law of your own, fixed + coefficient × m² ^ exponent, in place of the correlations.",
    )
    law = economics.cost_law
    yield from (f"# {key} = {getattr(law, key):.10g}" for key in ("fixed", "coefficient", "exponent"))
    yield from (f"# {key} = {_toml(value)}" for key, value in _EXAMPLE_COSTS.items())
    yield from _section(
        "network",
        'For retrofit and design. forbid = [["a hot stream", "a cold stream"]] rules out matches. emat is the closest '
        "that an exchanger may come in a retrofit, and piping_length is the m between two units. "
        'zones = { north = ["a tag"], south = ["another"] } keeps groups of streams apart.',
    )
    yield from (f"# emat = {result.targets.dt_min:g}", f"# piping_length = {defaults.PIPING_LENGTH:g}")
    yield from _section(
        "exchangers",
        'The real area in m², and for a heater or cooler utility = "its name". No project changes one that has '
        "fixed = true.",
    )
    for exchanger in economics.existing.exchangers if economics.existing else ():
        if exchanger.area and exchanger.recovers and not exchanger.is_multistream:
            line = setting(exchanger.name, "area", float(f"{exchanger.area:.4g}"))
            yield f"# {line}  ## {'from the file' if exchanger.area_is_real else 'computed'}"


def _uncertainty(result: Result) -> Iterator[str]:
    if result.listed:
        yield from _section(
            "uncertainty",
            'One standard deviation of each kind of reading. For one exchanger or stream, write of."E-1".flow = "1%".',
        )
        usual = Uncertainties().model_dump().items()
        yield from (f"# {key} = {_toml(value if key == 'temperature' else f'{value:.0%}')}" for key, value in usual)


def _machines() -> Iterator[str]:
    for name, (explanation, examples) in _MACHINES.items():
        yield from _section(name, explanation)
        usual = {key: value for key, value in getattr(Study(), name) if isinstance(value, float)}
        yield from (f"# {key} = {_toml(value)}" for key, value in (examples | usual).items())


def _suggestions(result: Result, table: str) -> Iterator[str]:
    suggestion: Suggestion
    for suggestion in (each for each in result.suggestions if each.table == table):
        yield ""
        yield from _remark(f"Suggestion for {suggestion.subject}: {advice(suggestion)}")
        yield from _commented_out(suggestion.key, suggestion.settings)


def _span(stream: Stream) -> str:
    return f"{stream.kind}, {celsius(stream.supply)} to {celsius(stream.target)}, {kilowatts(stream.duty)}."
