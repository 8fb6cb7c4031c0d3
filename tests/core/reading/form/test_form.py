"""The form decides: a slot holds what was put in it, and the counts are those of the mapping on show."""

import os
import random
from dataclasses import replace

import pytest

from core.common import Refusal
from core.reading.answers import MARKS, Answers
from core.reading.convert.conversion import convert
from core.reading.convert.layouts import layouts_for
from core.reading.form import changes, choices, slots
from core.reading.mapping_file import from_json, to_json
from core.reading.questions import Misfit, Question
from core.reading.reader import Reader
from core.reading.summary.rows import every_row, losses
from tests.support import simulated as sim
from tests.support.answering import as_answers
from tests.support.data import FAULTS, INPUTS, as_files, summary, xlsx

PATHS = [INPUTS / name for name in ("per_fish.csv", "two_sheets.xlsx", "tank_trial.csv", "printed_table.csv")]
PATHS += sorted((FAULTS / "layouts").glob("*.[cdt]*"))
PATHS += [FAULTS / "values" / name for name in ("day_of_year.csv", "minus_one_is_yes.csv", "midnight.csv")]
FILES = {path.name: [path] for path in PATHS}
FILES |= {name: [FAULTS / name] for name in ("form/third_tag.csv", "seasons/wider_sheet.xlsx")}
FILES |= {"renamed_columns.xlsx": [FAULTS / "seasons" / "renamed_columns.xlsx"]}
FILES |= {name: sorted((FAULTS / "form").glob(f"{name}_*")) for name in ("found_1_and_2", "size_as_tag")}
FILES |= {
    writer.__name__: [
        list(zip(*([field.header, *field.cells] for field in table), strict=True))
        for table in writer(sim.simulate(random.Random(1), singles=True), "flags", "")
    ]
    for writer in (sim.tag_list, sim.tag_tables)
}
WALKS = int(os.environ.get("TAGSHED_EXAMPLES", 20)) // 6


def proposed(reader, answers):
    try:
        return reader.proposal(answers)
    except Refusal:
        return None


def on_show(proposal):
    """Each slot's columns, but for the labels of the recapture, which the cells can add to."""
    filled = {slot: slots.shown(proposal.tables[slot.table], slot) for slot in slots.slots(proposal)}
    return {slot: sorted(names) for slot, names in filled.items() if slot.roles != ("return_label",)}


def with_a_slot_edited(rng, reader, answers, proposal):
    before = on_show(proposal)
    slot = rng.choice(list(before))
    offered = slots.offered(proposal.tables[slot.table])
    names = rng.sample(offered, rng.randint(0, min(slot.most or 2, len(offered))))
    names = rng.choice([names, before[slot][1:], sorted({*before[slot], *names})[: slot.most]])
    answers = changes.with_columns(answers, proposal, slot, names, rng.choice([None, *changes.WAYS]))
    after = on_show(reader.proposal(answers))
    assert after.pop(slot) == sorted(names), (slot, answers)
    for other, held in after.items():  # a column that is taken from another slot leaves it
        moved = {*names} if other.table == slot.table else set()
        assert {*held} - moved == {*before[other]} - moved, (slot, other, answers)
    return answers


def changed(rng, reader, answers, problem):
    """After one more move of a user who clicks at random."""
    proposal, move, sheets = proposed(reader, answers), rng.random(), reader.sheets(answers)
    if isinstance(problem, Question) and rng.random() < 0.5:
        question = rng.choice([problem, *problem.others])
        return changes.with_answer(answers, proposal, rng.choice(question.choices).options)
    if sheets[1:] and (move < 0.25 or not proposal):
        name, mark = rng.choice(sheets).name, rng.choice([*MARKS])
        expected = changes.marks(answers, proposal) | {name: mark}
        answers = changes.with_sheet(answers, proposal, sheets, name, mark)
        proposal = proposed(reader, answers)
        assert changes.marks(answers, proposal) == expected
        read = (
            {sheet.name for table in proposal.tables for sheet in table.sheet.sources} if proposal else set()
        )
        assert read == {name for name, mark in expected.items() if mark != "unused"}
        return answers
    if not proposal:
        return Answers()
    if not proposal.layout or move < 0.35:
        return changes.with_layout(answers, proposal, rng.choice([*layouts_for(len(proposal.tables))]))
    if move < 0.5 and proposal.draft and (picks := choices.picks(proposal, answers)):
        pick = rng.choice(picks)
        after = replace(changes.fixed(answers, proposal), **{pick.field: rng.choice([*pick.options])})
        assert on_show(reader.proposal(after)) == on_show(proposal)
        return after
    return with_a_slot_edited(rng, reader, answers, proposal)


def outcome(reader, answers):
    try:
        return reader.read(answers), None
    except Refusal as why:
        return None, why


def check(reader, answers, reading):
    proposal, mapping = reader.proposal(answers), reading.mapping
    for slot, names in on_show(proposal).items():
        table = proposal.tables[slot.table]
        mapped = [
            table.sheet.column(n) for n, role in mapping.tables[slot.table].columns if role in slot.roles
        ]
        assert names == sorted({piece for column in mapped for piece in table.pieces(column)})
        assert slots.reason(table, slot)
    assert convert([table.sheet for table in proposal.tables], mapping).digest == reading.returns.digest
    assert len(every_row(reading.conversion)) >= len(losses(reading.conversion).head(1))
    saved = Answers(saved=from_json("saved.json", to_json(mapping).encode()))
    pinned = replace(as_answers(reading.pinned), saved=None if answers.form else answers.saved)
    # After a saved mapping, an edit may ask again what the file lacks.
    for again in (saved, pinned, *([] if answers.saved else [changes.fixed(answers, proposal)])):
        repeated, problem = outcome(reader, again)
        if not isinstance(problem, Misfit):  # the dashboard drops such an answer
            assert repeated, (str(problem), again.to_arguments())
            assert repeated.returns.digest == reading.returns.digest, (reading.mapping, repeated.mapping)
    return saved


