"""Files shaped as organisers, teachers and survey tools really write them. The names in them are invented."""

from pathlib import Path

import pytest

from tbls_core import InstanceError, load, solve
from tbls_core.files.options import ReadOptions
from tbls_core.files.reading import attempt
from tbls_core.files.sources import Source, open_sources

CASES = Path(__file__).parents[2] / "cases"
THREE = "Ana: Oak Elm Yew | Bo: Elm Yew Oak | Cy: Yew Oak Elm"
FOUR = "Ana.Vale: Oak Elm | Bo.Marsh: Elm Yew | Cy.Stone: Oak Yew | Dee.Frost: Yew Oak"
TWO_SIDES = "Ana: Oak Elm | Bo: Elm Oak | Cy: Oak || Oak 2: Bo Ana Cy | Elm: Ana Bo"

# The cases that are read with no question, and what they give: the left side's lists and then, after ||, the right
# side's if it has any. A space in a name is written as a dot.
AT_ONCE = {
    "underscore-ordinals": "Ana: Oak Elm | Bo: Elm Oak | Cy: Oak Yew",
    "underscore-ordinals-two-sides": TWO_SIDES,
    "shared-surname": "Ana.Vale: Oak Elm | Bo.Vale: Elm Oak | Cy.Moor: Oak Yew | Ana.Reed: Oak Yew",
    "first-last-name-columns": "Ana.Vale: Dee.Marsh Eli.Stone | Bo.Reed: Eli.Stone Dee.Marsh "
    "|| Dee.Marsh 2: (Ana.Vale Bo.Reed) | Eli.Stone: (Ana.Vale Bo.Reed)",
    "capacity-as-question": "Ana: Dee Eli | Bo: Dee Eli | Cy: Eli Dee || Dee 2: (Ana Bo Cy) | Eli: (Ana Bo Cy)",
    "both-sides-one-form-names": "Ana: Dee Eli | Bo: Eli Dee || Dee: Bo Ana | Eli: Ana Bo",
    "tier-columns": "Ana: Oak (Elm Yew) Ash | Bo: (Elm Ash) Yew Oak | Cy: (Oak Elm)",
    "qualtrics-three-headers": THREE,
    "moodle-export": "Ana.Vale: Oak Elm Yew | Bo.Reed: Elm Yew Oak | Cy.Moor: Yew Oak Elm",
    "preflib": "1: Oak Elm | 2: Oak Elm | 3: Yew Oak | 4: Elm Yew",
    "text-file-per-side": "Ana: Oak Elm | Bo: Elm Oak || Oak: Bo Ana | Elm: Ana Bo",
    "text-full-names": "Ana.Vale: Dee.Marsh Eli.Stone | Bo.Reed: Eli.Stone Dee.Marsh "
    "|| Dee.Marsh: Bo.Reed Ana.Vale | Eli.Stone: Ana.Vale Bo.Reed",
    "text-space-separated": TWO_SIDES,
    "text-sizes-then-names": TWO_SIDES,
    "text-bare-matrices": "1: 2 3 1 4 5 | 2: 1 3 2 5 4 | 3: 3 2 5 4 1 | 4: 5 4 1 2 3 | 5: 4 1 5 3 2 "
    "|| 1: 3 1 2 5 4 | 2: 2 1 4 3 5 | 3: 1 5 3 2 4 | 4: 4 5 2 1 3 | 5: 5 3 4 2 1",
    "headerless-grid-loses-first-row": "Ana: 2 0 1 | Bo: 1 2 0 | Cy: 0 1 2",
    "supervisor-cap": "Ana: Oak Yew | Bo: Elm Yew || Oak: Ana | Elm: Bo | Yew: (Ana Bo)",
    "numbered-choices-as-scores": "Ana.Tal: 12 4 9 | Bo.Ried: 4 15 12 | Cy.Moor: 9 12 7",
    "msforms-several-questions": "Ana: Oak Elm Yew | Bo: Yew Oak Elm",
    "favourites-and-veto": "Ana: Oak Elm | Bo: Oak Elm | Cy: Elm || Oak: Bo Ana | Elm 2: (Ana Bo Cy)",
    "minimum-size": "Ana: Oak Elm | Bo: Oak Elm | Cy: Oak Elm || Oak 3: (Ana Bo Cy) | Elm 3: (Ana Bo Cy)",
    "two-places-each": "Ana 2: Oak Elm Yew | Bo 2: Elm Yew Oak",
    "reviews-needed-column": "P1 2: Ana Bo Cy | P2: Bo Cy Ana | P3 3: Cy Ana Bo | P4 2: Ana Cy Bo | P5 2: Bo Ana Cy",
    "both-sides-have-capacities": "Ana 2: Oak Elm Yew | Bo: Elm Oak | Cy 2: Yew Oak Elm | Dee 3: Oak Yew Elm "
    "|| Oak 3: Ana Dee Cy Bo | Elm 2: Bo Ana Dee Cy | Yew 2: Cy Dee Ana",
    "roster-becomes-places": f"{FOUR} | Eli.Brook:",
    "two-row-header-loses-capacities": FOUR,
    "tiers-beside-sparse-numbers": "av1: Oak (Elm Yew) | br2: (Elm Ash) Oak | cm3: Yew Ash Elm | dm4: Ash (Oak Yew) "
    "| es5: Oak Ash | fl6: (Oak Elm) Yew Ash",
    "lecturer-minimum-dropped": "1: 1 2 | 2: 1 2 | 3: 1 2",
    "unused-column-on-both-sides": "Ana: Oak Elm | Bo: Elm Yew | Cy: Yew Oak | Dee: Oak Yew",
    "preflib-categories": "1: (Oak Elm) Yew Ash | 2: Ash (Oak Elm) | 3: (Elm Yew) (Oak Ash)",
    "headerless-surname-as-first-choice": "Ana.Vale: Oak Elm Yew | Bo.Marsh: Elm Oak Yew | Cy.Stone: Yew Elm Oak "
    "| Dee.Frost: Oak Yew Elm | Eli.Brook: Elm Yew Oak | Fay.Heath: Yew Oak Elm",
    "three-plain-files": "s1: p1 p2 | s2: p2 p3 | s3: p3 p1 | s4: p1 p3 || p1 2: s1 s3 s4 | p2: s1 s2 | p3 2: s3 s4 s2",
    "comment-line-becomes-student": "Ana: 3 2 1 | Bo: 1 3 2 | Cy: 2 1 3",
    "qualtrics-in-german": THREE,
    "qualtrics-punctuated-question": THREE,
    "qualtrics-preview-row": THREE,
    "zipped-export": THREE,
    "unanswered-as-minus-99": "Ana: Oak Elm | Bo: Elm Yew Oak | Cy: Yew",
    "moodle-in-french": "Ana.Vale: Oak Elm Yew | Bo.Reed: Elm Yew Oak | Cy.Moor: Yew Oak Elm",
    "surveymonkey-two-headers": "Ana: Dee Eli Fay | Bo: Eli Fay Dee | Cy: Eli Dee Fay "
    "|| Dee: Ana Cy Bo | Eli: Cy Bo Ana | Fay: Ana Bo Cy",
    "first-choices-wasted": "Ana: Oak Elm Ash | Bo: Elm Ash Oak | Cy: Ash Elm Oak | Di: Ash Elm Yew",
}
# The answers to press, in turn, and what they give.
ASKED = {
    "merit-rank-ignored": (["Yes: low"], "Ana: Oak Elm | Bo: Oak Elm | Cy: Oak Elm || Oak: Bo Cy Ana | Elm: Bo Cy Ana"),
    "merit-rank-column": (
        ["Yes: low"],
        "Ana: Oak Elm | Bo: Elm Oak Yew | Cy: Oak | Di: || Oak: Cy Ana Bo | Elm: Ana Bo | Yew: Bo",
    ),
    "grid-extra-number-column": (["No", "Scores"], "Ana: Mon Tue | Bo: Tue Wed | Cy: Wed Mon"),
    "survey-other-questions": ([], "R_aa1: 7_1 7_3 7_2 | R_bb2: 7_2 7_1 | R_cc3: 7_3 7_2"),
    "leaders-not-on-the-form": (["These pairs are fixed"], f"{FOUR} | Eli.Brook: | Fay.Heath: | Gus.Lane: | Hal.Moor:"),
    "score-grid-with-count-column": (
        ["The rows did"],
        "Ana 2: Mon9 (Mon11 Tue11) Tue9 | Bo 2: (Mon11 Tue9) Tue11 Mon9 | Cy: (Tue9 Tue11) Mon9 Mon11 "
        "| Dee: (Mon9 Mon11) (Tue9 Tue11) | Eli: Tue11 (Mon11 Tue9) Mon9",
    ),
    "bids-in-words": (["yes, then maybe"], "Ana.Vale: (11 14) 17 | Bo.Marsh: 12 11 | Cy.Stone: 17 (14 12)"),
    "word-grid-words-as-places": (
        ["Ideal, then Possible; never Clash"],
        "Ana: Mon.early Mon.late | Bo: (Mon.late Tue.early) | Cy: Tue.early Mon.early | Dee: (Mon.early Mon.late)",
    ),
    "letter-grid-with-min-max": (
        ["Y, then M"],
        "Ana: 1 2 | Bo 0: | Cy 2: (2 3) 0 | Dee: 0 1 | Eli 2: (1 2) 3 | Fay: 3 0",
    ),
    "row-per-day": (["Allocate 'Tue'"], "Ana: Yew Oak | Bo: Elm Yew"),
}
# The cases that cannot be read, with a part of the error.
REFUSED = {
    "tick-box-choices": "tick box",
    "text-weight-matrix": "matrix of 2 by 3",
    "no-responses-yet": "wahl.csv has a header but no rows",
    "headerless-ranks-and-capacities": "pupils.csv .* no header",
}
# The cases that have tests of their own.
ELSEWHERE = {
    "department-workbook",
    "reason-after-each-choice",
    "unlisted-is-last-resort",
    "conflict-column-passed-over",
    "bare-rank-matrix-with-ties",
}


