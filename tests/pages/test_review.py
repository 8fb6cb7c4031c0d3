"""An upload's way from its questions to its confirmation, under AppTest."""

import gc
import json
import weakref

import pytest

from core.export.records import records_csv
from core.sources.folder import VARIABLE
from tests.support.data import FAULTS, FILES, INPUTS, opened
from tests.support.pages import confirm, run, send, start, widget, words

pytestmark = pytest.mark.slow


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


def fill(app, label, value):
    """Put a column, or a list of them, in a slot of the form."""
    return run(widget(app.multiselect if isinstance(value, list) else app.selectbox, label).set_value(value))


def test_a_slot_can_be_changed_and_the_change_undone():
    app = fill(upload(INPUTS / "tags_lost.csv"), "What it says", "tags_left")
    assert "36 animals came back with no tag" in words(app)
    assert widget(app.button, "Yes, show the estimate").disabled
    assert "Both tags: 36" in words(press(app, "Undo"))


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
    rows = (
        b"Released,Recaptured,Tag present,Tags left\n2020-01-01,2020-01-08,y,2\n2020-01-01,2020-01-15,n,1\n"
    )
    app = fill(
        fill(send(start("start"), "f.csv", rows), "A count", ["Tag present"]), "What it says", "kept_a"
    )
    app = fill(press(app, "A permanent mark"), "A count", ["Tags left"])
    app = fill(app, "What it says", "tags_left")
    assert "Your answer on “second mark” is not used" in words(app)
    assert "caught after 7 days" in words(app)


def test_a_unit_goes_with_its_column():
    app = send(start("start"), "f.csv", b"Time,Months out,Tags left\n1,3,2\n2,6,1\n")
    app = press(fill(app, "Or time at liberty", ["Time"]), "Weeks")
    assert "caught after 7 days" in words(app)
    assert "caught after 91" in words(fill(app, "Or time at liberty", ["Months out"]))


def test_a_bad_file_leaves_the_form_that_was_being_filled_in():
    app = send(described(), "scan.pdf", b"%PDF-1.7")
    assert "“scan.pdf” was not loaded" in words(app) and "Both tags: 2 · One tag of two: 2" in words(app)
    assert "Describe your file" not in " ".join(heading.value for heading in press(app, "Cancel").subheader)


def test_doubts_stand_together_beside_the_totals():
    files = [(p.name, p.read_bytes(), "text/csv") for p in sorted((FAULTS / "form").glob("four_causes*"))]
    app = run(start("start").file_uploader[0].set_value(files))
    assert len(app.warning) == 4 and "As read so far: 9 with both tags and 2 with one" in words(app)
    assert len(press(app, "The reading is right").warning) == 3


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


# Four animals in a log whose headers say nothing. Two kept both tags, for 30 and 60 days, and two lost one.
MUTE = b"""p,q,r,s,t,u
K1,2020,3,20,101,102
K2,2020,3,20,103,104
K3,2020,3,21,105,106
K4,2020,3,21,107,108
K1,2020,4,19,101,102
K2,2020,5,19,103,104
K3,2020,3,31,105,
K4,2020,4,10,,108
"""


def described():
    app = fill(send(start("start"), "mute.csv", MUTE), "A row is", "log")
    app = fill(fill(app, "Its id", "p"), "Numbers found", ["t", "u"])
    return fill(app, "Date", ["s", "q", "r"])


def test_a_file_whose_headers_say_nothing_can_be_described():
    app = described()
    assert "Both tags: 2 · One tag of two: 2" in words(app)
    assert "released 20 March 2020 (row 2) with tags 101 and 102; caught after 30 days" in words(app)
    assert widget(app.multiselect, "Date").value == ["q", "r", "s"]


def test_every_slot_offers_every_column_and_says_why_it_holds_what_it_does():
    app = upload(INPUTS / "per_fish.csv")
    headers = (INPUTS / "per_fish.csv").read_text().splitlines()[0].split(",")
    for label in ("Release date", "Recapture date", "Numbers put on", "Numbers found", "A count"):
        assert widget(app.multiselect, label).options == headers
    assert "The header says so" in widget(app.multiselect, "Release date").help
    assert "Your choice" in widget(described().selectbox, "Its id").help


def test_every_loss_is_listed_with_its_two_rows():
    losses = next(frame.value for frame in described().dataframe if "Row before" in frame.value)
    assert losses.to_numpy().tolist() == [
        ["K3", "4", "105 + 106", "8", "105", 10],
        ["K4", "5", "107 + 108", "9", "108", 20],
    ]


def test_the_description_holds_when_the_mended_file_comes_again():
    app = send(described(), "mute.csv", MUTE.replace(b"105,\n", b"105,106\n"))
    assert "Both tags: 3 · One tag of two: 1" in words(app)


def test_a_later_upload_with_the_same_columns_is_offered_the_last_mapping():
    app = run(confirm(described()).switch_page("pages/start.py"))
    app = send(app, "next.csv", MUTE.replace(b"2020", b"2021"))
    assert "Both tags" not in words(app)
    assert "released 20 March 2021" in words(press(app, "Describe it as you did “mute.csv”"))


MAPPING = FILES / "mapping_1" / "log.mapping.json"


def test_a_mapping_can_come_with_its_file_or_after_it():
    data, mapping = (
        (("log.csv", MAPPING.with_name("log.csv").read_bytes(), "text/csv")),
        ("m.json", MAPPING.read_bytes(), "text/csv"),
    )
    together = run(start("start").file_uploader[0].set_value([data, mapping]))
    after = run(
        widget(send(start("start"), *data[:2]).file_uploader, "Use a saved mapping").set_value([mapping])
    )
    for app in (together, after):
        assert "Both tags: 2 · One tag of two: 2" in words(app)


def test_a_mapping_with_no_file_or_a_damaged_one_says_what_to_do():
    assert "together with the file" in words(send(start("start"), "m.json", MAPPING.read_bytes()))
    app = run(widget(described().file_uploader, "Use a saved").set_value([("m.json", b"{}", "text/csv")]))
    assert "is not a mapping" in words(app) and "Both tags: 2" in words(app)


@pytest.mark.parametrize("name", ["log.mapping.json", "log.csv.mapping.json", "log.json"])
def test_a_mapping_beside_a_teams_file_applies_to_it(name, tmp_path, monkeypatch):
    (tmp_path / "log.csv").write_bytes(MAPPING.with_name("log.csv").read_bytes())
    monkeypatch.setenv(VARIABLE, str(tmp_path))
    assert "save its mapping beside it" in words(start("start", "v=1&data=team:log.csv"))
    (tmp_path / name).write_text(json.dumps(json.loads(MAPPING.read_bytes())))
    app = start("start", "v=1&data=team:log.csv")
    assert "4 returns used" in words(app) and "Every loss" not in words(app)
    assert [option for option in widget(app.selectbox, "Data").options if "Team" in option] == [
        "Team: log.csv"
    ]


def test_records_outlast_an_edit_of_the_form():
    data = opened(INPUTS / "sightings_log.csv", sightings="all", known="PIT tagged")
    app = send(start("start"), "records.csv", records_csv(data).encode())
    app = run(widget(app.multiselect, "Columns to keep").set_value(["release year"]))
    assert "203 animals followed through 780 checks" in words(app)
