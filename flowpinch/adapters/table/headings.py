"""What a heading means. Every word must fit, so "inlet pressure" is never taken for a temperature."""

from __future__ import annotations

import difflib
import re
from functools import lru_cache
from typing import Literal, NamedTuple, get_args

from flowpinch.adapters.table.cells import WIDE
from flowpinch.adapters.table.glossary import words_of
from flowpinch.adapters.table.unit_symbols import hours_in, price_unit_of, unit_of

Meaning = Literal[
    "name", "kind", "supply", "target", "temperature", "duty", "cumulative-duty", "enthalpy-in", "enthalpy-out",
    "cp", "flow", "specific-heat", "vapour-specific-heat", "latent-heat", "boiling-point",
    "film", "contribution", "approach", "zone", "price", "period", "hours", "start", "end",
    "tag", "area", "coefficient", "correction", "include", "ignore",
]  # fmt: skip
MEANINGS: tuple[Meaning, ...] = get_args(Meaning)
Side = Literal["hot", "cold", "tube", "shell"]
SIDES: tuple[Side, ...] = get_args(Side)
OF_A_SIDE: tuple[Meaning, ...] = (
    "name",
    "supply",
    "target",
    "temperature",
    "cp",
    "flow",
    "specific-heat",
    "latent-heat",
    "film",
    "duty",
)
"""What each side of an exchanger may have a column for."""

SURE, LIKELY, GUESSED = 3, 2, 1
"""How well a heading shows its meaning. Of two columns with one meaning, the surer is used."""

_TEMPERATURE = "t temp temperature temperatures"
_CHANGE = "d dt delta t temp temperature difference diff"
_FILLERS = frozenset({"of", "the", "at", "value", "process", "stream", "streams", "measured"})
_NOT_MISSPELT = frozenset(
    {"shifted", "pressure", "content", "steam", "outer", "inner", "exclude", "inactive", "excluded", "hour", "stage"}
)
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|\(((?:[^()]|\([^()]*\))*)\)")
_LONGEST = 120
"""Characters. Longer text is a note, not a heading."""
_SIDE_IN_A_SYMBOL = re.compile(r"(t|cp|mcp|fcp|m)(h|c|hot|cold)(in|out|i|o|1|2)?")
_AS_TIMES: dict[Meaning | None, Meaning] = {"supply": "start", "target": "end"}


class _Rule(NamedTuple):
    meaning: Meaning
    rank: int
    keys: str
    """A heading needs one of these words, or must spell one when it is run together."""
    companions: str = ""
    needs: str = ""
    """It must have one of these too."""