def files(case):
    return sorted((CASES / case).iterdir())


def written(instance, both_sides=False):
    """The instance's lists on one line, in the form of the expected values above."""

    def dotted(name):
        return name.replace(" ", ".")

    def line(agent):
        capacity = instance.lists.capacity[agent]
        name = dotted(instance.names[agent])
        words = [f"{name}:" if capacity == 1 else f"{name} {capacity}:"]
        for tie in instance.ties(agent):
            names = " ".join(map(dotted, tie))
            words.append(f"({names})" if len(tie) > 1 else names)
        return " ".join(words)

    left_count = len(instance.left)
    sides = [range(left_count)]
    if both_sides:
        sides.append(range(left_count, len(instance.names)))
    return " || ".join(" | ".join(map(line, side)) for side in sides)


def answering(sources, *labels):
    """Read the sources, and for each label in turn press the first answer that begins with it.

    Returns the instance, the options that the answers made, and the last attempt.
    """
    options = ReadOptions()
    outcome = attempt(open_sources(sources, options), options)
    for label in labels:
        questions = outcome.faults or outcome.found.warnings
        answers = [answer for question in questions for answer in getattr(question, "answers", ())]
        change = next(answer.change for answer in answers if answer.label.startswith(label))
        options = options.changed(change, outcome.tables)
        outcome = attempt(open_sources(sources, options), options)
    assert not outcome.faults
    return outcome.found, options, outcome


