"""From a file to its pinch study, and that study as Python users hold it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from flowpinch.adapters import study_file
from flowpinch.adapters.in_memory import PlantInput, read_plant
from flowpinch.adapters.reading import ReadOptions
from flowpinch.adapters.source import FilePath, Source
from flowpinch.adapters.study_file import with_options
from flowpinch.economics.appraisal import Appraisal
from flowpinch.economics.results import Sweep
from flowpinch.economics.terms import utility_faults
from flowpinch.extract.results import Extracted
from flowpinch.model.errors import InputError
from flowpinch.model.exchanger_list import ExchangerList
from flowpinch.model.findings import Finding, worst_first
from flowpinch.model.flowsheet import Flowsheet
from flowpinch.model.problem import Problem, Schedule, Utility
from flowpinch.model.study import Mixing, Study
from flowpinch.model.table import Json, Table
from flowpinch.pinch.cross_pinch import audit
from flowpinch.pinch.targets import composites, find_targets
from flowpinch.pinch.time_slices import TimeSlice, batch_finding, time_slices
from flowpinch.report import result_json
from flowpinch.report.files import write_whole
from flowpinch.report.further import FurtherAnalysis, StudyReport
from flowpinch.result import Result
from flowpinch.review import exchangers

if TYPE_CHECKING:
    from flowpinch.columns.analysis import Columns
    from flowpinch.engines.analysis import Engines
    from flowpinch.extract.extraction import Extraction
    from flowpinch.heat_pumps.analysis import HeatPumps
    from flowpinch.networks.analysis import Design, Retrofit
    from flowpinch.plant_data.plant import ListedPlant


_SEARCHES = 3
"""For dt_min = "auto". The streams usually stop changing after the first, and this bounds a pair that would alternate.
"""


@dataclass(frozen=True, repr=False)
class Analysis(Result):
    """A pinch study. Heat is in kW and temperatures in °C."""

    def projects(self, emat: float | str | None = None) -> Retrofit:
        """What to build in the existing network. `emat` is the closest that any exchanger may come, in K."""
        from flowpinch.networks.analysis import retrofit

        return retrofit(self, emat)

    def design(
        self,
        objective: str = "energy",
        *,
        time_limit: float = 60.0,
        seed: int = 0,
        rounds: int | None = None,
        progress: Callable[[float, float | None], None] | None = None,
    ) -> Design:
        """A new network that meets the "energy" target with few units, or that has the least annual "cost".

        The search for least cost ends after `time_limit` seconds, after so many `rounds`, or at Ctrl-C. `progress` is
        told the share that is done, and the least cost so far.
        """
        from flowpinch.networks.analysis import design

        return design(self, objective, time_limit, seed, rounds, progress)

    def columns(self) -> Columns:
        """Each column's grand composite curve, its scopes, and its place against the rest of the process."""
        from flowpinch.columns.analysis import columns

        return columns(self)

    def heat_pumps(self) -> HeatPumps:
        """The heat pump that pays best across a pinch, and the refrigeration levels that need least power."""
        from flowpinch.heat_pumps.analysis import heat_pumps

        return heat_pumps(self)

    def engines(self) -> Engines:
        """A back-pressure steam turbine and a gas turbine, each sized against the grand composite curve."""
        from flowpinch.engines.analysis import engines

        return engines(self)

    def to_dict(self, *, brief: bool = False) -> Json:
        """What `flowpinch analyse --json` prints. `brief` leaves null what takes longest to find."""
        return result_json.document(self, brief=brief)

    def write_report(self, path: FilePath, units: str = "si", *, including: Iterable[FurtherAnalysis] = ()) -> None:
        """One HTML file that opens offline, with a chapter on each design or other result that is included.

        `units` is "si", "kelvin" or "us", here and below.
        """
        StudyReport(self, tuple(including)).write_report(path, units)

    def write_workbook(self, path: FilePath, units: str = "si", *, including: Iterable[FurtherAnalysis] = ()) -> None:
        """An Excel workbook, with sheets for each design or other result that is included."""
        StudyReport(self, tuple(including)).write_workbook(path, units)

    def write_flowsheet(self, path: FilePath) -> None:
        """Flowsheet JSON, which gives this result anywhere. That of a running simulator holds its flashes."""
        from flowpinch.adapters import flowsheet_json
        from flowpinch.model.live import LiveFlowsheet

        if self.flowsheet is None:
            raise InputError("it holds stream data but no flowsheet to save.", file=self.source.name)
        if isinstance(self.flowsheet, LiveFlowsheet):
            # Whatever is found only on request must ask for its flashes now, while the simulator is at hand.
            _ = self.suggestions, self.columns()
            self.draw_ahead()
        write_whole(path, flowsheet_json.write(self.flowsheet), inputs=[each.path for each in self.sources])

    def figure_names(self) -> list[str]:
        """Those that this study has something to show for."""
        from flowpinch.report.figures import catalogue

        return catalogue.names(self)

    def write_figure(self, name: str, path: FilePath, units: str = "si") -> None:
        """As SVG or PNG, by the extension."""
        from flowpinch.report.figures import catalogue

        encode = catalogue.encoder(path)
        write_whole(path, encode(catalogue.drawn(name, self, units)), inputs=[each.path for each in self.sources])

    def _repr_html_(self) -> str:
        from flowpinch.report.page import fragment
        from flowpinch.report.study import for_a_notebook

        return fragment(for_a_notebook(self))

    def __repr__(self) -> str:
        targets = self.targets
        return (
            f"<Analysis of {self.name!r}: {len(self.streams)} streams, targets {targets.hot_utility:.6g} kW hot and "
            f"{targets.cold_utility:.6g} kW cold, {len(self.findings)} findings>"
        )