_IN, _OUT = "in inlet input supply initial start entering", "out outlet output target final end exit leaving"
_HEAT_CAPACITY = "heat capacity cp c p mean average avg mass"
_RULES = (
    _Rule("start", SURE, "start starting begin from on", needs="time hour"),
    _Rule("end", SURE, "end ending finish stop to until off", needs="time hour"),
    _Rule("supply", SURE, "supply ts tin tsupply tsup tinlet tstart tsource tinitial inlet initial start starting",
          f"{_TEMPERATURE} in s source actual"),
    _Rule("target", SURE, "target tt tout ttarget ttar ttarg toutlet tend tfinal outlet final end exit return",
          f"{_TEMPERATURE} out actual"),
    _Rule("supply", LIKELY, "in ti t1 t0 source from input entering entry", _TEMPERATURE),
    _Rule("target", LIKELY, "out to tf t2 output leaving finish", _TEMPERATURE),
    _Rule("supply", LIKELY, "feed before upstream begin beginning origin original", needs=_TEMPERATURE),
    _Rule("target", LIKELY, "product after downstream ending destination desired required goal", needs=_TEMPERATURE),
    _Rule("temperature", LIKELY, _TEMPERATURE, "range level"),
    _Rule("boiling-point", SURE, "boiling saturation sat tsat tb tbp bp dew condensing condensation "
          "evaporation", f"{_TEMPERATURE} point"),
    _Rule("boiling-point", SURE, "phase", "change", needs=_TEMPERATURE),
    _Rule("boiling-point", SURE, "vaporisation vaporization bubble", needs=f"{_TEMPERATURE} point"),
    _Rule("enthalpy-in", SURE, _IN, "specific mass flow", needs="enthalpy h heat"),
    _Rule("enthalpy-out", SURE, _OUT, "specific mass flow", needs="enthalpy h heat"),
    _Rule("enthalpy-in", SURE, "hin hi h1 hs"),
    _Rule("enthalpy-out", SURE, "hout ho h2 ht"),
    _Rule("vapour-specific-heat", SURE, "vapour vapor vap gas", _HEAT_CAPACITY, needs="cp specific capacity"),
    _Rule("specific-heat", SURE, "liquid liq", _HEAT_CAPACITY, needs="cp specific capacity"),
    _Rule("specific-heat", SURE, "specificheat specificheatcapacity massheatcapacity molarheatcapacity specific spec",
          _HEAT_CAPACITY),
    _Rule("cp", SURE, "mcp fcp wcp cpflow mc mdotcp capacityflow heatcapacityflow heatcapacityflowrate "
          "heatcapacityrate flowheatcapacity", "heat capacity flow rate flowrate cp water"),
    _Rule("cp", LIKELY, "cp capacity cap heatcapacity",
          "heat flow rate flowrate mean average avg thermal total m f mass"),
    _Rule("latent-heat", SURE, "latent latentheat hvap dhvap hfg lambda vaporisation vaporization",
          "heat enthalpy load duty"),
    _Rule("cumulative-duty", SURE, "cumulative cum accumulated", needs="duty load q heat enthalpy h flow"),
    _Rule("duty", SURE, "duty load q qdot dq dh deltah heatload heatduty heatflow heatflowrate enthalpychange",
          "heat flow rate thermal enthalpy change total net d h exchanger"),
    _Rule("duty", LIKELY, "enthalpy heat", "flow rate flowrate change difference d delta h total available required"),
    _Rule("coefficient", SURE, "u ud uc udesign uclean ohtc overall", "design clean service heat transfer coefficient"),
    _Rule("coefficient", SURE, "design clean", "heat transfer", needs="coefficient coeff htc"),
    _Rule("film", SURE, "htc film transfer alpha hfilm", "heat coefficient coeff coef h convective"),
    _Rule("film", LIKELY, "h"),
    _Rule("flow", SURE, "flow flowrate massflow massflowrate mdot m", "mass molar rate f feed inlet"),
    _Rule("flow", GUESSED, "f w mass"),
    _Rule("contribution", SURE, "contribution cont contrib dtcont dtmin2 dtshift tcont",
          f"{_CHANGE} min minimum approach"),
    _Rule("contribution", GUESSED, "dt deltat"),
    _Rule("approach", SURE, "dtmin deltatmin approach hrat", f"{_CHANGE} min minimum global"),
    _Rule("approach", SURE, "min minimum pinch", f"{_CHANGE} global allowed", needs="d dt delta difference diff"),
    _Rule("price", SURE, "price cost", "utility unit energy annual"),
    _Rule("kind", SURE, "type kind hotcold hotorcold hc", "hot cold or utility"),
    _Rule("zone", SURE, "zone"),
    _Rule("zone", LIKELY, "plant section subsystem department plantarea processarea", "name"),
    _Rule("period", SURE, "period season case scenario mode month campaign", "operating operation name no time"),
    _Rule("hours", SURE, "hours duration", "operating running run annual a per year period"),
    _Rule("area", SURE, "area surface", "a heat transfer exchanger installed total effective"),
    _Rule("correction", SURE, "ft correction ffactor", "f factor lmtd"),
    _Rule("tag", SURE, "exchanger exchangers hx hex hxer equipment unit match", "heat tag name no id number"),
    _Rule("include", SURE, "include included active enabled"),
    _Rule("name", SURE, "name stream streams utility utilities"),
    _Rule("name", LIKELY, "description tag label designation service information fluid medium curve", "name"),
    _Rule("name", GUESSED, "id no number nr num item", "utility tag"),
)  # fmt: skip
_WORD_SETS = [
    (r, frozenset(r.keys.split()), frozenset(r.companions.split()), frozenset(r.needs.split())) for r in _RULES
]
_VOCABULARY = sorted(_FILLERS.union(*(words for _, *sets in _WORD_SETS for words in sets)))


class ColumnHeading(NamedTuple):
    meaning: Meaning | None
    rank: int
    words: tuple[str, ...]
    units: tuple[str, ...]
    """Whatever stands where a unit would, known or not."""
    side: Side | None = None