def sources(case):
    return [Source(path.read_bytes(), path.name) for path in files(case)]


def test_every_case_is_tested():
    assert {path.name for path in CASES.iterdir()} == {*AT_ONCE, *ASKED, *REFUSED, *ELSEWHERE}


@pytest.mark.parametrize("case", AT_ONCE)
def test_read_with_no_option(case):
    assert written(load(*files(case)), "||" in AT_ONCE[case]) == AT_ONCE[case]


@pytest.mark.parametrize("case", ASKED)
def test_read_after_a_question(case):
    labels, expected = ASKED[case]
    assert written(answering(sources(case), *labels)[0], "||" in expected) == expected
    if labels:
        with pytest.raises(InstanceError):
            load(*files(case))


@pytest.mark.parametrize("case", REFUSED)
def test_what_is_not_modelled_is_named(case):
    with pytest.raises(InstanceError, match=REFUSED[case]):
        load(*files(case))


@pytest.mark.parametrize("case", ["text-bare-matrices", "headerless-grid-loses-first-row"])
def test_saying_that_the_numbers_are_an_order_changes_nothing(case):
    assert load(*files(case), values="order") == load(*files(case))


def test_reasons_between_the_choices_are_not_choices():
    instance = load(*files("reason-after-each-choice")[::-1])
    assert (
        written(instance, both_sides=True)
        == "Ana: Dee Eli | Bo: Eli Dee | Cy: Fay | Gus: Fay || Dee: Bo Ana | Eli: Ana Bo | Fay: Cy Gus"
    )