@pytest.mark.parametrize("name", FILES)
@pytest.mark.slow
def test_random_edits_changes_of_sheets_and_undos(name):
    reader, rng = Reader(as_files(FILES[name])), random.Random(name)
    for walk in range(WALKS):
        answers, history = Answers(sightings="all" if walk % 2 else None), []
        for _ in range(8):
            reading, problem = outcome(reader, answers)
            if proposal := proposed(reader, answers):
                choices.codes(proposal, answers)
            state = proposal and on_show(proposal), reading and reading.returns.digest
            if history and history[-1][0] is answers:  # an Undo brings back the slots and the counts
                assert state == history.pop()[1]
            if reading and (saved := check(reader, answers, reading)) and rng.random() < 0.2:
                answers = saved
            elif history and rng.random() < 0.25:
                answers = history[-1][0]
            else:
                history.append((answers, state))
                answers = replace(changed(rng, reader, answers, problem))


def slot_called(proposal, label):
    return next(slot for slot in slots.slots(proposal) if slot.label.startswith(label))


def edited(reader, answers, label, names):
    proposal = reader.proposal(answers)
    return changes.with_columns(answers, proposal, slot_called(proposal, label), names)


def test_a_column_that_is_taken_out_is_not_replaced_or_asked_about():
    rows = [["Fish id", "Chip tag", "Radio tag", "Sonic tag", "Days at liberty", "Tags left"]]
    rows += [[f"F{n}", f"C{n}00", f"R{n}00", f"S{n}00" * (n > 4), 10 * n, 1 + (n > 4)] for n in range(1, 13)]
    reader = Reader(as_files([rows]))
    answers = Answers(column=(("Chip tag", "number_a"), ("Sonic tag", "number_b")))
    reading = reader.read(edited(reader, answers, "Numbers put on", []))
    assert (summary(reading.returns), reading.mapping.has("number_a", "number_b")) == ((8, 4, 780), False)


def test_an_edit_elsewhere_does_not_settle_a_doubt():
    reader = Reader(as_files([FAULTS / "roles" / "session_as_id.csv"]))
    answers = Answers(column=(("l_ear", "found_number"), ("r_ear", "found_number")))
    with pytest.raises(Question, match="tells the animals apart"):
        reader.read(changes.with_labels(answers, reader.proposal(answers), ["release year"]))


def test_a_column_that_an_interrupted_guess_never_reached_is_asked_about():
    rows = [
        ["Days at liberty", "Number of fish", "x", "y"],
        *([n, 1 + n % 2, 1 + (n % 4 == 1), n % 3] for n in range(1, 25)),
    ]
    reader = Reader(as_files([rows]))
    proposal = reader.proposal(answers := Answers(layout="fish"))
    answers = changes.with_columns(answers, proposal, slot_called(proposal, "A count"), ["x"], "tags_left")
    with pytest.raises(Question, match="Using “Number of fish”"):
        reader.read(answers)


def test_each_sheet_is_read_as_it_is_marked_with_its_own_headers():
    sheets = {"One": [["a", "b", "c"], *([100 + n, 200 + n, "2020-01-01"] for n in range(9))]}
    sheets["Two"] = [["d", "e", "f"], [100, 200, "2020-01-11"], [201, None, "2020-01-21"]]
    sheets["Three"] = [["when", "g", "h"], ["2020-01-31", 102, 202]]
    reader, answers = Reader(as_files([xlsx(sheets)])), Answers()
    for name, mark in (
        ("Three", "releases"),
        ("One", "releases"),
        ("Two", "recaptures"),
        ("Three", "recaptures"),
    ):
        answers = changes.with_sheet(answers, proposed(reader, answers), reader.sheets(answers), name, mark)
    for label, names in (
        ("Numbers put on", "ab"),
        ("Release date", "c"),
        ("Numbers found", "de"),
        ("Recapture date", "f"),
        ("Its id, in the rel", ""),
        ("Its id, in the rec", ""),
    ):
        answers = edited(reader, answers, label, list(names))
    with pytest.raises(Question, match="“Three” has no column “d”"):
        reader.read(answers)
    answers = changes.with_answer(
        answers, reader.proposal(answers), {"renamed": ["Three: d=g", "Three: e=h", "Three: f=when"]}
    )
    assert summary(reader.read(answers).returns) == (2, 1, 10 + 20 + 30)


def test_a_saved_label_of_the_recapture_stays_one_when_another_label_is_added():
    header = "site,boat,days,both,one,released_double\n"
    reader = Reader(as_files([header + "x,k,10,9,1,100\ny,k,50,5,1,100\nx,k,400,4,2,100\n"]))
    first = reader.read(Answers(column=(("site", "return_label"), ("boat", "ignore"))))
    saved = Answers(saved=first.mapping)
    reading = reader.read(changes.with_labels(saved, reader.proposal(saved), ["site", "boat"]))
    assert (reading.account.releases, "boat" in reading.returns.frame) == (100, True)


def test_a_sheet_that_is_put_back_does_not_rename_the_columns_in_use():
    rows = [["Days out", "Tags left"], [10, 2], [20, 1]]
    reader = Reader(as_files([xlsx({"2020": [["Days at large", "Tags left"], [5, 2]], "2021": rows})]))
    answers = Answers(sheet=("2021",))
    before = reader.proposal(answers)
    answers = changes.with_sheet(answers, before, reader.sheets(answers), "2020", "both")
    assert on_show(reader.proposal(answers)) == on_show(before)
