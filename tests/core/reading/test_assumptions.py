"""What the reader assumes, what it takes as proved, and how a reading is repeated."""

import numpy as np
import pytest

import core
from tests.core.reading.test_layouts import LAYOUTS, LIVES, NOISE, table, units
from tests.core.reading.test_reader import read, summary


def lines(text):
    return text.replace(" | ", "\n")


# Each kind of table with its units, worked by hand.
KINDS = {
    "day,control,dosed | 0,5,4 | 2,5,2 | 3,4,2 | 7,1,0": "0-2*2 2-3 3-7*5 7+",
    "tank,week,alive,dead | a,1,3,1 | b,1,4,0 | a,2,1,3 | b,2,3,1 | a,4,1,3 | b,4,0,4": (
        "0-1 1-2*3 2-4*3 4+"
    ),
    "day,cumulative deaths,total | 1,1,9 | 2,1,9 | 4,4,9 | 8,6,9": "0-1 2-4*3 4-8*2 8+*3",
    "hours,at risk,failed | 24,30,3 | 96,27,4 | 500,21,6": "0-24*3 24-96*4 96-500*6 96+*2 500+*15",
    "year,still going,leak,crack | 1,0,2,1 | 2,3,0,4 | 3,5,2,0": (
        "1crack 1leak*2 2crack*4 2+*3 3leak*2 3+*5"
    ),
    "id,period,event | 7,1,0 | 7,2,1 | 8,1,0 | 8,2,0 | 8,3,0 | 9,1,1": "1 2 3+",
    "id,start,stop,event | 1,0,4,0 | 1,4,9,1 | 2,2,5,0 | 2,5,6,0": "6+(2) 9",
    "mouse,visit,lifespan | p,1,8 | p,5,8 | q,1,6 | r,1,9 | r,4,9 | s,1,3 | t,2,4": "3 4 6 8 9",
    "failed on,km | 2024-01-05,40 | ,90 | 2024-03-01,65": "40 65 90+",
    "enrolled,died,last contact | 2024-01-01,2024-01-05, | 2024-01-01,,2024-01-10": "4 9+",
    "installed,removed | 2023-01,2023-03 | 2023-02,2023-03": "28 59",
    "start,end,event | 2001,2005,1 | 2003,2009,0": "4 6+",
    "cycles | 3 | 5 | 9 | 4 | 20 | 20 | 20": "3 4 5 9 20+*3",
    "t,event,N | 3,1,0 | 5,0,1 | 8,1,0": "3 5+ 8",
    "day,alive,censored | 0,9,0 | 2,6,1 | 5,2,2": "0-2*2 2-5*2 2+ 5+*4",
    "hours,failed,removed | 4,2,1 | 9,14,0 | 20,5,8": "4*2 4+ 9*14 20*5 20+*8",
    "day,dead,total | 1,0,9 | 2,2,9 | 3,5,9 | 4,6,9 | 5,6,9": "1-2*2 2-3*3 3-4 5+*3",
    "hours,x,y | 12,95,88 | 34,81,80 | 41,64,71 | 56,52,49": "12 34 41 56",
    "months,event,alive_children | 5,1,3 | 8,0,2 | 9,1,2 | 12,1,1": "5 8+ 9 12",
    "id,day,status | a,1,alive | a,2,dead | a,3,dead | b,1,alive | b,2,alive": "2 2+",
    "rig,cell,hours | s,a,NA | s,b,NA | s,c,NA | t,d,16 | t,e,10 | t,f,8 | u,g,2": "2 8 10 16",
    "gap,so far | 3,3 | 9,12 | 1,13 | 7,20 | 4,24": "3",
    "a,b | 0,7 | 0,7 | 7,14 | 14,28": "0-7*2 7-14 14-28",
    "from,to,pieces | 0,2,3 | 2,5,2 | 5,,4": "0-2*3 2-5*2 5+*4",
    "lower,upper,E | 4,4,1 | 2,6,0 | 7,inf,0": "2-6 4 7+",
    "t,outcome | 3,Died of disease | 5,Alive with disease | 8,Died of disease": "3 5+ 8",
    "survtime,vitalstatus,MaritalStatus | 3,1,single | 5,0,wed | 8,1,wed": "3 5+ 8",
    "pump id,failure date | A,2024-01-01 | B,2024-01-03 | A,2024-01-11 | B,2024-01-08": "2 10",
}


