"""What the study says of whole streams."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from flowpinch.extract import tags
from flowpinch.extract.extraction import Draft, Extraction
from flowpinch.extract.rules.choices import with_every_duty
from flowpinch.extract.rules.merging import LARGEST_STEP_K, merged
from flowpinch.extract.tags import name_for
from flowpinch.model.curve import Curve
from flowpinch.model.findings import Finding
from flowpinch.model.names import folded
from flowpinch.model.network import COLD_UTILITY, HOT_UTILITY
from flowpinch.model.problem import Stream
from flowpinch.model.quantities import kelvins, say
from flowpinch.model.study import StreamDecision, Study


def apply_stream_settings(extraction: Extraction, study: Study) -> Extraction:
    """Names, contributions and film coefficients. Soft data is only attached here, and chosen last of all."""
    if not study.streams:
        return extraction
    keys, faults, findings = _keys_by_draft(extraction, study)
    drafts = tuple(_decided(draft, keys[draft], study) if draft in keys else draft for draft in extraction.drafts)
    names = Counter([HOT_UTILITY, COLD_UTILITY, *(draft.name for draft in drafts)])
    for key, decision in study.streams.items():
        if decision.name and names[decision.name] > 1:
            faults.append(f'{tags.place("streams", key)}.name: another stream is called "{decision.name}". Rename one.')
    return replace(extraction, drafts=drafts).noting(findings, faults)


def _decided(draft: Draft, keys: Sequence[str], study: Study) -> Draft:
    decision = StreamDecision.model_construct(**_settings(keys, study))
    return replace(decided(draft, decision), study_keys=tuple(keys))


def _settings(keys: Sequence[str], study: Study) -> dict[str, Any]:
    return {name: value for key in keys for name, value in study.streams[key].model_dump(exclude_unset=True).items()}


def decided(draft: Draft, decision: StreamDecision) -> Draft:
    stream = draft.stream
    stream = replace(
        stream,
        name=decision.name or stream.name,
        dt_contribution=stream.dt_contribution if decision.dt_contribution is None else decision.dt_contribution,
        film_coefficient=decision.film_coefficient or stream.film_coefficient,
    )
    draft = replace(draft, stream=stream, decision=decision)
    if decision.dt_contribution is None:
        return draft
    return draft.after(
        "own contributions", say("Its share of every approach is {}.", kelvins(decision.dt_contribution))
    )


def bare_products(extraction: Extraction) -> Iterator[Draft]:
    """Streams that leave the plant with no duty just before, as drafts with no heat. Soft data can cool them."""
    flowsheet, line_of, plant = extraction.flowsheet, extraction.line_of, extraction.plant
    last_duty = {line_of[duty.outlet]: duty for duty in extraction.duties if duty.outlet}
    leaving = flowsheet.source_of.keys() - flowsheet.destination_of.keys() - extraction.utility_streams
    for product in map(plant.with_temperature, plant.flowing(sorted(leaving))):
        temperature, duty = product.temperature_C, last_duty.get(line_of[product.name])
        if temperature is None or not product.solved:
            continue
        if duty is None or (duty.use == "process" and abs(duty.curve.target - temperature) > LARGEST_STEP_K):
            stream = Stream(name_for(product.name, ["product"]), "hot", Curve.straight(temperature, temperature, 0.0))
            yield Draft(stream, (), product.name, product.name)


def soft_products(extraction: Extraction, study: Study) -> dict[str, Draft]:
    """The bare products that the study gives a target, by its keys."""
    keys = [key for key, decision in study.streams.items() if decision.target]
    products = list(bare_products(extraction)) if keys else []
    index = tags.Index("product", ((tag, draft) for draft in products for tag in (draft.outlet, draft.name)))
    return {key: found[0] for key in keys if (found := index.find(key))}


def mixer_inlets_named(extraction: Extraction, study: Study) -> dict[str, str]:
    """By the study's keys: inlets with no duty of their own, which are streams only once their mixer is undone."""
    if not study.streams:
        return {}
    inlets, streams = tags.Index("inlet", _mixer_inlets(extraction)), _every_stream(extraction)
    return {key: found[0] for key in study.streams if not streams.find(key) and (found := inlets.find(key))}