def analyse(
    path: PlantInput,
    dt_min: float | str | None = None,
    *,
    study: FilePath | Mapping[str, Any] | None = None,
    mixing: Mixing | None = None,
    tolerance: float | str | None = None,
    read: ReadOptions | None = None,
    case: str | None = None,
) -> Analysis:
    """Study a file, a simulator's solved model, a dictionary of JSON or a DataFrame. Raises InputError if it can't.

    `study` is a study file, or a dictionary with the same keys. The other arguments overrule it: `dt_min` is the
    minimum approach in K, an industry or "auto"; `mixing` is "keep" to leave every mixer as it is; and `tolerance` is
    how far, in K, a stream's segments may stray from its curve. `read` settles how a table is read, as in
    {"sheet": "Summer", "duty-unit": "MW"}, and `case` chooses one period of a table that has several.
    """
    reading = study_file.read({} if study is None else study)
    options = {"dt_min": dt_min, "mixing": mixing, "tolerance": tolerance}
    with_options(reading.study, **options)  # A slip in an option need not wait for the file to be read.
    read = read if case is None else {**(read or {}), "case": case}
    return analysed(*read_plant(path, read), reading, options)


def analysed(
    subject: Flowsheet | Problem | ExchangerList,
    source: Source,
    label: str,
    reading: study_file.StudyFile,
    options: Mapping[str, Any],
    utilities: tuple[Utility, ...] = (),
    literal: Extraction | None = None,
) -> Analysis:
    """`utilities` stand in for the file's own. A flowsheet's `literal` extraction saves drawing its curves again."""
    decisions = given = with_options(reading.study, **options)
    if not isinstance(subject, Flowsheet) and decisions.dt_min is None:
        decisions = decisions.model_copy(update={"dt_min": subject.dt_min})
    content = _balanced(subject, decisions, label) if isinstance(subject, ExchangerList) else subject
    try:
        extract = _extractor(content, decisions, literal)
        analysis = _analysis(lambda study: _with(utilities, extract(study)), decisions, source, reading.source)
    except InputError as error:
        faults = dict.fromkeys([*reading.faults, *error.faults, *utility_faults(decisions.utilities)])
        is_given = reading.source or reading.study.model_fields_set or reading.faults
        raise InputError(*faults, file=reading.file if is_given else label) from None
    if reading.faults:
        raise InputError(*reading.faults, file=reading.file)
    return replace(analysis, given=given, listed=None if isinstance(content, Flowsheet | Problem) else content)


