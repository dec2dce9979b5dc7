import re

import numpy as np
import pytest

from tbls_core import Instance, solve
from tbls_core.decisions.kinds import SetCapacity
from tbls_core.files.samples import load_sample
from tbls_ui.results.headline import against_a_lottery, favoured
from tests.ui.test_pages import by_link, press

CHANGES = "Changes and what if"


def tab(query, name):
    app = by_link(query)
    app.session_state["part"] = name
    return rerun(app, name)


def rerun(app, name):
    app.session_state["part"] = name
    assert not app.run().exception
    return app


def rows_of(app):
    """Of the first table whose cells wrap."""
    table = next(each.proto.body for each in app.get("html") if "tb-table" in each.proto.body[:30])
    return [re.findall("<td>(.*?)</td>", row) for row in table.split("<tr>")[2:]]


def said(app):
    return " ".join(
        each.value for kind in (app.success, app.warning, app.error, app.markdown) for each in kind
    ).replace("\\", "")


def until(app, name, words):
    assert words in said(rerun(app, name))
    return app


def choose(app, name, label, value):
    widgets = (*app.main.selectbox, *app.main.multiselect, *app.main.number_input, *app.main.radio, *app.toggle)
    next(each for each in widgets if each.label.replace("\\", "").startswith(label)).set_value(value)
    return rerun(app, name)


def click(app, name, label):
    next(each for each in app.button if each.label.replace("\\", "").startswith(label)).click()
    return rerun(app, name)


@pytest.mark.parametrize(
    ("sizes", "words"),
    [
        ([2, 3], "about 2 more than a lottery would on average: 2 lotteries placed from 2 to 3."),
        ([4, 4], "as many as a lottery would on average: 2 lotteries placed 4 every time."),
        ([5, 7], "2 fewer than"),
    ],
)
def test_the_comparison_with_a_lottery(table_1, sizes, words):
    assert words in against_a_lottery(solve(table_1).size, np.array(sizes))


def test_the_side_favoured(table_1):
    assert favoured(solve(table_1)) == (
        "On average the men have choice 1.5 and the women choice 1.2, so this matching favours the women."
    )


def test_one_button_finds_and_proves_the_largest():
    app = by_link("sample=lottery&algorithm=gs")
    assert "6 of 10 men placed" in app.success[0].value and "More can be placed" in app.success[0].value
    press(app, "Look for the largest")
    assert "10 of 10 men placed" in app.success[0].value and "proven" in app.success[0].value


def test_asking_why():
    app = tab("sample=table-1&algorithm=gs", "Ask why")
    assert rows_of(app) == [["w1", "Prefers another", "w1 has m1, ranked above m3."]]
    assert [row[1] for row in rows_of(choose(app, "Ask why", "Ask about", 3))] == ["Lost on a tie"]


def test_the_goals_stand_side_by_side_and_one_click_takes_one():
    lists = {"Ana": ["Oak", "Elm"], "Bo": ["Elm", "Ash"], "Cy": ["Oak", "Fir", "Yew", "Ash"]}
    instance = Instance.from_dict({"left": lists, "capacities": {"Fir": 0, "Yew": 0}})
    app = tab("sample=projects", "Goals")
    app.session_state["visit"].choose(instance)
    assert "**Best average choice**  \n**Best for the worst off**" in said(until(app, "Goals", "A lottery"))
    firsts = solve(instance, "best", goal="first-choices")
    assert firsts.pairs != solve(instance, "best").pairs
    assert f"**{firsts.metrics.first_choices}** at a first choice" in said(app)
    choose(app, "Goals", "Who would differ", "Best average choice")
    assert len(rows_of(app)) == len({u for u, _ in {*solve(instance).pairs} ^ {*solve(instance, "best").pairs}}) == 3
    app.button(key="take.Most first choices").click()
    visit = until(app, "Goals", "proven best").session_state["visit"]
    assert (
        visit.history.allocation.pairs == firsts.pairs and app.selectbox(key="settings.goal").value == "first-choices"
    )


def test_against_another_run():
    app = until(tab("sample=table-1", "Goals"), "Goals", "A lottery")
    choose(app, "Goals", "Who would differ", "Another run")
    assert "No longer placed: **2** · Equally good: **1** · Better choice: **1**" in said(app)


def test_what_if_leaves_the_instance_alone_until_it_is_told():
    app = choose(tab("sample=table-1&algorithm=tbls-e", CHANGES), CHANGES, "Change the capacity", ["w2"])
    until(choose(app, CHANGES, "Withdraw", ["m3"]), CHANGES, "**3 of 3** would be placed")
    assert app.session_state["visit"].instance == load_sample("table-1")
    assert "There are no men" in said(choose(app, CHANGES, "Withdraw", ["m1", "m2", "m3", "m4"]))
    until(choose(app, CHANGES, "Withdraw", ["m3"]), CHANGES, "would be placed")
    assert "3 of 3 men placed" in said(click(app, CHANGES, "Make this change"))
    assert "4 of 4 men placed" in said(until(click(app, CHANGES, "Undo"), CHANGES, "men placed"))


def test_rules_are_added_refused_when_they_contradict_and_removed():
    app = tab("sample=projects&algorithm=best", "Rules")

    def add(kind, *choices):
        choose(app, "Rules", "Add a rule", kind)
        for label, value in choices:
            choose(app, "Rules", label, value)
        return click(app, "Rules", "Add the rule")

    add("Fix a pair", ("Student", "Ada"), ("Project", "Wind tunnel"))
    assert re.search(
        r"Ada is fixed to Wind tunnel.\*\* It stands between Ada(,| and) ", said(until(app, "Rules", "is fixed"))
    )
    add("Bar a pair", ("Student", "Ada"), ("Project", "Wind tunnel"))
    assert "'Ada' is both fixed to 'Wind tunnel' and barred from it" in said(app)
    click(app, "Rules", "Remove")
    assert app.session_state["visit"].instance == load_sample("projects")
    add("Set a minimum", ("Project", "Compilers"), ("Should have", 3))
    assert "Under the minimum" not in said(until(app, "Rules", "It has 3")), "it can be met at no cost"
    add("Set a minimum", ("Project", "Water filters"), ("Should have", 3))
    click(until(app, "Rules", "Under the minimum"), "Rules", "Close ")
    assert " is closed" in said(app) and "Under the minimum" not in said(app)


def test_one_more_seat_is_offered_where_it_helps():
    app = until(tab("sample=residents&algorithm=best", "Goals"), "Goals", "A lottery")
    visit = app.session_state["visit"]
    visit.work.go_on_with(visit.history.decide(SetCapacity(visit.instance.right[0], 1)))
    until(app, "Goals", "A lottery")
    before = visit.history.allocation.size
    click(app, "Goals", "Find where one more seat")
    assert f"places {before + 1}, against {before} now" in said(app)
    until(click(app, "Goals", "Add it"), "Goals", f"{before + 1} of ")


def test_hidden_names_are_nowhere_on_the_page():
    app = choose(tab("sample=supervisors&algorithm=best", "Who got what"), "Who got what", "Hide names", True)
    assert [each.label for each in app.tabs] == ["Who got what", "Ask why", "Groups", "Luck", "Goals"]
    for name in ("Who got what", "Ask why", "Goals"):
        until(app, name, "placed")
        shown = said(app) + "".join(
            str(each.proto) for kind in ("html", "dataframe", "selectbox", "bidi_component") for each in app.get(kind)
        )
        assert ("Student" in shown or name == "Goals") and not any(
            re.search(f"{person}(?![a-z])", shown) for person in load_sample("supervisors").left
        )
