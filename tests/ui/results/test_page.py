import io
from html.parser import HTMLParser

import numpy as np
import pytest
from openpyxl import load_workbook

from tbls_core import Instance, solve
from tbls_core.files.matchings import read_matching
from tbls_core.files.samples import load_sample
from tbls_ui.results.files import report_html, result_workbook
from tbls_ui.results.wording import Yardstick, against_a_lottery, favoured
from tests.ui.test_pages import by_link, metrics, press

NAMES = ["=1+1", "+a", "-b", "@c", "</td><script>x</script>"]
AWKWARD = Instance.from_dict(
    {
        "title": NAMES[4],
        "sides": ["=xs", "<b>ys"],
        "left": {name: [NAMES[0]] for name in NAMES},
        "capacities": {NAMES[0]: 4},
    }
)


def tab(query, name):
    app = by_link(query)
    app.session_state["part"] = name
    return rerun(app, name)


def rerun(app, name):
    app.session_state["part"] = name
    assert not app.run().exception
    return app


@pytest.mark.parametrize(
    ("sizes", "words"),
    [
        ([2, 3], "1.5 more than a lottery would on average: 2 lotteries placed from 2 to 3."),
        ([4, 4], "as many as a lottery would on average: 2 lotteries placed 4 every time."),
        ([5, 7], "2 fewer than"),
    ],
)
def test_the_comparison_with_a_lottery(table_1, sizes, words):
    assert words in against_a_lottery(solve(table_1), np.array(sizes))


def test_the_side_favoured(table_1):
    assert favoured(solve(table_1)) == (
        "On average the men have choice 1.5 and the women choice 1.2, so this matching favours the women."
    )


def test_the_workbook_keeps_names_as_text_and_can_be_checked_again():
    result = solve(AWKWARD)
    content = result_workbook(result, Yardstick(np.array([4])))
    book = load_workbook(io.BytesIO(content))
    assert [cell.value for cell in book["Matching"]["A"]][1:] == NAMES
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert ("Seed", "0") in book["Settings"].values
    assert read_matching(content, AWKWARD) == result.pairs


def test_the_report_needs_nothing_else_and_keeps_names_as_text():
    tags, texts = set(), []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.update([tag, *dict(attributes)])
    parser.handle_data = texts.append
    parser.feed(report_html(solve(AWKWARD, seed=41), Yardstick(np.array([4]))))
    assert not tags & {"script", "b", "link", "img", "src", "href"}
    assert set(NAMES) <= set(texts) and texts[texts.index("Seed") + 1] == "41"
    assert f"{NAMES[4]}: 4 of 5 =xs placed, all at a first choice" in texts


def test_one_button_finds_and_proves_the_largest():
    app = by_link("sample=lottery&algorithm=gs")
    assert "6 of 10 men placed" in app.success[0].value and "More can be placed" in app.success[0].value
    press(app, "Look for the largest")
    assert "10 of 10 men placed" in app.success[0].value and "proven" in app.success[0].value


def test_asking_why():
    app = tab("sample=table-1&algorithm=gs", "Ask why")
    assert app.dataframe[0].value.to_numpy().tolist() == [["w1", "Prefers another", "w1 has m1, ranked above m3."]]
    app.main.selectbox[0].set_value(3)
    assert rerun(app, "Ask why").dataframe[0].value["Why not"].tolist() == ["Lost on a tie"]


def test_against_another_run():
    app = tab("sample=table-1", "Against another run")
    assert metrics(app) == {
        "Now placed": "2",
        "Better choice": "0",
        "Equally good": "1",
        "Worse choice": "1",
        "No longer placed": "0",
    }


def test_what_if_leaves_the_instance_alone():
    app = tab("sample=table-1&algorithm=tbls-e", "What if")
    app.multiselect[0].set_value([5])
    app.multiselect[1].set_value([2])
    assert any("**3 of 3** would be placed" in text.value for text in rerun(app, "What if").markdown)
    assert app.session_state["visit"].instance == load_sample("table-1")
    app.multiselect[1].set_value([0, 1, 2, 3])
    assert "There are no men" in rerun(app, "What if").error[0].value