def study_keys(built: Extraction, revised: Extraction, study: Study) -> dict[str, tuple[str, ...]]:
    """By stream. One that a rule has made goes by the stream as built, or the inlet, that it starts as."""
    found = {draft.name: (*draft.study_keys, draft.duties[0]) for draft in built.drafts}
    by_inlet = {draft.inlet: found[draft.name] for draft in built.drafts}
    for draft in revised.drafts:
        if inlet := draft.inlet:
            own = *(key for key in study.streams if folded(key) == folded(inlet)), inlet
            found.setdefault(draft.name, by_inlet.get(inlet, own))
    return found


def idle_settings(key: str) -> Finding:
    message = "The study has settings for this stream, but it is not one of the process streams, so they do nothing."
    return Finding("study", "warning", key, message)


def _mixer_inlets(extraction: Extraction) -> Iterator[tuple[str, str]]:
    return ((name, name) for unit in extraction.flowsheet.units if unit.type == "mixer" for name in unit.inlets)


def _every_stream(extraction: Extraction) -> tags.Index[Draft]:
    return tags.drafts_by_tag(extraction, [*merged(with_every_duty(extraction)), *bare_products(extraction)])


def _keys_by_draft(extraction: Extraction, study: Study) -> tuple[dict[Draft, list[str]], list[str], list[Finding]]:
    index, everything = tags.drafts_by_tag(extraction, extraction.drafts), _every_stream(extraction)
    products, inlets = soft_products(extraction, study), mixer_inlets_named(extraction, study)
    keys: dict[Draft, list[str]] = {}
    faults = [*_named_twice({key: draft.name for key, draft in products.items()} | inlets)]
    findings = []
    for key, decision in study.streams.items():
        where, given = tags.place("streams", key), decision.model_dump(exclude_unset=True)
        if key in inlets and (decision.use or decision.is_soft):
            faults.append(f"{where} has no duty of its own, so it can't have a use or soft data. Remove that.")
        if key in products or key in inlets:
            continue
        found, whole = index.find(key), everything.find(key)
        if not found:
            # The study may have cut the stream that this names into several, or left out a part of it.
            found = [draft for draft in extraction.drafts if any(set(draft.duties) & set(w.duties) for w in whole)]
        if not found and not whole:
            faults.append(everything.unknown("streams", key, also=(name for name, _ in _mixer_inlets(extraction))))
        elif len(several := whole if decision.use else found) > 1:
            faults.append(tags.ambiguous("streams", key, [(draft.duties or [draft.name])[0] for draft in several]))
        elif decision.use in ("utility", "exclude") and any(_is_raised(draft, extraction) for draft in found):
            faults.append(f"{where} is left out here, but raised under [steam]. Keep one of the two.")
        elif len(found) == 1:
            earlier = _settings(keys.setdefault(found[0], []), study)
            clashes = sorted(name for name in given.keys() & earlier.keys() if given[name] != earlier[name])
            faults += [tags.set_twice("streams", key, name, found[0].name) for name in clashes]
            keys[found[0]].append(key)
        elif given.keys() - {"use", "reason"}:
            findings.append(idle_settings(key))
    return keys, faults, findings


def _is_raised(draft: Draft, extraction: Extraction) -> bool:
    return any(extraction.duty[name].part == "steam" for name in draft.duties)


def _named_twice(names: dict[str, str]) -> Iterator[str]:
    first: dict[str, str] = {}
    for key, name in names.items():
        if first.setdefault(name, key) != key:
            yield f'{tags.place("streams", key)} is the same stream as "{first[name]}". Keep one of the two tags.'
