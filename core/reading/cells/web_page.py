"""The tables of a web page. Databases export these under the name of a spreadsheet."""

import csv
import io
import re
from html.parser import HTMLParser

from . import limits

_START = re.compile(
    rb"(?is)\s*(<!--.*?-->\s*|<\?xml[^>]*>\s*)*<(!doctype html|html|head|body|meta|style|div|table)\b"
)


def is_web_page(data: bytes) -> bool:
    return bool(_START.match(data[:2000]))


def tables_as_csv(page: str) -> list[str]:
    parser = _Tables()
    parser.feed(page)
    texts = []
    for rows in filter(None, parser.tables):
        out = io.StringIO()
        csv.writer(out, lineterminator="\n").writerows([" ".join(c.split()) for c in row] for row in rows)
        texts.append(out.getvalue())
    return texts


class _Tables(HTMLParser):
    """A cell that spans others leaves them blank, as a merged cell does."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self._cell: int | None = None  # the open cell's place in the last row
        self._covered: dict[int, int] = {}  # for a column, the last row that a cell from above covers

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append([])
            self._cell, self._covered = None, {}
        elif tag == "tr" and self.tables:
            self.tables[-1].append([])
            self._cell = None
        elif tag in ("td", "th") and self.tables and self.tables[-1]:
            rows = self.tables[-1]
            while self._covered.get(len(rows[-1]), 0) >= len(rows):
                rows[-1].append("")
            self._cell = len(rows[-1])
            rows[-1] += [""] * (_span(attrs, "colspan") if self._cell < limits.MOST_COLUMNS else 1)
            self._covered[self._cell] = len(rows) + _span(attrs, "rowspan") - 1
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._cell = None

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self.tables[-1][-1][self._cell] += data


def _span(attributes: list[tuple[str, str | None]], name: str) -> int:
    text = dict(attributes).get(name) or ""
    return max(int(text), 1) if re.fullmatch("[0-9]{1,3}", text) else 1
