import time
from pathlib import Path

import pytest
from pytest import approx

import flowpinch
from flowpinch import InputError
from flowpinch.adapters.examples import EXAMPLES, example_file
from flowpinch.adapters.study_edits import Edit
from flowpinch.model.quantities import Dimension
from flowpinch.model.study import Study
from flowpinch.properties.thermodynamics import Thermodynamics
from flowpinch.report.display import Display
from flowpinch.report.outline import About, Section
from flowpinch.report.page import page
from flowpinch.workbench import review as reviews
from flowpinch.workbench.bench import Bench
from flowpinch.workbench.controls import Choice, Form, Group, as_typed
from flowpinch.workbench.pages import Pages
from flowpinch.workbench.views import TABS
from tests.builders.flowsheet import Sheet
from tests.workbench.plant import REACTOR, plant

HEAD = 'format = "flowpinch-study/1"\n'
NO = [Edit((*REACTOR, "recoverable"), False)]


@pytest.fixture
def opened(tmp_path, monkeypatch):
    monkeypatch.setattr(reviews, "POLL_SECONDS", 0)
    bench = Bench(tmp_path)

    def open_(file=None, study=None, sheet=None):
        if study:
            (tmp_path / "plant.study.toml").write_text(study, "utf-8")
        if file in EXAMPLES:
            bench.open_example(file)
        else:
            bench.open((sheet.save if sheet else plant)(tmp_path / "plant.json"), {})
        return bench

    yield open_
    bench.close()


def after_a_save(review):
    for _ in range(2):
        review.look_at_the_files()


def heating(review):
    return review.answer().targets.hot_utility


def controls_in(parts):
    for part in parts:
        yield from controls_in(part.parts) if isinstance(part, Group) else [part] * isinstance(part, Choice | Form)


def test_an_answer_is_worth_the_same_before_and_after_it_is_given(opened):
    review = opened().review
    offered = review.worth_of(NO, is_taken=False)
    assert offered == "Heating target +200 kW, conditional saving −200 kW, the verdict becomes sound."
    assert (heating(review), review.draft.is_saved) == (0, True)
    review.decide(NO)
    assert review.effect == review.worth_of([Edit(NO[0].path, None)], is_taken=True) == offered


def test_two_duties_are_made_one_exchanger_by_the_choice_that_the_verdict_offers(opened):
    """Their 613 kW then passes from one to the other, and is no longer heating that could be saved."""
    sheet = Sheet()
    sheet.hot("gas", 150, 50, cp=6.13)
    sheet.cold("feed", 20, 120, cp=6.13)
    bench = opened(sheet=sheet)
    assert bench.review.answer().existing.hot_utility == approx(613)
    question, *_ = controls_in(Pages(bench).views.verdict())
    assert "one exchanger" in question.title
    bench.review.decide(question.options[0].edits)
    assert (bench.review.answer().existing.hot_utility, bench.review.answer().doubts) == (0, ())


def test_a_decision_that_answers_several_questions_says_so(opened):
    sheet = Sheet()
    for tag, heat in (("R-1", -300), ("R-2", -200)):
        sheet.unit(
            "reactor", tag, [sheet.stream(f"{tag} in", 200)], [sheet.stream(f"{tag} out", 200)], heat_added_kW=heat
        )
    bench = opened(sheet=sheet)
    edits = [Edit(("duties", tag, "recoverable"), True) for tag in ("R-1", "R-2")]
    assert "bears on 2 questions at once" in bench.review.worth_of(edits, is_taken=False)


def test_undo_goes_back_past_a_save_and_redo_ends_at_a_new_decision(opened):
    review = opened().review
    review.decide(NO)
    review.save()
    review.undo()
    assert (heating(review), review.draft.is_saved) == (0, False)
    review.redo()
    assert (heating(review), review.draft.is_saved) == (approx(200), True)
    review.undo()
    review.decide([Edit(("dt_min",), 5)])
    assert not review.draft.can_redo


def test_a_decision_with_a_fault_changes_nothing(opened):
    review = opened(study=HEAD + 'streams.gas.name = "Off-gas"').review
    with pytest.raises(InputError, match="dt_contribution is -1"):
        review.decide([Edit(("streams", "gas", "dt_contribution"), -1)])
    assert not review.draft.can_undo and not review.faults


def test_a_decision_that_would_spoil_another_names_it(opened):
    review = opened(study=HEAD + 'network.forbid = [["R-1 cooling", "*"]]').review
    with pytest.raises(InputError, match='It clashes with "R-1 cooling with any stream"'):
        review.decide(NO)


