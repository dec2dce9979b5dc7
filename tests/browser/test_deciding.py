"""An organiser's steps in combination, on 40 students."""

from playwright.sync_api import expect

from tests.browser.organiser import (
    allocate_the_department,
    allocation,
    announce,
    at,
    click,
    decisions,
    give,
    headline,
    make_the_change,
    move_by_hand,
    offer_the_empty_seats,
    sees,
    set_seats,
    switch,
    tab,
    take_the_goal,
    type_in,
    withdraw,
)
from tests.organising import department


def test_with_move_nobody_a_second_announcement_a_goal_and_a_newer_export_move_nobody(app):
    first = allocate_the_department(app)
    announce(app)
    set_seats(app, "Robots", 9)
    make_the_change(app)
    second = allocation(app)
    assert at(second, "Robots") != at(first, "Robots")
    announce(app)
    switch(app, "Move nobody")
    expect(headline(app)).to_contain_text("Move nobody is on")
    assert allocation(app) == second

    take_the_goal(app, "Best for the worst off")
    assert allocation(app) == second

    tab(app, "Changes and what if")
    type_in(app, "Add a student, or change a list", "Nina Late")
    type_in(app, "Their choices, best first", "Ledgers")
    make_the_change(app)
    rows = department.responses()
    rows[0][0] = "Anna Abbot"
    rows += [[f"Rival {number}", f"rival{number}@example.org", "Ledgers", "", ""] for number in range(4)]
    give(app, department.export(rows, "Project choices 25 Oct.csv"))
    sees(app, "Replaced Form responses.csv with Project choices 25 Oct.csv")
    make_the_change(app)
    last = allocation(app)
    second["Anna Abbot"] = second.pop("Ana Abbot")
    assert last["Nina Late"] == "Ledgers" and all(last[name] == place for name, place in second.items() if place)
    expect(headline(app)).to_contain_text("nobody has moved")

    click(app, "Undo")
    expect(app.page.get_by_text("Or upload a newer export")).to_be_visible()
    assert "Ana Abbot" in allocation(app)
    click(app, "Redo")
    assert allocation(app) == last


def test_offers_and_moves_by_hand_stay_and_a_conflict_with_one_is_asked_about(app):
    first = allocate_the_department(app)
    (mover, *_), (dropped, leaver, *_) = at(first, "Compilers"), at(first, "Reefs")
    announce(app)
    offer_the_empty_seats(app)
    expect(headline(app)).to_contain_text("40 of 40 students placed")
    move_by_hand(app, mover, "Robots")
    move_by_hand(app, dropped, "No place")
    announce(app)
    told = allocation(app)
    manual = [mover, dropped, *at(first, "")]
    withdraw(app, leaver)
    now = allocation(app)
    assert [now[name] for name in manual] == [told[name] for name in manual] and leaver not in now

    set_seats(app, "Robots", 0)
    sees(app, f"{mover} was moved by hand to Robots, but Robots would be closed")
    expect(app.button("Make this change")).to_be_disabled()
    switch(app, "Take it back")
    make_the_change(app)
    assert not at(allocation(app), "Robots")
    assert decisions(app)[-1] == f"Closed Robots. Took back the placing of {mover} in Robots."


def test_undo_takes_back_the_goal_and_leaves_the_bar(app):
    first = allocate_the_department(app)
    barred = at(first, "Robots")[0]
    tab(app, "Rules")
    switch(app, "Bar a pair")
    type_in(app, "Student", barred)
    type_in(app, "Project", "Robots")
    click(app, "Add the rule")
    with_the_bar, listed = allocation(app), decisions(app)
    take_the_goal(app, "Best for the worst off")
    assert decisions(app)[-1].startswith("Chose the goal")
    click(app, "Undo")
    assert allocation(app) == with_the_bar and decisions(app) == listed
    tab(app, "Rules")
    sees(app, f"{barred} is barred from Robots")

    set_seats(app, "Reefs", 2)
    make_the_change(app)
    set_seats(app, "Reefs", 0)
    make_the_change(app)
    tab(app, "Rules")
    app.button("Remove").last.click()
    assert len(at(allocation(app), "Reefs")) == 2

    switch(app, "Hide names")
    hidden = allocation(app)
    assert not {*hidden, *hidden.values()} & {*first, *department.PROJECTS}


def test_the_files_are_a_list_that_outlasts_leaving_the_page(app):
    rows = department.responses()
    rows[0][2] = "Robotz"
    app.open("Instance").tab("Upload")
    give(app, department.export(rows[:20]))
    app.go("Home")
    app.go("Instance")
    give(app, department.projects())
    give(app, department.export(rows[20:]))
    click(app, "Yes: 'Robots'")
    sees(app, "40 students, 8 projects, 40 places")
    listed = app.page.locator(".st-key-files")
    expect(listed.get_by_role("button", name="Remove")).to_have_count(3)

    listed.get_by_role("button", name="Replace").nth(1).click()
    give(app, department.projects("Seats.csv", Robots=9), box=app.page.get_by_test_id("stPopoverBody"))
    sees(app, "40 students, 8 projects, 44 places")
    listed.get_by_role("button", name="Remove").last.click()
    sees(app, "20 students, 8 projects, 44 places")
    click(app, "Undo")
    sees(app, "40 students, 8 projects, 44 places")


def test_a_newer_exports_questions_are_asked_where_it_was_uploaded(app):
    allocate_the_department(app)
    announce(app)
    set_seats(app, "Robots", 7)
    make_the_change(app)
    rows = department.responses()
    rows[0][2] = "Robotz"
    give(app, department.export(rows, "Newer.csv"), department.projects("Rooms.csv", Robots=6))
    click(app, "Yes: 'Robots'")
    sees(app, "You gave Robots 7 seats. The files give it 6 seats.")
    expect(app.heading).to_contain_text("Results")
    switch(app, "Follow the files")
    make_the_change(app)
    assert len(at(allocation(app), "Robots")) == 6