def test_the_unlisted_can_be_a_last_resort():
    instance, *_ = answering(sources("unlisted-is-last-resort")[::-1], "Everyone takes anyone")
    assert written(instance, both_sides=True) == "Ana: Dee Eli | Bo: Eli Dee || Dee: Bo Ana | Eli: Bo Ana"
    assert instance == load(*files("unlisted-is-last-resort")[::-1], last_resort="both")
    assert solve(instance).pairs == [("Ana", "Dee"), ("Bo", "Eli")]


def test_minimums_and_supervisors_become_rules():
    assert load(*files("minimum-size")).rules_by_name() == {"minimums": {"Oak": 1, "Elm": 1}}
    assert load(*files("supervisor-cap")).to_dict()["supervisors"] == {
        "Dee": {"capacity": 1, "places": ["Oak", "Elm"]},
        "Eli": {"capacity": 1, "places": ["Yew"]},
    }


def test_no_first_choice_is_wasted():
    pairs = solve(load(*files("first-choices-wasted")), "best").pairs
    assert pairs == [("Ana", "Oak"), ("Bo", "Elm"), ("Cy", "Ash"), ("Di", "Yew")]


def test_the_departments_workbook():
    instance, *_ = answering(sources("department-workbook"), "Keep the last", "Yes: 'Coral Reefs'")
    with_first_answer, *_ = answering(sources("department-workbook"), "Keep the first", "Yes: 'Coral Reefs'")
    assert solve(with_first_answer, "best").metrics.first_choices == 14
    assert (instance.outline(), instance.places) == ("25 students, 10 projects, 93 acceptable pairs", 27)
    assert instance.ties(instance.left.index("Zoe Adams")) == []
    assert (instance.carried[0]["Email"][0], instance.carried[1]["Supervisor"][0]) == (
        "maria.garcia@example.org",
        "Dr Patel",
    )
    best, kindest = (solve(instance, "best", goal=goal) for goal in ("ranks", "worst-off"))
    assert best.size == kindest.size == 24 and best.metrics.first_choices == 15
    assert (instance.lists.rank[kindest.matching] > 3).sum() == 1


def test_what_else_the_cases_must_give():
    assert load(*files("two-row-header-loses-capacities")).capacities == {"Oak": 2, "Elm": 3, "Yew": 4}
    assert load(*files("conflict-column-passed-over")).to_dict()["barred"] == [["1", "ana@example.org"]]
    assert written(load(*files("bare-rank-matrix-with-ties"), values="ranks")).startswith("1: 3 1 2 4 | 2: 1 (2 3)")
    assert "supervisor 2 has a minimum of 1" in load(*files("lecturer-minimum-dropped")).warnings[0]
    assert "row 4 is a preview" in " ".join(load(*files("qualtrics-preview-row")).warnings)
    labs = load(*files("letter-grid-with-min-max"), scale=["y", "m"]).to_dict()
    assert [*labs["capacities"].values(), *labs["minimums"].values()] == [4, 4, 3, 3, 3, 3, 2, 2]
    leaders = answering(sources("leaders-not-on-the-form"), "These pairs are fixed")[0]
    assert leaders.right == ("Oak", "Elm", "Yew") and ["Gus Lane", "Oak"] in leaders.to_dict()["fixed"]
    assert written(answering(sources("preflib-categories"), "Yes")[0]) == "1: (Oak Elm) Yew | 2: Ash | 3: (Elm Yew)"