def test_no_curve_is_drawn_again_for_a_decision(opened, monkeypatch):
    review = opened("benzene-plant.json").review
    assert review.answer().suggestions is not None
    monkeypatch.setattr(Thermodynamics, "_by_the_best_means", lambda *_: pytest.fail("A curve was drawn."))
    review.decide([Edit(("streams", "effluent", "name"), "Reactor effluent")])
    assert "Reactor effluent" in [stream.name for stream in review.answer().streams]


def test_a_study_that_is_edited_outside_is_followed_while_nothing_would_be_lost(opened):
    review = opened(study=HEAD).review
    review.draft.path.write_text(HEAD + "dt_min = 25\n", "utf-8")
    after_a_save(review)
    assert review.answer().targets.dt_min == 25
    review.draft.path.write_text(HEAD + "dt_min = \n", "utf-8")
    after_a_save(review)
    assert (review.answer().targets.dt_min, "line 2" in review.notices["study"].words) == (25, True)
    review.decide(NO)
    review.save()
    assert review.draft.path.read_text("utf-8").endswith("dt_min = \n")
    review.save(regardless=True)
    assert "recoverable = false" in review.draft.path.read_text("utf-8")


def test_a_study_whose_file_has_gone_can_be_saved_again(opened):
    review = opened(study=HEAD + "dt_min = 12\n").review
    review.draft.path.unlink()
    after_a_save(review)
    assert not review.draft.is_saved
    review.save()
    assert review.draft.path.read_text("utf-8") == HEAD + "dt_min = 12\n"


def test_a_decision_does_not_go_to_a_tag_that_differs_only_in_case(opened):
    sheet = Sheet()
    sheet.hot("gas", 150, 50, cp=10)
    sheet.hot("GAS", 120, 60, cp=10)
    bench = opened(sheet=sheet)
    bench.review.decide([Edit(("duties", "GAS cooler", "confirmed"), True)])
    use, *_ = controls_in(Pages(bench).views.inspector.panel(About("unit", "gas cooler"), "").parts)
    bench.review.decide(use.options[-1].edits)
    assert [stream.duty for stream in bench.review.answer().streams] == approx([600])


def test_a_save_that_fails_leaves_the_file_and_the_decisions_whole(opened, monkeypatch):
    review = opened(study=HEAD + "# mine\n").review
    review.decide(NO)

    def held(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "replace", held)
    with pytest.raises(InputError, match="can't be written"):
        review.save()
    assert (review.draft.path.read_text("utf-8"), review.draft.is_saved) == (HEAD + "# mine\n", False)


def test_a_plant_that_the_simulator_holds_is_read_once_it_lets_go(opened, monkeypatch, tmp_path):
    review = opened().review
    review.decide(NO)
    plant(tmp_path / "plant.json", feed_to=175)
    real_open = Path.open

    def held(path, *more, **named):
        if path.name == "plant.json":
            raise PermissionError(13, "Permission denied")
        return real_open(path, *more, **named)

    with monkeypatch.context() as holding:
        holding.setattr(Path, "open", held)
        after_a_save(review)
    assert review.notices["plant"].is_trouble
    review.look_at_the_files()
    assert heating(review) == approx(350)


def test_faults_of_a_stored_study_are_mended_one_at_a_time(opened):
    bench = opened(study=HEAD + 'duties."R-9".confirmed = true\nnetwork.forbid = [["gone", "*"]]\n')
    review = bench.review
    assert "If R-9 was renamed" in Pages(bench).tab("Verdict")["html"]
    review.decide([Edit(("duties", "R-9", "confirmed"), None)])
    assert "gone with any stream" in Pages(bench).tab("Verdict")["html"]
    review.decide([Edit(("network", "forbid", 0), None)])
    assert heating(review) == 0


def test_another_plant_does_not_take_the_place_of_decisions_that_are_not_saved(opened):
    bench = opened()
    bench.review.decide(NO)
    with pytest.raises(InputError, match="not saved"):
        bench.open_example("two-reactors")
    bench.review.save()
    with pytest.raises(InputError, match=r"minutes\.pdf"):
        bench.receive("minutes.pdf", b"%PDF-1.7 and so on")
    assert heating(bench.review) == approx(200)


