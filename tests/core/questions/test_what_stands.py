"""A finding claims only what holds under every reading that is still open."""

import numpy as np
import pandas as pd
import pytest

import core
from core.estimation.batches import with_batches_aligned
from tests.core.questions.test_one_model import suppliers, views


def weeded(seed=0, size=300):
    """Weeding halves the hazard, and the final height only grows with the life."""
    generator = np.random.default_rng(seed)
    treated = np.arange(size) % 2
    days = 100 * (generator.exponential(size=size) / 0.5**treated) ** 0.5
    height = np.log(days) + 0.7 * treated + generator.normal(0, 0.6, size)
    treatment = np.where(treated, "weeded", "untouched")
    return pd.DataFrame({"days": days, "dead": 1, "treatment": treatment, "height": height})


def test_a_winner_that_a_later_outcome_would_reverse_is_a_question():
    found = core.findings(weeded())
    groups = found["groups"]
    assert (groups.status, groups.numbers["winner"]) == ("open", None)
    assert groups.numbers["depends_on"] == ["height"]
    assert "If it was measured later, weeded" in groups.text
    assert [each.topic for each in found if each.question] == ["groups"]
    answered = core.findings(weeded(), **groups.question.answers["Measured later"])
    ratio = answered["groups"].numbers["hazard_ratio"]
    assert answered["groups"].numbers["winner"] == "weeded"
    assert ratio["lower"] < 2 < ratio["upper"]
    assert "No model uses height." in answered.remarks
    assert not any("height" in each.text for each in answered)


def test_the_view_asks_the_same_question():
    for rows, tab in ((weeded(), "verdict"), (suppliers(), "groups")):
        finding = core.findings(rows)["groups"]
        view = views(rows, "two_designs", tab=tab)["two_designs", tab]
        assert (view.answer, view.question) == (finding.markdown, finding.question)


def test_a_ranking_that_a_column_would_change_gives_both():
    found = core.findings(suppliers())["groups"]
    assert (found.status, found.numbers["clear_wins"]) == ("open", [])
    assert "If so, Alpha comes first" in found.text
    assert "measured later, Delta comes first" in found.text


def test_a_winner_that_holds_both_ways_is_stated_with_both_sizes():
    generator = np.random.default_rng(1)
    new, wet = generator.integers(2, size=(2, 600))
    hours = generator.exponential(size=600) * 3.0**new / 4.0**wet
    rows = pd.DataFrame({"hours": hours, "design": np.where(new, "new", "old"), "wet": wet + 5})
    found = core.findings(rows)["groups"]
    assert (found.status, found.numbers["winner"], found.question) == ("found", "new", None)
    assert found.numbers["held_fixed"] == []
    assert "Allowing for wet gives the same answer" in found.text
    ratio = found.numbers["if_known"]["hazard_ratio"]
    assert ratio["lower"] < {"new": 1 / 3, "old": 3}[rows.design[0]] < ratio["upper"]


def test_two_columns_whose_biases_cancel_are_still_asked_about():
    """The new design is better. It met more load, and made less noise, which is a result."""
    generator = np.random.default_rng(2)
    new = np.arange(2000) % 2
    load, noise = generator.normal(size=(2, 2000)) + np.array([[1.0], [-1.0]]) * new
    hours = generator.exponential(size=2000) * np.exp(0.4 * new - 0.7 * load - 0.7 * noise)
    rows = pd.DataFrame({"hours": hours, "design": np.where(new, "new", "old")})
    found = core.findings(rows.assign(duty=load, noise=noise))["groups"]
    assert (found.status, found.numbers["depends_on"]) == ("open", ["duty"])


def test_wear_that_shows_only_with_a_later_outcome_held_fixed_is_not_claimed():
    generator = np.random.default_rng(0)
    days = generator.exponential(100, 400)
    rows = pd.DataFrame({"days": days, "girth": 9 + np.log(days) + generator.normal(0, 1.2, 400)})
    found = core.findings(rows)
    assert (found["aging"].status, found["aging"].numbers["trend"]) == ("open", None)
    assert found["factors"].question.text == "Was girth known at the start?"


