"""Any column in any slot gives counts or a message, and the form shows what was chosen."""

import os
import random
from dataclasses import replace

import pytest

from core.common import Refusal
from core.reading.answers import Answers
from core.reading.convert.layouts import layouts_for
from core.reading.form import changes, choices, slots
from core.reading.mapping_file import from_json, to_json
from core.reading.questions import Question
from core.reading.reader import Reader
from core.reading.summary.rows import every_row, losses
from tests.support import simulated as sim
from tests.support.data import FAULTS, INPUTS, as_files

PATHS = [INPUTS / name for name in ("per_fish.csv", "two_sheets.xlsx", "tank_trial.csv", "printed_table.csv")]
PATHS += sorted((FAULTS / "layouts").glob("*.[cdt]*"))
PATHS += [FAULTS / "values" / name for name in ("day_of_year.csv", "minus_one_is_yes.csv", "midnight.csv")]
FILES = {path.name: [path] for path in PATHS}
FILES |= {
    writer.__name__: [
        list(zip(*([field.header, *field.cells] for field in table), strict=True))
        for table in writer(sim.simulate(random.Random(1), singles=True), "flags", "")
    ]
    for writer in (sim.tag_list, sim.tag_tables)
}
WALKS = int(os.environ.get("TAGSHED_EXAMPLES", 20)) // 6


def changed(rng, reader, answers, problem):
    """After one more move of a user who clicks at random."""
    proposal, move = reader.proposal(answers), rng.random()
    if isinstance(problem, Question) and rng.random() < 0.6:
        return answers.adding(rng.choice(problem.choices).options)
    if not proposal.layout or move < 0.1:
        return changes.with_layout(answers, proposal, rng.choice([*layouts_for(len(proposal.tables))]))
    if move < 0.3 and (picks := choices.picks(proposal, answers)):
        pick = rng.choice(picks)
        return replace(answers, **{pick.field: rng.choice([*pick.options])})
    slot = rng.choice(slots.slots(proposal))
    offered = slots.offered(proposal.tables[slot.table])
    names = rng.sample(offered, rng.randint(0, min(slot.most or 2, len(offered))))
    after = changes.with_columns(answers, proposal, slot, names, rng.choice([None, *changes.WAYS]))
    assert all(slots.reason(proposal.tables[other.table], other) for other in slots.slots(proposal))
    return after


@pytest.mark.parametrize("name", FILES)
@pytest.mark.slow
def test_clicking_at_random_gives_counts_that_a_saved_mapping_repeats_or_a_message(name):
    reader, rng = Reader(as_files(FILES[name])), random.Random(name)
    for walk in range(WALKS):
        answers, problem = Answers(sightings="all" if walk % 2 else None), None
        for _ in range(8):
            answers, problem = changed(rng, reader, answers, problem), None
            try:
                reading = reader.read(answers)
            except Refusal as why:
                problem = why
                choices.codes(reader.proposal(answers), answers)
                continue
            assert len(every_row(reading.conversion)) >= len(losses(reading.conversion).head(1))
            saved = Answers(saved=from_json("saved.json", to_json(reading.mapping).encode()))
            assert reader.read(saved).returns.digest == reading.returns.digest, answers
            answers = saved if rng.random() < 0.2 else answers


def test_a_saved_label_of_the_recapture_stays_one_when_another_label_is_added():
    header = "site,boat,days,both,one,released_double\n"
    reader = Reader(as_files([header + "x,k,10,9,1,100\ny,k,50,5,1,100\nx,k,400,4,2,100\n"]))
    first = reader.read(Answers(column=(("site", "return_label"), ("boat", "ignore"))))
    saved = Answers(saved=first.mapping)
    reading = reader.read(changes.with_labels(saved, reader.proposal(saved), ["site", "boat"]))
    assert (reading.account.releases, "boat" in reading.returns.frame) == (100, True)
