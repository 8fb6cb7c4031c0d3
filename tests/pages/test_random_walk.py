"""A visitor who does things at random, against a plain record of what each data set's settings should be."""

import random
from dataclasses import dataclass, field, replace

import pytest

from core.analysis import Analysis, Memo
from core.dataset import Dataset
from core.export.estimates import headline
from core.settings import Settings
from core.sources import links
from core.sources.saved import save
from core.views.pages import PAGES
from tests.support.data import cached_sample, opened
from tests.support.pages import enter, follow, go, lead, send, start, widget

MEMO = Memo(2000)
CURVES = ("constant", "immediate-constant")
RELEASES, REPORTING = "Fish released with two", "Reporting rate (%)"


@dataclass
class Expected:
    """One data set, and what the visitor has set for it."""

    dataset: Dataset
    label: str = "site"
    sample: str | None = None
    values: tuple = ()  # of the filter
    curve: str = "average"
    reporting: float = 1.0
    released: dict = field(default_factory=dict)  # by the filter's values
    correct: str | None = None

    def settings(self, name):
        page = PAGES[name]
        settings = page.opening(self.sample) if self.sample else page.for_own_data(Settings())
        settings = page.adapted(replace(settings, where=((self.label, self.values),) if self.values else ()))
        if name not in ("fit", "apply"):
            return settings
        typed = {"reporting": self.reporting, "tagged_double": self.released.get(self.values)}
        return replace(settings, curve=self.curve, correct=self.correct, **typed)


def table(rng):
    rows = [
        f"{site},{days},{rng.randint(30, 60)},{rng.randint(3, 8) + days // 40}"
        for site in ("North", "South")
        for days in (30, 180, 365, 500)
    ]
    return "\n".join(["site,days,both,one", *rows, ""])


class Walk:
    def __init__(self, seed):
        self.rng, self.page = random.Random(seed), "apply"
        self.app = start("apply", "data=bluefin_1980")
        self.known = {"bluefin_1980": Expected(cached_sample("bluefin_1980"), "tag_type", "bluefin_1980")}

    @property
    def key(self):
        return widget(self.app.selectbox, "Data").value

    @property
    def now(self):
        return self.known[self.key]

    def offered(self, kind, label):
        return any(control.label.replace("\\", "").startswith(label) for control in getattr(self.app, kind))

    def colleagues(self):
        """A table with settings that someone else made."""
        dataset = replace(opened(table(self.rng)), name=f"theirs {self.rng.random()}")
        values = self.rng.choice([(), ("South",)])
        return Expected(dataset, "site", None, values, "constant", 0.5, {values: 2500}, "exploitation")

    def upload(self):
        text = table(self.rng)
        send(self.app, f"{self.rng.random()}.csv", text.encode())
        self.known[self.key] = Expected(opened(text))

    def open_link(self):
        theirs, self.page = self.colleagues(), "apply"
        follow(self.app, "apply", links.query("upload", theirs.settings("apply"), links.pack(theirs.dataset)))
        self.known[self.key] = theirs

    def open_saved(self):
        theirs, self.page = self.colleagues(), "apply"
        send(self.app, "analysis.json", save(theirs.dataset, theirs.settings("apply"), "apply").encode())
        self.app.switch_page("pages/apply.py")
        self.known[self.key] = theirs

    def switch_data(self):
        own = [data.key for data in self.app.session_state["visit"].own]
        enter(self.app, "selectbox", "Data", self.rng.choice([*own, "bluefin_1980"]))

    def switch_page(self):
        self.page = self.rng.choice(["fit", "apply", "apply", "yellowfin", "bluefin", "halibut"])
        go(self.app, self.page)

    def filter(self):
        choices = self.now.dataset.returns.frame[self.now.label].unique()
        self.now.values = self.rng.choice([(), *((value,) for value in choices)])
        title = self.now.label.replace("_", " ").capitalize()
        enter(self.app, "multiselect", title, list(self.now.values))

    def type_in(self):
        now = self.now
        if self.page == "fit":
            now.curve = self.rng.choice(CURVES)
            enter(self.app, "selectbox", "Curve", now.curve)
        elif self.page == "apply":
            now.correct, now.reporting = "exploitation", self.rng.choice([0.6, 0.75, 0.9])
            enter(self.app, "radio", "What do you", "exploitation")
            enter(self.app, "number_input", REPORTING, now.reporting * 100)
            if self.offered("number_input", RELEASES):
                now.released[now.values] = self.rng.randint(2000, 4000)
                enter(self.app, "number_input", RELEASES, now.released[now.values])

    def check(self):
        now, settings = self.now, self.now.settings(self.page)
        if self.page == "bluefin":  # it opens on a label that no filter has taken
            settings = replace(settings, by=tuple(widget(self.app.multiselect, "Compare by").value))
        if self.page == "apply":  # it stays on the correction that it opened on
            settings = replace(settings, correct=widget(self.app.radio, "What do you").value)
        expected = headline(Analysis(now.dataset, settings, MEMO), self.page)
        assert lead(self.app) == (expected and expected.text)
        for label, value in ((REPORTING, now.reporting * 100), (RELEASES, settings.tagged_double)):
            if self.offered("number_input", label):
                assert widget(self.app.number_input, label).value == value

    def stored(self):
        return {key: each.to_record() for key, each in self.app.session_state["visit"].settings_of.items()}


STEPS = {
    Walk.upload: 2,
    Walk.open_link: 1,
    Walk.open_saved: 1,
    Walk.switch_data: 4,
    Walk.switch_page: 4,
    Walk.filter: 4,
    Walk.type_in: 5,
}


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2, 3))])
def test_each_headline_is_cores_and_no_other_data_sets_settings_change(seed):
    walk = Walk(seed)
    for step in walk.rng.choices(list(STEPS), list(STEPS.values()), k=40 if seed else 12):
        before = walk.stored()
        step(walk)
        walk.check()
        after = walk.stored()
        assert all(before[key] == after[key] for key in before.keys() & after.keys() - {walk.key})
