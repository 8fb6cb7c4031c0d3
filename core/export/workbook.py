"""A report as an xlsx workbook: numbers as numbers, and text never as a formula."""

import io
import re
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import xlsxwriter

from ..views.blocks import Block, Cards, Field, Figure, IntervalCell, Table, Text
from .html import table_help
from .report import Report, title_of

_FORMATS = {"count": "#,##0", "tenths": "#,##0.0", "number": "0.0000", "share": "0.00%", "p": "0.00000"}
_OPTIONS = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}


def to_xlsx(*reports: Report) -> bytes:
    """A summary of every report's words, and a sheet for each table."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, _OPTIONS) as book:
        bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True, "valign": "top"})
        formats = {name: book.add_format({"num_format": code}) for name, code in _FORMATS.items()}
        summary = book.add_worksheet("Summary")
        summary.set_column(0, 0, 130, wrapped)
        lines = [(title_of(reports), bold)]
        for report in reports:
            page = f"{report.page.partition(':')[0]} · " if reports[1:] else ""
            for section, blocks in report.sections.items():
                lines += [("", wrapped), (page + section, bold)]
                for block in blocks:
                    if isinstance(block, Table):
                        name = _sheet_name(page + (block.title or section), list(book.sheetnames))
                        _write_table(book.add_worksheet(name), _with_limits_apart(block), bold, formats)
                        lines.append((f"See the sheet “{name}”. {table_help(block)}", wrapped))
                    else:
                        lines += [(line, wrapped) for line in _as_lines(block)]
        for row, (text, style) in enumerate(lines):
            summary.write_string(row, 0, text, style)
    return out.getvalue()


def _as_lines(block: Block) -> list[str]:
    if isinstance(block, Cards):
        return [f"{card.title}: {card.value}. {card.detail}" for card in block.cards]
    return block.text.split("\n") if isinstance(block, Text) else []


def rows_xlsx(rows: Sequence[Sequence[Any]]) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, _OPTIONS) as book:
        sheet = book.add_worksheet("Returns")
        for place, row in enumerate(rows):
            sheet.write_row(place, 0, row)
        sheet.autofit()
    return out.getvalue()


def _with_limits_apart(table: Table) -> Table:
    """Each column of intervals becomes two of numbers, which are named for the column to their left."""
    fields: list[Field] = []
    rows: list[list[Any]] = [[] for _ in table.rows]
    for place, field in enumerate(table.fields):
        column = [row[place] for row in table.rows]
        if column and all(isinstance(cell, IntervalCell) for cell in column):
            whose, level = fields[-1].title, field.title.split()[-2]  # as in "Likelihood's 95% interval"
            fields += [Field(f"{whose}: {side} {level}") for side in ("lower", "upper")]
            cells = [[cell.low, cell.high] for cell in column]
        else:
            fields.append(field)
            cells = [[cell] for cell in column]
        for row, more in zip(rows, cells, strict=True):
            row += more
    return replace(table, fields=fields, rows=rows)


def _write_table(sheet: Any, table: Table, bold: Any, formats: dict[str, Any]) -> None:
    for column, field in enumerate(table.fields):
        sheet.write_string(0, column, field.title, bold)
    for row, cells in enumerate(table.cells(), 1):
        for column, cell in enumerate(cells):
            if not isinstance(cell, Figure):
                sheet.write_string(row, column, cell)
            elif cell.value is not None:
                sheet.write_number(row, column, cell.value, formats[cell.form])
    sheet.freeze_panes(1, 0)
    sheet.autofit(400)


def _sheet_name(title: str, taken: list[str]) -> str:
    """Excel allows 31 characters. A longer title is cut between two words."""
    base = next(iter(textwrap.wrap(re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "", title), 31)), "Table")
    names = (base if number == 1 else f"{base[:28]} {number}" for number in range(1, 99))
    return next(
        name for name in names if name.lower() not in [other.lower() for other in [*taken, "History"]]
    )
