"""Python's part in a moment: links that name one, and replays that open at one."""

import json
import re
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from tbls_core import generate, solve
from tbls_core.files.samples import load_sample
from tbls_core.model.errors import InputError
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.result import Stop
from tbls_core.runs.settings import Settings
from tbls_core.solver import start
from tbls_ui.player.replay import replay_html
from tbls_ui.shell import page
from tests.ui.shell.test_keeping import address
from tests.ui.test_pages import by_link, instance_of, press

SAVED = (Path(__file__).parents[2] / "saved" / "link-v2.txt").read_text(encoding="utf-8").strip()
SUMMED = generate(14, p1=0.8, seed=3)


def sent_to_the_player(app):
    sent = (json.loads(each.proto.json) for each in app.get("bidi_component") if each.proto.json)
    return next(data for data in sent if data.get("kind") == "player")


def test_the_saved_link_of_version_2_opens_whole_and_stays_in_the_address():
    app = by_link(SAVED, page.SEARCH)
    player, runs = sent_to_the_player(app), app.session_state["visit"].search.runs
    assert not app.error and instance_of(app) == load_sample("lottery")
    assert (runs["main"].iteration, runs["main"].ending, runs["main"].moves) == (
        6,
        Stop.CANCELLED,
        (HandMove(2, (24,)),),
    )
    assert player["overlay"]["label"].startswith("TBLS-E, seed 3")
    assert dict(parse_qsl(f"{address(app)}&{player['start']['query']}")) == dict(parse_qsl(SAVED))


def test_a_link_to_a_cancelled_search_stops_where_that_did_and_can_be_continued():
    run = "n=14&p1=0.8&p2=0.5&ties=short&instance_seed=3&algorithm=tbls-plus&iterations=9000"
    app = by_link(f"{run}&cancelled=2501&overlay_algorithm=tbls&overlay_cancelled=7&v=2", page.SEARCH)
    runs = app.session_state["visit"].search.runs
    assert (runs["main"].iteration, runs["second"].iteration) == (2501, 7)
    assert "after 2,501 iterations because it was cancelled" in sent_to_the_player(app)["ending"]
    assert address(app) == f"{run}&cancelled=2501&overlay_algorithm=tbls&overlay_cancelled=7&v=2"
    press(app, "Continue the search")
    assert runs["main"].iteration == 9000 and "&cancelled" not in address(app)
    app.number_input(key="second.seed").set_value(5).run()
    assert runs["second"].iteration > 7 and address(app) == f"{run}&overlay_algorithm=tbls&overlay_seed=5&v=2"


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("v=3", "update tbls"),
        ("v=x", "“v”"),
        ("follow=20", "“follow”"),
        ("built=1-48", "“built”"),
        ("zoom=a-b", "“zoom”"),
        ("opened=1.5", "“opened”"),
        ("cancelled=-1", "“cancelled”"),
        ("overlay_seed=x", "The seed"),
        ("overlay_algorithm=mcs", "cannot be the second run"),
    ],
)
def test_a_damaged_moment_says_so_and_changes_nothing(query, message, table_1):
    app = by_link(f"sample=lottery&{query}", page.SEARCH)
    assert message in app.error[0].value.replace("\\", "") and instance_of(app) == table_1


def replay_in(html):
    (replay,) = json.loads(re.search(r'<script id="runs" type="application/json">(.*?)</script>', html)[1])
    return replay


def test_a_replay_opens_at_the_iteration_asked_for_and_holds_its_moves_by_hand():
    run = start(SUMMED, Settings("tbls-plus", iterations=4000), (HandMove(2501, (0,)),))
    run.finish()
    early, late = (replay_in(replay_html(run.result(), at=at)) for at in (300, 1234))
    assert (early["moment"], late["moment"]) == ("at=300", "moment=1234")
    assert 1234 in late["logs"][0]["holds"] and not early["logs"][0]["holds"]
    assert all(any(2501 in log["holds"] for log in replay["logs"]) for replay in (early, late))


@pytest.mark.parametrize(
    ("algorithm", "at", "message"),
    [
        ("tbls", 3, "iteration to open at must be a whole number from 0 to 2, not 3"),
        ("tbls", -1, "from 0 to 2, not -1"),
        ("best", 99, "improvement to open at"),
    ],
)
def test_a_replay_refuses_an_iteration_that_the_run_does_not_have(table_1, algorithm, at, message):
    with pytest.raises(InputError, match=message):
        replay_html(solve(table_1, algorithm), at=at)


def test_the_command_opens_a_replay_at_an_iteration(tbls):
    status, html, _ = tbls("replay sample:table-1 --at 2")
    assert status == 0 and "at=2" in replay_in(html)["moment"].split("&")
    status, _, error = tbls("replay sample:table-1 --at 9")
    assert status == 2 and "9" in error
