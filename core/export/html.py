"""A report as one HTML file, with no script and nothing to fetch."""

import re
from html import escape

from ..charts.images import svg
from ..views.blocks import Block, Cards, Chart, Table, show
from .report import Report

MARKS = {"passed": "✓", "failed": "✗", "untested": "?"}
TABLE_STYLE = """
.ts-table { overflow: auto; max-height: 34rem; }
.ts-table table { border-collapse: collapse; font-size: .875rem; font-variant-numeric: tabular-nums; min-width: 60%; }
.ts-table th, .ts-table td { padding: .3rem .7rem; text-align: left; border-bottom: 1px solid #8884; }
.ts-table th { font-weight: 600; vertical-align: bottom; border-bottom-color: #888; }
.ts-table .number { text-align: right; }
.ts-table td.number, .ts-table td.short { white-space: nowrap; }
.ts-table td.long { min-width: 16rem; }
"""
_STYLE = """
body { font: 15px/1.5 Helvetica, Arial, sans-serif; color: #1c2430; max-width: 50rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; } h2 { font-size: 1.25rem; margin-top: 2rem; border-bottom: 1px solid #ccc; } h3 { font-size: 1rem; }
h1, h2, h3 { break-after: avoid; } figure, tr, .cards { break-inside: avoid; }
figure { margin: 1rem 0; } svg { max-width: 100%; height: auto; }
.lead { font-size: 1.2rem; } .small, figcaption { font-size: .85rem; color: #555; }
.warning, .failed, .refusal { border-left: 4px solid #e69f00; padding-left: .7rem; } .refusal { border-color: #2383c4; }
.cards { display: flex; flex-wrap: wrap; gap: .8rem; } .cards div { flex: 1 1 11rem; border: 1px solid #ccc; border-radius: 6px; padding: .6rem; }
.cards b { display: block; font-size: 1.5rem; } .cards span { display: block; white-space: pre-line; font-size: .85rem; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; background: #f3f4f6; padding: .7rem; }
.ts-table { max-height: none; }
@media print { body { margin: 0; max-width: none; font-size: 11pt; } .ts-table { overflow: visible; } .ts-table table { font-size: 8.5pt; } }
"""


def table_html(table: Table) -> str:
    def cell(value: object) -> str:
        if isinstance(value, str):
            return f'<td class="{"long" if len(value) > 32 else "short"}">{escape(value)}</td>'
        return f'<td class="number">{escape(show(value.value, value.form))}</td>'  # type: ignore[attr-defined]

    head = "".join(f'<th class="{"text" if f.form == "text" else "number"}">{escape(f.title)}</th>' for f in table.fields)
    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in table.cells())
    return f'<div class="ts-table" tabindex="0"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'


def table_help(table: Table) -> str:
    return " ".join(filter(None, [table.help, *(f"{f.title}: {f.help}" for f in table.fields if f.help)]))


def to_html(report: Report) -> str:
    parts = []
    for name, blocks in report.sections.items():
        parts += [f"<h2>{escape(name)}</h2>", *(_block(block, name) for block in blocks)]
    # Each chart numbers its clip paths from 1, and ids must differ within a document.
    parts = [re.sub(r'(id="|url\(#)(clip|gradient)', rf"\1part{i}\2", part) for i, part in enumerate(parts)]
    title = escape(report.title)
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"""
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><title>{title}</title>'
        f"<style>{TABLE_STYLE}{_STYLE}</style></head><body><h1>{title}</h1>\n" + "\n".join(parts) + "\n</body></html>\n"
    )


def _block(block: Block, section: str) -> str:
    if isinstance(block, Cards):
        cards = (
            f'<div>{escape(c.title)}<b>{escape(c.value)}</b><span>{escape(c.detail)}</span><span class="small">{escape(c.help)}</span></div>'
            for c in block.cards
        )
        return f'<div class="cards">{"".join(cards)}</div>'
    if isinstance(block, Table | Chart):
        heading = f"<h3>{escape(block.title)}</h3>" * (block.title not in ("", section))
        if isinstance(block, Chart):
            return f"<figure>{heading}{svg(block.spec)}<figcaption>{escape(block.help)}</figcaption></figure>"
        return f'{heading}{table_html(block)}<p class="small">{escape(table_help(block))}</p>'
    text = escape(f"{MARKS.get(block.kind, '')} {block.text}".strip())
    tag = {"code": "pre", "heading": "h3"}.get(block.kind, "p")
    return f'<{tag} class="{block.kind}">{text}</{tag}>'
