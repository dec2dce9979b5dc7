"""Laying a second run over the first, without a browser."""

import pytest

from tbls_core import solve
from tbls_core.files import WRITERS
from tbls_core.files.run_file import write_run
from tbls_core.files.samples import load_sample
from tbls_ui.shell import page
from tests.ui.compare.test_page import upload
from tests.ui.player.test_moments import sent_to_the_player as sent
from tests.ui.shell.test_keeping import address
from tests.ui.test_pages import by_link, press

LOTTERY = load_sample("lottery")
OVERLAID = "sample=lottery&overlay_algorithm=tbls&overlay_seed=1&v=2"


def test_the_same_seed_with_one_setting_changed():
    app = by_link(OVERLAID, page.SEARCH)
    assert sent(app)["overlay"]["comparison"]["firstMove"] == 0
    press(app, "Copy the first run's settings")
    assert sent(app)["overlay"]["comparison"]["firstMove"] is None
    app.number_input(key="second.disruption_probability").set_value(1.0).run()
    assert sent(app)["overlay"]["comparison"]["firstMove"] == 1
    app.selectbox(key="second.algorithm").set_value("best").run()
    assert "comparison" not in sent(app)["overlay"] and not app.exception


def test_a_run_file_takes_the_forms_place_until_it_is_removed_or_the_instance_changes():
    def idle(moment):
        return None

    app = by_link(OVERLAID, page.SEARCH)
    upload(app, "Or overlay a run file", {"r.json": write_run(solve(LOTTERY, iterations=5, choose=idle)).encode()})
    overlay = sent(app)["overlay"]
    assert overlay["label"].endswith("rule idle, from r.json") and overlay["comparison"]["firstMove"] == 1
    assert overlay["comparison"]["telling"]["rule"] == {"name": "idle", "until": 5}
    assert address(app) == "sample=lottery&unsaved=overlay"
    visit = app.session_state["visit"]
    assert visit.comparison.overlaid_on(load_sample("table-1")) is None
    press(app, "Remove it")
    assert sent(app)["overlay"]["label"] == "TBLS, seed 1"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (WRITERS["json"](LOTTERY), "is not a run file"),
        (b'{"format": "tbls-run", ', "cut short"),
        (write_run(solve(load_sample("table-1"))).encode(), "a run on another instance"),
    ],
    ids=["instance", "damaged", "other"],
)
def test_a_file_that_cannot_be_overlaid_changes_nothing(content, message):
    app = by_link(OVERLAID, page.SEARCH)
    upload(app, "Or overlay a run file", {"r.json": content})
    assert message in app.error[0].value and sent(app)["overlay"]["label"] == "TBLS, seed 1"
