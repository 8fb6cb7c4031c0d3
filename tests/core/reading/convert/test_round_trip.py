"""Simulated fish, written in random layouts and spellings, must read back to the same table."""

import io
from collections import Counter
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
import xlwt

from tests.support.data import opened, text_of

pytestmark = pytest.mark.slow

HEADERS = {
    "release": ["Release date", "Date tagged", "rel_date", "Fecha de marcado", "Date de lâcher"],
    "recapture": ["Recapture date", "RecoveryDate", "recap. date", "Fecha de recaptura", "Date de reprise"],
    "days": ["Days at liberty", "days_free", "Días en libertad", "Jours de liberté"],
    "years": ["Years at large", "Años en libertad"],
    "left": ["Tags remaining", "n tags recovered", "Marcas recuperadas", "Marques restantes"],
    "lost": ["Tags lost", "Marcas perdidas", "Marques perdues"],
    "words": ["Tag status", "Estado de las marcas"],
    "first": ["Tag 1", "Left tag", "Marca 1", "1ère marque"],
    "second": ["Tag 2", "Right tag", "Marca 2", "2ème marque"],
}
DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%y",
    "%m/%d/%y",
    "%d-%b-%Y",
    "%d %B %Y",
    "%b %d, %Y",
    "%Y/%m/%d 14:30",
    "%Y%m%d",
]
FLAGS = [("TRUE", "FALSE"), ("yes", "no"), ("1", "0"), ("Sí", "No"), ("oui", "non")]


def pick(rng, options):
    return options[rng.integers(len(options))]


def simulate(rng):
    fish = []
    for i in range(rng.integers(60, 260)):
        released = date(2018, 1, 1) + timedelta(int(rng.integers(0, 300)))
        kept = pick(rng, [(1, 1), (1, 1), (1, 0), (0, 1), None])
        fish.append(
            {
                "tags": (2 * i + 10, 2 * i + 11),
                "released": released,
                "days": int(rng.integers(0, 900)),
                "kept": kept,
            }
        )
    return fish


def lay_out(rng, fish, comma):
    """One or two tables, each a list of rows."""
    spelling, (yes, no), case = pick(rng, DATES), pick(rng, FLAGS), pick(rng, [str, str.upper, str.lower])
    clock, state = (
        pick(rng, ["dates", "dates", "days", "years"]),
        pick(rng, ["left", "lost", "words", "flags", "numbers"]),
    )

    def name(key):
        header = pick(rng, HEADERS[key])
        return header if header == "RecoveryDate" else case(header)

    def table(columns, rows):
        order = rng.permutation(len(columns))
        return [[columns[i][0] for i in order], *([columns[i][1](f) for i in order] for f in rows)]

    def back(function):
        return lambda f: function(f) if f["kept"] else ""

    released = (name("release"), lambda f: f["released"].strftime(spelling))
    recaptured = (
        name("recapture"),
        back(lambda f: (f["released"] + timedelta(f["days"])).strftime(spelling)),
    )
    if state == "numbers":

        def found(f):
            return [str(tag) for tag, kept in zip(f["tags"], f["kept"], strict=True) if kept] + [""]

        first = table(
            [
                released,
                *(
                    (name(key), lambda f, i=i: f"{f['tags'][i]:05}")
                    for i, key in enumerate(("first", "second"))
                ),
            ],
            fish,
        )
        columns = [
            recaptured,
            (name("first"), lambda f: found(f)[0]),
            (name("second"), lambda f: found(f)[1]),
        ]
        return [first, table(columns, [f for f in fish if f["kept"]])]
    columns = {
        "dates": [released, recaptured],
        "days": [(name("days"), back(lambda f: str(f["days"])))],
        "years": [
            (name("years"), back(lambda f: f"{f['days'] / 365:.6f}".replace(".", "," if comma else ".")))
        ],
    }[clock] + {
        "left": [(name("left"), back(lambda f: str(sum(f["kept"]))))],
        "lost": [(name("lost"), back(lambda f: str(2 - sum(f["kept"]))))],
        "words": [(name("words"), back(lambda f: case(["one tag", "both tags"][sum(f["kept"]) - 1])))],
        "flags": [
            (name(key), back(lambda f, i=i: yes if f["kept"][i] else no))
            for i, key in enumerate(("first", "second"))
        ],
    }[state]
    return [
        table([*columns, ("Fish ID", lambda f: f"F{f['tags'][0]}"), ("Finder", lambda f: "someone")], fish)
    ]


def workbook(kind, tables):
    out = io.BytesIO()
    if kind == "xls":
        book = xlwt.Workbook()
        for place, rows in enumerate(tables):
            sheet = book.add_sheet(f"Sheet{place}")
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    sheet.write(i, j, cell)
        book.save(out)
    else:
        with pd.ExcelWriter(out, engine={"xlsx": "openpyxl", "ods": "odf"}[kind]) as writer:
            for place, rows in enumerate(tables):
                pd.DataFrame([row + [""] * (len(rows[-1]) - len(row)) for row in rows]).to_excel(
                    writer, sheet_name=f"Sheet{place}", header=False, index=False
                )
    return out.getvalue()


@pytest.mark.parametrize("seed", range(120))
def test_random_layouts_read_back_to_the_same_table(seed):
    rng = np.random.default_rng(seed)
    fish, kind = simulate(rng), pick(rng, ["xlsx", "xls", "ods", ",", ",", ";", ";", "\t", "\t", "|"])
    tables = lay_out(rng, fish, comma=kind == ";")
    for rows in tables:
        if rng.random() < 0.4:
            rows[:] = [[f" {cell} " if cell else cell for cell in row] for row in rows]
        if rng.random() < 0.4:
            rows.insert(rng.integers(2, len(rows)), [""] * len(rows[0]))
            rows[:0] = [["Tagging programme of 2018"], []]
    if len(kind) > 1:
        files = [workbook(kind, tables)]
    else:
        ending, encoding = (
            pick(rng, ["\n", "\r\n", "\r"]),
            pick(rng, ["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        )
        files = [text_of(rows, kind).replace("\n", ending).encode(encoding) for rows in tables]

    data = opened(*files)
    frame = data.returns.frame
    days = (frame["days"] if "days" in frame else frame["years"] * 365).round()
    read = Counter()
    for day, both, one in zip(days, frame["both"], frame.filter(regex="^on").sum(axis=1), strict=True):
        read += Counter({(day, 2): both, (day, 1): one})
    assert read == Counter((f["days"], sum(f["kept"])) for f in fish if f["kept"])
    assert (data.reading.account.releases, data.reading.account.set_aside) == (len(fish), 0)
    assert "only_a" not in frame or frame["only_a"].sum() == sum(f["kept"] == (1, 0) for f in fish)


@pytest.mark.parametrize(
    "text",
    [
        "days both one\n10 9 1\n90 5 2\n",
        "Days at liberty   Both tags   One tag\n  10     9    1\n  90     5    2\n",
        '"days" "both" "one"\n"1" 10 9 1\n"2" 90 5 2\n',
        "sep=;\ndays;both;one\n10;9;1\n90;5;2\n",
    ],
)
def test_space_separated_and_declared_separators(text):
    assert opened(text).returns.frame[["days", "both", "one"]].to_numpy().tolist() == [[10, 9, 1], [90, 5, 2]]
