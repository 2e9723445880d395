"""Several files as the plants of one site, with one set of utilities."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from flowpinch.adapters import study_file
from flowpinch.adapters.in_memory import Given, read_plant
from flowpinch.adapters.reading import ReadOptions
from flowpinch.analysis import Analysis, analysed
from flowpinch.economics.terms import Terms, terms_for, utility_faults
from flowpinch.engines.boiler_house import is_steam_main
from flowpinch.model.errors import InputError, nearest
from flowpinch.model.exchanger_list import ExchangerList
from flowpinch.model.flowsheet import Flowsheet
from flowpinch.model.immutable import immutable
from flowpinch.model.names import folded, unique
from flowpinch.model.problem import Problem, Stream, Utility
from flowpinch.model.study import Study

_BY_TAG = "duties", "streams", "mixers", "steam", "exchangers"
_SITE_WIDE = "utilities", "costs", "power", "heat_pump", "boiler", "steam_turbine", "gas_turbine"
_UNLESS_THE_PLANT_SAYS = "dt_min", "tolerance", "mixing", "film_coefficients", "network", "uncertainty", "sweep"


@immutable
class SitePlants:
    analyses: Mapping[str, Analysis]
    """By the name of each file."""
    terms: Terms
    """`stated` are the utilities that each zone is targeted with."""

    def zones(self, plant: str) -> dict[str, tuple[Stream, ...]]:
        """A stream with no zone is in that of its file."""
        found: dict[str, list[Stream]] = defaultdict(list)
        for stream in self.analyses[plant].streams:
            own = f"{plant}: {stream.zone}" if len(self.analyses) > 1 else stream.zone
            found[own if own and stream.zone else plant].append(stream)
        return {name: tuple(streams) for name, streams in found.items()}


def plants(
    paths: Sequence[Given], site: study_file.StudyFile, options: Mapping[str, Any], read: ReadOptions | None
) -> SitePlants:
    names = _names(paths)
    _refuse_faults(site, names)
    readings = [read_plant(path, read, among_others=len(paths) > 1) for path in paths]
    terms = _terms([subject for subject, *_ in readings], paths, site.study)
    analyses = {
        name: analysed(*reading, _study_of(name, site), options, terms.utilities)
        for name, reading in zip(names, readings, strict=True)
    }
    return SitePlants(analyses, terms)


def _names(paths: Sequence[Given]) -> list[str]:
    stems = [path.stem for path in paths]
    return unique(
        f"{p.absolute().parent.name}/{p.name}" if isinstance(p, Path) and stems.count(p.stem) > 1 else p.stem
        for p in paths
    )


def _refuse_faults(site: study_file.StudyFile, names: Sequence[str]) -> None:
    study = site.study
    faults = [*site.faults, *utility_faults(study.utilities)]
    tagged = [table for table in _BY_TAG if getattr(study, table)] + ["network.forbid"] * bool(study.network.forbid)
    if tagged and names[1:]:
        remedy = "Put them in that plant's own study, and name it under [site.studies]."
        faults.append(f"{', '.join(tagged)}: tags belong to one plant, and the site has {len(names)}. {remedy}")
    for key in study.site.studies:
        if not any(_is_called(name, key) for name in names):
            faults.append(f'site.studies: no file is called "{key}". {nearest(key, names)}')
    if faults:
        raise InputError(*faults, file=site.file)


def _is_called(name: str, key: str) -> bool:
    return folded(name) in (folded(key), folded(Path(key).stem))


def _study_of(name: str, site: study_file.StudyFile) -> study_file.StudyFile:
    file = next((file for key, file in site.study.site.studies.items() if _is_called(name, key)), None)
    if file is None:
        return site
    folder = site.source.path.parent if site.source else Path()
    own = study_file.read(folder / file.replace("\\", "/"))
    given = own.study.model_fields_set
    if unlike := [key for key in _SITE_WIDE if key in given and getattr(own.study, key) != getattr(site.study, key)]:
        fault = f"{', '.join(unlike)}: a site has one set of these, and its study has others."
        raise InputError(f"{fault} Give them there, and remove them here or make them the same.", file=own.file)
    keys = [*_SITE_WIDE, *(key for key in _UNLESS_THE_PLANT_SAYS if key not in given)]
    return own._replace(study=own.study.model_copy(update={key: getattr(site.study, key) for key in keys}))


def _terms(subjects: Sequence[Flowsheet | Problem | ExchangerList], paths: Sequence[Given], study: Study) -> Terms:
    """The study's utilities, or else the files', or else the default set with its steam open to raising."""
    problems = [(path, each) for path, each in zip(paths, subjects, strict=True) if isinstance(each, Problem)]
    law = next((each.costs for _, each in problems if each.costs), None)
    own = () if study.utilities else tuple(_shared_utilities(problems))
    terms = terms_for(Problem("site", (), utilities=own, costs=law), study)
    if terms.stated:
        return terms
    priced = tuple(replace(each, kind="both") if is_steam_main(each, study) else each for each in terms.utilities)
    return replace(terms, utilities=priced, stated=tuple(replace(each, price=None) for each in priced))


def _shared_utilities(problems: Iterable[tuple[Given, Problem]]) -> Iterator[Utility]:
    seen: dict[str, tuple[Utility, Given]] = {}
    for path, problem in problems:
        for utility in problem.utilities:
            first, where = seen.setdefault(folded(utility.name), (utility, path))
            if replace(first, name=utility.name) != utility:
                fault = f'its utility "{utility.name}" differs from that of {where.name}.'
                raise InputError(f"{fault} Make them agree, or give the site's utilities in a study.", file=str(path))
    yield from (utility for utility, _ in seen.values())