MADE = {
    "a": lambda time, g: time.rank() / (time.size + 1),
    "b": lambda time, g: np.log10(time),
    "c": lambda time, g: 3 * time * g.lognormal(0, 0.1, time.size),
    "d": lambda time, g: pd.cut(time, 4, labels=list("wxyz")),
    "e": lambda time, g: pd.qcut(time, 3, labels=[7, 8, 9]).astype(int),
    "f": lambda time, g: (time / 12 + g.normal(0, 0.3, time.size)).round(),
    "h": lambda time, g: 3 * time * g.lognormal(0, 0.22, time.size),
    "g": lambda time, g: 1000 - time,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", MADE)
def test_a_column_made_from_the_outcome_is_asked_about(name):
    generator = np.random.default_rng(4)
    time = pd.Series(100 * generator.weibull(5, 90))
    rows = pd.DataFrame({"hours": time, "failed": 1, f"k{name}": MADE[name](time, generator)})
    found = core.findings(rows)
    assert not {"factors", "groups", "stress"} & {each.topic for each in found}
    assert found["doubt"].question.text == f"Was k{name} known at the start?"
    assert "factors" in core.findings(rows, known=f"k{name}")


def test_a_rank_within_each_cage_is_no_cause():
    generator = np.random.default_rng(5)
    cage = np.repeat(np.arange(8), 12)
    rows = pd.DataFrame({"cage": cage, "days": generator.weibull(3, 96) * (1 + cage / 2)})
    rows["pos"] = rows.groupby("cage").days.rank()
    assert list(core.read_frame(rows).reading.telltales) == ["pos"]


def test_designs_that_are_far_apart_are_not_taken_for_bins():
    lives = np.random.default_rng(6).weibull(6, 40) * np.repeat([100, 1000], 20)
    rows = pd.DataFrame({"hours": lives, "finish": np.repeat(["raw", "peened"], 20)})
    assert core.findings(rows)["groups"].numbers["winner"] == "peened"


@pytest.mark.parametrize("name", ["series", "rigid", "run_index"])
def test_a_numbering_is_never_a_slope(name):
    number = np.repeat(np.arange(1, 16), 12)
    hours = np.random.default_rng(7).weibull(2, 180) * np.exp(number / 10)
    factors = core.read_frame(pd.DataFrame({name: number, "hours": hours})).pooled().factors
    assert factors is None or factors[name].dtype == "category"


def test_a_unit_with_a_row_for_each_limit_is_one_life():
    lives = np.random.default_rng(8).uniform(900, 1100, 12)
    rows = [
        (n, left, life * (100 - left)) for n, life in enumerate(lives, 1) for left in (90, 80, 70)
    ]
    frame = pd.DataFrame(rows, columns=["lampid", "lumens", "hours"])
    with pytest.raises(core.Ambiguity, match="Which value ends a life") as asked:
        core.read_frame(frame)
    chosen = core.read_frame(frame, **asked.value.answers["lumens = 80"])
    assert chosen.pooled().time == pytest.approx(20 * lives)


def test_units_that_had_all_failed_at_the_first_look_have_no_median():
    found = core.findings(pd.DataFrame({"lower": [0] * 20, "upper": 100}))["life"]
    assert found.text.startswith("By time 100, 100% failed")
    assert (found.numbers["median"]["estimate"], found.numbers["median"]["upper"]) == (None, 100)


@pytest.mark.slow
def test_advice_on_replacement_needs_equipment_and_an_age():
    lives = core.Weibull(4, 500).quantile(np.linspace(0.01, 0.99, 60))
    assert "replacement" in core.findings(pd.DataFrame({"hours": lives, "failed": 1}))
    assert "replacement" not in core.findings(pd.DataFrame({"reading": lives, "failed": 1}))
    assert "replacement" not in core.findings(pd.DataFrame({"days": lives}))
    assert "replacement" in core.findings(pd.DataFrame({"days": lives}), words="units")


@pytest.mark.parametrize("soils", [["clay", "sand"], ["clay", "loam", "sand"]])
def test_where_sooner_is_better_the_fastest_comes_first(soils):
    days = np.random.default_rng(9).weibull(3, (len(soils), 60)) * [[20], [10], [5]][: len(soils)]
    rows = pd.DataFrame({"days": days.ravel(), "soil": np.repeat(soils, 60)})
    words = {"units_name": "acorns", "event_name": "sprouting", "sooner_is_better": True}
    found = core.findings(rows, **words)
    assert f"{days.size} acorns, of which {days.size} reached sprouting" in found.about
    assert found["groups"].text.startswith(("sand is faster than clay", "sand ranks first"))
    assert found["groups"].numbers.get("order", ["sand"])[0] == "sand"
    assert found["groups"].numbers.get("winner", "sand") == "sand"
    tab = "verdict" if len(soils) == 2 else "groups"
    view = views(rows.rename(columns={"days": "days to sprout"}), "two_designs", tab=tab)
    assert view["two_designs", tab].answer.startswith(("**sand is faster", "**sand ranks first"))


def test_free_words_cannot_hold_a_link():
    with pytest.raises(core.InputError, match="letters, digits"):
        core.findings(weeded(), units_name="![x](http://a.example/b)")


@pytest.mark.slow
def test_an_interaction_with_a_later_outcome_names_no_winner():
    for seed in range(4):
        generator = np.random.default_rng(seed)
        new = np.arange(400) % 2
        hours = generator.weibull(2, 400) * 1.5**new
        wear = 5 + np.log(hours) + generator.normal(0, 0.45, 400) + new
        rows = pd.DataFrame({"hours": hours, "design": np.where(new, "B", "A"), "wear": wear})
        found = core.findings(rows)
        assert (found[0].topic, found[0].status) == ("groups", "open")
        assert "interaction" not in found or found["interaction"].status == "open"


def test_wear_out_has_its_size_without_a_later_outcome():
    generator = np.random.default_rng(0)
    hours = 100 * generator.weibull(2, 600)
    rows = pd.DataFrame(
        {"hours": hours, "girth": 9 + np.log(hours) + generator.normal(0, 0.6, 600)}
    )
    (change,) = core.findings(rows)["aging"].numbers["changes"]
    assert change["lower"] < change["late"] / change["early"] < change["upper"]


def test_shares_that_add_up_do_not_get_vast_effects():
    generator = np.random.default_rng(1)
    rows = pd.DataFrame(generator.uniform(1, 6, (200, 3)), columns=["Al", "Zr", "Nb"])
    rows["Ti"] = 100 - rows.sum(axis=1) + generator.normal(0, 0.01, 200)
    rows["hours"] = generator.weibull(2, 200) * np.exp(0.2 * rows.Al)
    choice = core.choose_factors(core.read_frame(rows).pooled())
    assert (choice.picked, choice.twins) == (["Al", "Zr", "Nb"], ("Ti",))


def test_a_factor_that_was_said_to_be_known_comes_first_where_there_is_little_room():
    generator = np.random.default_rng(2)
    rows = pd.DataFrame(generator.normal(size=(30, 12))).add_prefix("k").add_suffix("x")
    sample = core.read_frame(rows.assign(hours=generator.weibull(2, 30))).pooled()
    last = core.choose_factors(sample).crowded[-1]
    stated = core.read_frame(rows.assign(hours=sample.time), known=last).pooled()
    assert last in core.choose_factors(stated).picked


@pytest.mark.slow
def test_batches_with_no_failure_in_a_group_and_very_many_batches_give_findings():
    generator = np.random.default_rng(3)
    lot = np.concatenate([np.repeat(np.arange(6), 150), np.repeat(np.arange(6, 306), 2)])
    hours = generator.weibull(2, lot.size) * generator.lognormal(0, 0.4, 306)[lot]
    rows = pd.DataFrame({"hours": hours, "lot": lot, "design": np.array(list("ABC"))[lot % 3]})
    rows["failed"] = (rows.design != "C").astype(int)
    assert core.findings(rows, status="failed", batch="lot")["groups"].numbers["order"][0] == "C"
    survivors = core.read_frame(rows, status="failed", batch="lot").groups["C"]
    assert with_batches_aligned(survivors).size == survivors.size