@pytest.mark.parametrize("text", KINDS)
def test_each_kind_of_table(text):
    assert units(read(lines(text))) == KINDS[text]


@pytest.mark.parametrize("text", [*map(lines, KINDS), *LAYOUTS, "A,B,no\n4,5,1\n6+,7,2\n8,,3"])
def test_the_options_used_give_the_same_data_with_no_assumption(text):
    first = read(text)
    again = read(text, **first.reading.used)
    assert (units(again), list(again.groups), again.unit) == (
        units(first),
        list(first.groups),
        first.unit,
    )
    assert again.reading.assumptions == []


@pytest.mark.parametrize(
    "text",
    [
        "4, 6+, 9",
        "hours,state\n4,Failed\n6,Running",
        "time,event\n4,1\n6,0",
        "design,cycles,status (1=ok 2=failed),qty\nA,4,2,1\nB,6,1,3",
        "lower,upper\n0,2\n1,\n3,9",
    ],
)
def test_what_the_file_proves_is_not_assumed(text):
    assert read(text).reading.assumptions == []


@pytest.mark.parametrize(
    ("columns", "words", "otherwise"),
    [
        (
            {"time": LIVES, "status": 1 * (NOISE < 2) * np.tile([1, 1, 0], 40)},
            '"1" means a failure',
            lambda d: d.pooled().failures == 40,
        ),
        (
            {"time": LIVES, "wt": np.tile([1, 3], 60)},
            '"wt" is not a count',
            lambda d: d.pooled().size == 240,
        ),
        (
            {"time": LIVES, "bought at": LIVES * NOISE},
            "not an age at entry",
            lambda d: d.pooled().delayed,
        ),
        (
            {"time": LIVES, "cycles": 900 * NOISE, "event": 1},
            'is in "time"',
            lambda d: d.unit == "cycles",
        ),
        (
            {"hours": np.tile([24, 96, 500], 40)},
            "at the time written",
            lambda d: units(d) == "0-24*40 24-96*40 96-500*40",
        ),
        (
            {"hours": LIVES, "temp": np.tile([350, 400], 60)},
            "°C",
            lambda d: d.stress.celsius(350) == pytest.approx(76.85),
        ),
        (
            {"time": LIVES, "side": np.tile(["x", "y"], 60)},
            'groups are in "side"',
            lambda d: len(d.groups) == 1,
        ),
    ],
)
def test_an_assumption_says_what_was_chosen_and_offers_the_alternative(columns, words, otherwise):
    data = read(table(**columns))
    (assumption,) = [each for each in data.reading.assumptions if words in each.text]
    answer = next(iter(assumption.answers.values()))
    for options in (answer, data.reading.used | {"unit": None} | answer):
        other = read(table(**columns), **options)
        assert otherwise(other)
        assert not any(words in each.text for each in other.reading.assumptions)
    assert not otherwise(data)


def test_the_most_doubtful_comes_first_and_is_a_warning_too():
    reading = read(table(time=LIVES, status=np.tile([1, 0], 60), wt=np.tile([1, 1, 3], 40))).reading
    assert ["wt" in each.text for each in reading.assumptions] == [True, False]
    assert reading.warnings == [reading.assumptions[0].text]


def test_survivors_that_crowd_the_end_of_a_study_tell_the_codes():
    for survivor in (0, 1):
        coded = np.where(LIVES > 100, survivor, 1 - survivor)
        data = read(table(time=np.minimum(LIVES, 100), cens=coded))
        assert data.pooled().failures == (LIVES <= 100).sum()
        assert data.reading.assumptions[0].grave


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "Date,Rain | 2024-01-01,3.5 | 2024-01-02,0.4 | 2024-01-03,7.1",
            "Nothing in this table names a lifetime",
        ),
        (
            "unit,hours,wear | "
            + " | ".join(f"{u},{t},{t * u / 9}" for u in (3, 4, 7) for t in (5, 10, 20)),
            "degradation",
        ),
        (
            "line,down,up | "
            + " | ".join(f"x,2024-0{m}-01 08:00,2024-0{m}-01 11:00" for m in range(1, 7)),
            "repair",
        ),
    ],
)
def test_tables_of_other_things_are_doubted(text, words):
    assert words in read(lines(text)).reading.assumptions[0].text