@lru_cache(maxsize=8192)
def heading_of(text: str) -> ColumnHeading:
    """
    >>> [heading_of(text)[::3] for text in ("Supply Temperture (°F)", "duty_MW", "Start (h)", "Inlet pressure")]
    [('supply', ('°F',)), ('duty', ('MW',)), ('start', ('h',)), (None, ())]
    """
    found = _with_units(" ".join(text.translate(WIDE).split())) if len(text) <= _LONGEST else _match("")
    is_a_time = found.meaning in _AS_TIMES and any(map(hours_in, found.units))
    return found._replace(meaning=_AS_TIMES[found.meaning]) if is_a_time else found


def _with_units(text: str) -> ColumnHeading:
    asides = [aside for found in _BRACKETS.findall(text) if (aside := "".join(found).strip())]
    whole = _match(_BRACKETS.sub(lambda found: "" if _is_any_unit(found[0][1:-1]) else found[0], text))
    if whole.meaning:
        return whole._replace(units=tuple(filter(_is_any_unit, asides)))
    found = _match(_BRACKETS.sub(" ", text).strip())
    if found.meaning:
        return found._replace(units=tuple(a for a in asides if is_unit(a) or _match(a).meaning != found.meaning))
    for gap in re.finditer(r"[\s_,/:;-]+|(?=[°º℃])", text):
        start, unit = _match(text[: gap.start()]), _with_strokes(text[gap.end() :])
        if start.meaning and (is_unit(unit) or (hours_in(unit) and start.meaning in (*_AS_TIMES, "start", "end"))):
            return start._replace(units=(unit,))
    return found._replace(units=tuple(filter(is_unit, asides)))


def alternatives(unit: str) -> list[str]:
    """A template may say "kW/C or kW/K"."""
    return re.split("(?i) or ", unit)


def is_unit(text: str) -> bool:
    return all(unit_of(each) or price_unit_of(each) for each in alternatives(text))


def _is_any_unit(text: str) -> bool:
    """Outside brackets, h is a film coefficient and not an hour."""
    return is_unit(text) or bool(hours_in(text))


def _with_strokes(unit: str) -> str:
    """As in duty_kJ_h, h_kW_m2K and price_per_kW_yr."""
    return unit if "/" in unit or re.match(r"per_|deg|in_", unit) else unit.replace("_", "/", 1)


def _match(text: str) -> ColumnHeading:
    words = words_of(text)
    respelt = tuple(map(_respelt, words))
    return (
        _by_words(words)
        or _of_one_side(words)
        or _by_words(respelt)
        or _of_one_side(respelt)
        or ColumnHeading(None, 0, words, ())
    )


def _by_words(words: tuple[str, ...]) -> ColumnHeading | None:
    telling = [word for word in words if word not in _FILLERS] or [word for word in words if word != "process"]
    for rule, keys, _, needs in _WORD_SETS:
        if "".join(telling) in keys and not needs:
            return ColumnHeading(rule.meaning, rule.rank, words, ())
    for rule, keys, companions, needs in _WORD_SETS:
        has_all_it_needs = keys.intersection(telling) and (not needs or needs.intersection(telling))
        if has_all_it_needs and all(word in keys or word in companions or word in needs for word in telling):
            return ColumnHeading(rule.meaning, rule.rank, words, ())
    return None


def _of_one_side(words: tuple[str, ...]) -> ColumnHeading | None:
    """As in "Hot side inlet" or "Tc,out". A side and nothing more heads the names of its streams."""
    if symbol := _SIDE_IN_A_SYMBOL.fullmatch("".join(words)):
        end = {"i": "in", "1": "in", "o": "out", "2": "out"}.get(symbol[3], symbol[3])
        words = tuple(filter(None, (symbol[1], "hot" if symbol[2][0] == "h" else "cold", end)))
    sides = [side for side in SIDES if {side, f"{side}s", f"{side}side"}.intersection(words)]
    if len(sides) != 1:
        return None
    rest = tuple(word for word in words if word != "side" and not word.startswith(sides[0]))
    found = _by_words(tuple(word for word in rest if word != "fluid") or ("name",))
    return found._replace(words=words, side=sides[0]) if found and found.meaning in OF_A_SIDE else None


@lru_cache(maxsize=8192)
def _respelt(word: str) -> str:
    if len(word) < 4 or word in _NOT_MISSPELT or word in _VOCABULARY or not word.isalpha():
        return word
    alike = [
        known for known in _VOCABULARY if known[0] == word[0] and len(known) > 3 and abs(len(known) - len(word)) < 3
    ]
    swapped = [known for known in alike if sorted(known) == sorted(word)]
    return next(iter(swapped or difflib.get_close_matches(word, alike, n=1, cutoff=0.82)), word)
