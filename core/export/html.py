"""A report as one HTML file, with no script and nothing to fetch."""

import re
from html import escape
from pathlib import Path

from ..charts.hover import svg_with_hover
from ..views.blocks import Block, Cards, Chart, Figure, Table, show
from .report import Report, title_of

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
MARKS = {"passed": "✓", "failed": "✗", "untested": "?"}
TABLE_STYLE, _STYLE = (
    Path(__file__).with_name(name).read_text("utf-8") for name in ("table.css", "report.css")
)
_LONG_CELL = 32  # characters; a longer cell may wrap


def table_html(table: Table) -> str:
    def cell(value: Figure | str) -> str:
        if isinstance(value, str):
            return f'<td class="{"long" if len(value) > _LONG_CELL else "short"}">{escape(value)}</td>'
        return f'<td class="number">{escape(show(value.value, value.form))}</td>'

    head = "".join(
        f'<th class="{"text" if f.form == "text" else "number"}">{escape(f.title)}</th>' for f in table.fields
    )
    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in table.cells())
    return (
        '<div class="ts-table" '
        f'tabindex="0"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
    )


def table_help(table: Table) -> str:
    return " ".join(filter(None, [table.help, *(f"{f.title}: {f.help}" for f in table.fields if f.help)]))


def to_html(*reports: Report) -> str:
    """With several reports, each is a chapter, and a list of them comes first."""
    links = (f'<a href="#page{place}">{escape(report.page)}</a>' for place, report in enumerate(reports))
    parts, level = ([f"<nav>{''.join(links)}</nav>"], 3) if reports[1:] else ([], 2)
    for place, report in enumerate(reports):
        parts += [f'<h2 class="page" id="page{place}">{escape(report.page)}</h2>'] if reports[1:] else []
        for name, blocks in report.sections.items():
            parts += [_heading(name, level), *(_block(block, name, level + 1) for block in blocks)]
    # Each chart numbers its clip paths from 1, and ids must differ within a document.
    parts = [re.sub(r'(id="|url\(#)(clip|gradient)', rf"\1part{i}\2", part) for i, part in enumerate(parts)]
    title = escape(title_of(reports))
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><title>{title}</title>'
        f"<style>{TABLE_STYLE}{_STYLE}</style></head><body><h1>{title}</h1>\n"
        + "\n".join(parts)
        + "\n</body></html>\n"
    )


def _heading(text: str, level: int) -> str:
    return f"<h{level}>{escape(text)}</h{level}>"


def _block(block: Block, section: str, level: int) -> str:
    """`level` is that of the block's heading."""
    if isinstance(block, Cards):
        cards = (
            f"<div>{escape(c.title)}<b>{escape(c.value)}</b><span>{escape(c.detail)}</span><span "
            f'class="small">{escape(c.help)}</span></div>'
            for c in block.cards
        )
        return f'<div class="cards">{"".join(cards)}</div>'
    if isinstance(block, Table | Chart):
        heading = "" if block.title in ("", section) else _heading(block.title, level)
        if isinstance(block, Chart):
            drawing = svg_with_hover(block.spec)
            picture = f'<div role="img" aria-label="{escape(block.description)}">{drawing}</div>'
            return f"<figure>{heading}{picture}<figcaption>{escape(block.help)}</figcaption></figure>"
        return f'{heading}{table_html(block)}<p class="small">{escape(table_help(block))}</p>'
    text = escape(f"{MARKS.get(block.kind, '')} {block.text}".strip())
    tag = {"code": "pre", "heading": f"h{level}"}.get(block.kind, "p")
    return f'<{tag} class="{block.kind}">{text}</{tag}>'