def _balanced(listed: ExchangerList, study: Study, label: str) -> ListedPlant:
    from flowpinch.plant_data.plant import listed_plant

    try:
        return listed_plant(listed, study)
    except InputError as error:
        raise error.in_file(label) from None


def _with(utilities: tuple[Utility, ...], extracted: Extracted) -> Extracted:
    if not utilities:
        return extracted
    problem, as_built = (replace(each, utilities=utilities) for each in (extracted.problem, extracted.as_built))
    return replace(extracted, problem=problem, as_built=as_built)


def _analysis(
    extract: Callable[[Study], Extracted], study: Study, source: Source, study_source: Source | None
) -> Analysis:
    extracted = extract(study)
    appraisal = Appraisal(extracted, study)
    findings = list(extracted.findings)
    if study.dt_min == "auto":
        # Which mixers are undone depends on the approach, so the optimum is sought again on the streams that it gives.
        for _ in range(_SEARCHES):
            sweep, before = appraisal.sweep, extracted.problem.streams
            if sweep.optimum is None:
                raise InputError("no minimum approach has a cost, so none is best. Give one, and see its findings.")
            study = study.model_copy(update={"dt_min": sweep.optimum.dt_min})
            extracted = extract(study)
            appraisal = Appraisal(extracted, study)
            if extracted.problem.streams == before:
                break
        findings = [*extracted.findings, _chosen_approach(sweep, appraisal)]
    problem = extracted.problem
    targets = find_targets(problem.streams, problem.dt_min)
    slices: list[TimeSlice] = []
    if schedule := problem.schedule:
        slices += time_slices(problem.streams, _renamed(schedule, extracted), problem.dt_min)
        findings.append(batch_finding(slices, schedule.cycle, targets))
    return Analysis(
        **vars(replace(extracted, findings=Table(worst_first([*findings, *appraisal.economics.findings])))),
        source=source,
        study=study,
        given=study,
        study_source=study_source,
        targets=targets,
        composites=composites(problem.streams, problem.dt_min),
        existing=audit(extracted.as_built, targets, extracted.revisions) if extracted.as_built.network else None,
        stated=appraisal.stated,
        economics=appraisal.economics,
        appraisal=appraisal,
        time_slices=Table(slices),
    )


def _renamed(schedule: Schedule, extracted: Extracted) -> Schedule:
    """Under the names that the study gives its streams."""
    own = {name: duty.name for name, origin in extracted.origins.items() for duty in origin.duties}
    return replace(schedule, times={**schedule.times, **{n: schedule.times[old] for n, old in own.items()}})


def _chosen_approach(sweep: Sweep, appraisal: Appraisal) -> Finding:
    message = "It is chosen for the least total annual cost of a new network"
    message += ", on assumed costs." if appraisal.economics.assumptions else "."
    if not sweep.optimum_is_at_an_end:
        return Finding("optimum", "info", "minimum approach", message)
    message += " It lies at an end of the values that could be tried, so widen [sweep] in the study or add utilities."
    return Finding("optimum", "warning", "minimum approach", message)


def _extractor(
    subject: Flowsheet | Problem | ListedPlant, study: Study, literal: Extraction | None = None
) -> Callable[[Study], Extracted]:
    if not isinstance(subject, Flowsheet | Problem):
        listed, decisions = subject, subject.decisions
        if decisions.faults:
            raise InputError(*decisions.faults)
        extract = _extractor(listed.problem, decisions.rest_of(study))
        return lambda study: listed.accounted_for(extract(decisions.rest_of(study)))
    if isinstance(subject, Flowsheet) or study.duties or study.streams or study.mixers or study.steam:
        # Thermodynamics is slow to load, and a plain stream table has no need of it.
        from flowpinch.review.reviewed_extraction import Extractor

        return Extractor(subject, study, literal).at
    table = subject

    def as_it_stands(study: Study) -> Extracted:
        problem = replace(table, dt_min=study.approach)
        findings = Table(worst_first([*problem.findings, *exchangers.in_network(problem)]))
        return Extracted(problem, problem, (), None, Table(), Table(), {}, {}, list, findings)

    return as_it_stands