def test_a_failure_mode_that_is_new_next_month_still_fails():
    used = read("km,cause\n4,seal\n9,suspended").reading.used
    assert units(read("km,cause\n5,shaft\n9,suspended", **used)) == "5shaft 9+"


@pytest.mark.parametrize(
    ("may", "june", "expected"),
    [
        ("t,state | 4,running", "t,state | 3,failed | 5,running", "3 5+"),
        ("t,state | 4,F | 6,S", "t,state | 3,broken | 5,S", "3 5+"),
        ("t,state | 4,F | 6,S", "t,state | 5,S", "5+"),
        ("t,status | 4,0 | 6,0", "t,status | 3,1 | 5,0", "3 5+"),
        ("t,mode | 4,wear | 6,crack", "t,mode | 3,wear | 5,running", "3wear 5+"),
    ],
)
def test_a_code_that_is_new_in_the_next_export_goes_by_what_it_says(may, june, expected):
    assert units(read(lines(june), **read(lines(may)).reading.used)) == expected


def test_a_new_code_that_says_nothing_is_asked_about():
    used = read(lines("t,state | 4,F | 6,S")).reading.used
    with pytest.raises(core.Ambiguity, match="scrap"):
        read(lines("t,state | 4,F | 6,scrap"), **used)
    assert units(read(lines("t,state | 4,F | 6,S"), **used | {"failed": "S"})) == "4+ 6"


def test_shares_are_not_taken_for_units_and_a_bad_count_is_named():
    with pytest.raises(core.InputError, match="shares"):
        read(lines("day,percent alive | 0,100 | 2,90 | 5,60"))
    with pytest.raises(core.InputError, match='Row 4 has "x"'):
        read(lines("day,alive | 0,20 | 2,18 | 5,x | 9,5 | 14,2"))


@pytest.mark.parametrize("given", [{"alive": "alive"}, {"suspensions": "lost"}, {"time": "day"}])
def test_naming_one_role_leaves_the_others_to_be_found(given):
    text = lines("day,alive,lost | 0,9,0 | 2,6,1 | 5,2,2")
    assert units(read(text, **given)) == "0-2*2 2-5*2 2+ 5+*4"


def test_rows_with_bad_cells_can_be_left_out_and_are_listed():
    text = "time,event\n4,1\n-2,1\n5,\n6,0\nsee note,1\n7,1"
    with pytest.raises(core.InputError, match="Row") as refused:
        read(text)
    (answer,) = refused.value.answers.values()
    data = read(text, **answer)
    assert summary(data) == summary(read(text, **data.reading.used)) == "4 6+ 7"
    assert sorted(row for rows in data.reading.left_out.values() for row in rows) == [3, 4, 6]


def test_a_blank_status_beside_given_codes_is_censored_with_a_warning():
    data = read("time,event\n4,1\n5,\n6,0", failed=[1])
    assert summary(data) == "4 5+ 6+"
    assert "Row 3" in data.reading.warnings[0]


def test_pieces_of_a_life_stay_apart_if_a_factor_changes_between_them():
    text = lines("id,start,stop,event,graft | 1,0,4,0,no | 1,4,9,1,yes | 2,0,5,0,no | 2,5,6,0,no")
    assert units(read(text, group="")) == "4+ 5+ 6+(5) 9(4)"


def test_names_that_say_nothing_or_mislead_can_be_read_by_hand():
    text = lines("status,time,x | 2,9,1 | 4,6,3 | 5,5,0")
    assert (
        units(read(text, time="status", alive="time", recorded="since_last", failures=""))
        == "2-4*3 4-5 5+*5"
    )
    assert (
        units(read(text, time="status", failures="x", total="time", recorded="exact"))
        == "2 4*3 5+*5"
    )