def test_a_table_is_read_again_as_the_user_says_and_keeps_its_decisions(opened):
    bench = opened("crude-train-seasons.csv")
    assert list(bench.unread.cases) == ["Summer", "Winter"]
    bench.read_again(["case=Summer"])
    bench.review.decide([Edit(("dt_min",), 25)])
    bench.read_again(["case=Winter"])
    winter = flowpinch.analyse(example_file("crude-train-seasons"), 25, case="Winter")
    assert heating(bench.review) == winter.targets.hot_utility
    assert "--read &#34;case=Winter&#34;" in Pages(bench).tab("Settings")["html"]


def test_a_report_says_if_its_study_is_not_the_one_on_disk(opened):
    review = opened().review
    assert "plant.study.toml" not in page(review.report(), "si")
    review.decide(NO)
    assert "plant.study.toml, with changes that are not saved" in page(review.report(), "si")


def test_a_stream_is_changed_under_the_tag_that_the_study_has_for_it(opened):
    bench = opened(study=HEAD + 'streams."GAS OUT".dt_contribution = 15\n')
    panel = Pages(bench).views.inspector.panel(About("stream", "gas (gas cooler)"), "")
    fields = {f.path[-1]: f for form in controls_in(panel.parts) if isinstance(form, Form) for f in form.fields}
    assert (fields["dt_contribution"].text, fields["name"].path[1]) == ("15", "GAS OUT")


@pytest.mark.parametrize("name", [each for each in EXAMPLES if "seasons" not in each])
def test_everything_of_an_example_can_be_shown_and_its_utilities_made_the_studys_own(opened, name):
    bench = opened(name)
    pages, before = Pages(bench), bench.review.answer().economics
    assert all(pages.tab(tab)["html"].strip() for tab in TABS if tab != "Costs")
    assert all(pages.panel(each, "")["name"] == each.name for each in pages.views.inspector.everything())
    (adopt,) = [c for c in controls_in(pages.views.settings()) if "utilities" in getattr(c, "note", "")]
    bench.review.decide(adopt.options[0].edits)
    after = bench.review.answer().economics
    assert bench.review.answer().study.utilities
    assert after.design.bill.cost == approx(before.design.bill.cost, rel=1e-4)
    assert (after.saving.cost or 0) == approx(before.saving.cost or 0, rel=1e-4)


@pytest.mark.parametrize("system", ["si", "kelvin", "us"])
@pytest.mark.parametrize(
    ("table", "key", "dimension"),
    [
        ("streams", "target", Dimension.TEMPERATURE),
        ("streams", "dt_contribution", Dimension.DIFFERENCE),
        ("streams", "pressure", Dimension.PRESSURE),
        ("streams", "film_coefficient", Dimension.FILM_COEFFICIENT),
        ("exchangers", "area", Dimension.AREA),
    ],
)
def test_a_number_that_is_typed_as_the_page_shows_it_means_the_same_in_the_study(system, table, key, dimension):
    display = Display.of(system, None)
    typed = as_typed(f"{display.unit(dimension)(2.5):.9g}", "range", dimension, display)
    held = getattr(getattr(Study.model_validate({table: {"a": {key: typed}}}), table)["a"], key)
    assert (held[0] if isinstance(held, tuple) else held) == approx(2.5, rel=1e-5)


def finished(review, name, *, once=lambda job: False):
    review.start(name)
    job, deadline = review.jobs[name], time.monotonic() + 300
    while job.outcome is None and time.monotonic() < deadline:
        if once(job):
            job.stop()
            once = lambda job: False  # noqa: E731
        time.sleep(0.05)
    return job.outcome


def test_a_chapter_outlives_a_reason_but_not_a_decision_and_is_drawn_in_any_units(opened):
    review = opened("ethanol-plant.json").review
    review.decide([Edit(("dt_min",), 12)])
    assert isinstance(finished(review, "columns"), Section)
    review.decide([Edit(("reason",), "As in the tender.")])
    chapter = page(review.report(), "us").partition('<section id="columns">')[2].partition("</section>")[0]
    assert "<svg" in chapter and "°F" in chapter and "°C" not in chapter
    review.decide([Edit(("dt_min",), 15)])
    assert not review.chapters()
    review.undo()
    assert list(review.chapters()) == ["columns"]


def test_stopping_the_search_for_least_cost_takes_the_best_so_far(opened):
    chapter = finished(opened("benzene-plant.json").review, "least-cost", once=lambda job: job.step.share is not None)
    assert isinstance(chapter, Section)


def test_work_that_can_not_be_done_says_why(opened):
    assert "no exchangers to change" in finished(opened("brewery-streams.csv").review, "retrofit")
