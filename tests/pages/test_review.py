"""An upload's way from its questions to its confirmation, under AppTest."""

import gc
import weakref

from tests.support.data import FAULTS, INPUTS
from tests.support.pages import confirm, run, send, start, widget, words


def upload(path, page="start"):
    return send(start(page), path.name, path.read_bytes())


def press(app, label):
    return run(widget(app.button, label).click())


def test_no_page_shows_an_estimate_before_the_reading_is_confirmed():
    app = upload(INPUTS / "per_fish.csv")
    assert "Row 4: released 28 July 2019 with tags 00005 and 00006; caught after 371 days" in words(app)
    assert "Both tags: 36 · One tag of two: 18" in words(app)
    assert not run(app.switch_page("pages/fit.py")).metric
    assert "rate L is 0.151" in words(confirm(app))


def test_confirming_on_start_opens_the_estimate():
    assert "rate L is 0.151" in words(confirm(upload(INPUTS / "per_fish.csv")))


def test_a_returns_table_needs_no_confirmation():
    assert send(start("fit"), "own.csv", b"days,both,one\n30,40,2\n300,20,9\n").metric


def test_a_role_can_be_changed_over_its_column_and_the_change_undone():
    app = upload(INPUTS / "tags_lost.csv")
    app = run(widget(app.selectbox, "Role of Tags lost").set_value("tags_left"))
    assert "36 fish came back with no tag" in words(app)
    assert "Both tags: 36" in words(press(app, "Undo my last answer"))


def test_the_audit_can_be_overruled_or_heeded():
    for answer, both in (("No: set them aside", 13), ("Yes: use them", 16)):
        app = press(upload(FAULTS / "values" / "days_9999.csv"), answer)
        assert f"Both tags: {both} " in words(app)


def test_recaptures_alone_offer_to_add_their_releases():
    app = upload(FAULTS / "roles" / "same_headers_recaptures.csv")
    while "no release date" not in words(app):
        app = press(app, "“dartref")
    releases = FAULTS / "roles" / "same_headers_releases.csv"
    adder = widget(app.file_uploader, "Or add the file of releases")
    assert "Both tags: 8 · One tag of two: 4" in words(
        run(adder.set_value([(releases.name, releases.read_bytes(), "text/csv")]))
    )


def test_an_answer_that_no_longer_applies_is_dropped_with_a_word():
    app = send(
        start("start"),
        "f.csv",
        b"Time,Released,Recaptured,Tags left\n1,2020-01-01,2020-01-08,2\n2,2020-01-01,2020-01-15,1\n",
    )
    app = press(run(widget(app.selectbox, "Role of Time").set_value("time")), "Weeks")
    app = run(widget(app.selectbox, "Role of Time").set_value("ignore"))
    assert "Your answer on “unit” is not used" in words(app)
    assert "caught after 7 days" in words(app)


def test_struck_rows_can_be_left_out_with_one_switch():
    app = upload(FAULTS / "workbooks" / "struck_rows.xlsx")
    assert "4 rows set aside" in words(run(widget(app.toggle, "Leave out").set_value(True)))


def test_an_upload_is_let_go_when_it_leaves_the_data_list():
    app, readers = start("start"), []
    for number in range(7):
        send(app, f"{number}.csv", f"Days at liberty,Tags left\n{number + 5},2\n90,1\n200,2\n".encode())
        readers.append(weakref.ref(app.session_state["visit"].attempt.reader))
        confirm(app)
    gc.collect()
    assert [reader() is not None for reader in readers] == [False, False, *[True] * 5]