def test_the_two_ends_of_a_life_are_not_factors_of_it():
    data = read(table(time=LIVES, event=1, opened=NOISE * 900, shut=NOISE * 900 + LIVES))
    assert data.reading.factors == []


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("id,time,event | a,3,1 | a,8,1 | a,10,0 | b,9,0", {}, "a 0 3 8 10; b 0 9"),
        (
            "id,start,stop,event | a,2,3,1 | a,3,5,0 | a,5,8,1 | a,8,10,0 | b,0,9,0",
            {},
            "a 2 3 8 10; b 0 9",
        ),
        ("id,entry,time,event | a,2,3,1 | a,2,8,1 | a,2,10,0 | b,0,9,0", {}, "a 2 3 8 10; b 0 9"),
        ("id,time,event | a,3,1 | a,5,1 | a,2,0 | b,9,0", {}, "a 0 3 8 10; b 0 9"),
        ("machine,hours between failures | a,3 | a,5 | b,4 | b,5", {}, "a 0 3 8 8; b 0 4 9 9"),
        ("machine,hours | a,3 | a,8 | b,4 | b,9", {"watched_to": 12}, "a 0 3 8 12; b 0 4 9 12"),
        ("engine,days,event,count | a,3,repair,2 | a,7,end,1 | b,5,end,1", {}, "a 0 3 3 7; b 0 5"),
        ("cumulative hours | 3 | 8 | 20 | 41", {}, "1 0 3 8 20 41 41"),
        ("id,time,event | 1,3,1 | 1,8,1 | 1,20,1", {}, "1 0 3 8 20 20"),
        (
            "pump id,failure date | A,2024-01-04 | B,2024-01-06 | A,2024-01-09 | B,2024-01-08",
            {"origin": "2024-01-01", "cutoff": "2024-01-11"},
            "A 0 3 8 10; B 0 5 7 10",
        ),
        (
            "unit,down,up | A,2024-01-04,2024-01-05 | A,2024-01-09,2024-01-11",
            {"layout": "log", "id": "unit", "start": "down", "end": "up", "origin": "2024-01-01"},
            "A 0 3 7 7",
        ),
    ],
)
def test_histories_are_read_as_they_come(text, options, expected):
    """Each unit with its start, its repairs and its end."""
    first = read(lines(text), **options)
    again = read(lines(text), **first.reading.used)
    for found in (first.repairs["all"], again.repairs["all"]):
        each = [
            " ".join([name, *(f"{t:g}" for t in (start, *found.time[found.system == at], end))])
            for at, (name, start, end) in enumerate(
                zip(found.names, found.start, found.end, strict=True)
            )
        ]
        assert "; ".join(each) == expected
    lives = found.size if first.reading.used["repeats"] == "first" else len(lines(text).split()) - 1
    assert (first.pooled().size, again.reading.assumptions) == (lives, [])


def test_a_missing_end_or_start_of_the_watch_is_an_assumption():
    for text, words in (
        ("machine,hours | a,3 | a,8 | b,4 | b,9", "only until its last repair"),
        (
            "pump id,failure date | A,2024-01-04 | B,2024-01-06 | A,2024-01-09 | B,2024-01-08",
            "first date",
        ),
    ):
        assert any(words in each.text for each in read(lines(text)).reading.assumptions)


def test_checks_of_one_life_are_no_repairs():
    assert (
        read(
            lines("id,day,status | a,1,alive | a,2,dead | a,3,dead | b,1,alive | b,2,alive")
        ).repairs
        is None
    )


def test_lives_whose_numbers_start_again_are_no_repairs():
    rows = "".join(f"{unit},{10 * batch + unit},1\n" for batch in (1, 2) for unit in range(2, 8))
    assert read(f"unit,hours,event\n{rows}").repairs is None


def test_a_plain_log_and_pauses_in_a_history():
    log = "date,machine | 2024-01-01,A | 2024-01-03,B | 2024-01-09,A | 2024-01-11,B"
    assert read(lines(log)).repairs["all"].time.tolist() == [8, 2, 10]
    paused = "id,start,stop,event | a,0,3,1 | a,3,10,0 | a,90,93,1 | a,93,100,0 | b,0,100,0"
    assert read(lines(paused)).repairs["all"].over_watch(lambda t: t).tolist() == [20, 100]
