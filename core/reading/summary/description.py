"""How a file was read: in words, and as the options that would pin the reading."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...common import counted, listing, quote, quoted
from ..cells.sheets import Sheet
from ..convert.animals.known_animals import are_all_known
from ..convert.fields.tags import has_lone_flag, is_permanent
from ..decisions import CODES, ORDERS, PLACEHOLDERS, Decisions
from ..detect.draft import Draft
from ..detect.evidence.placeholders import ROUNDED
from ..detect.tables.sheet_choice import sheet_marks
from ..detect.unused_options import Facts
from ..mapping import Mapping
from ..roles import DATES, Role

_MOST_NAMED = 20


def how(draft: Draft, unread: Sequence[Sheet]) -> str:
    """How the file was read, in a paragraph: the layout, the columns' roles, and each decision."""
    sentences = []
    for table in draft.tables:
        by_role: dict[Role, list[str]] = {}
        for column, role in table.roles.items():
            by_role.setdefault(role, []).append(column.name)
        by_role.pop(Role.IGNORE, None)
        parts = [f"{quoted(names, most=4)} ({role.words.lower()})" for role, names in by_role.items()]
        sources = quoted((source.name for source in table.sheet.sources), most=_MOST_NAMED)
        is_named = len(draft.tables) == 2 or unread or table.sheet.parts
        sentences.append(f"{f'In {sources}: ' if is_named else ''}{listing(parts, most=_MOST_NAMED)}.")
    encodings = [source.grid.encoding or "utf" for table in draft.tables for source in table.sheet.sources]
    if legacy := [encoding for encoding in encodings if not encoding.startswith("utf")]:
        sentences.append(f"The text is read as {legacy[0]}.")
    if unread:
        names = [quote(sheet.name) + (" (hidden)" if sheet.grid.hidden else "") for sheet in unread]
        sentences.append(f"Not read: {listing(names, most=_MOST_NAMED)}.")
    lead = f"Read as {draft.layout.words}{'.' if sentences[0].startswith('In ') else ':'} "
    sentences += [*_on_decisions(draft), *_on_tags(draft), *_on_codes(draft.mapping)]
    return lead + " ".join(filter(None, sentences))


def _on_decisions(draft: Draft) -> Iterator[str]:
    mapping = draft.mapping
    if mapping.date_order and draft.dates_are_sure and mapping.has(*DATES, Role.LOSS_A, Role.OCCASION):
        yield f"Dates are read {ORDERS[mapping.date_order].lower()}."
    if dates := [column.name for _, column in draft.columns(*DATES) if column.name in mapping.fill_down]:
        yield f"Gaps in {quoted(dates)} take the date above them."
    needs, facts = Decisions.declared("needs"), Facts(draft)
    for field, says in Decisions.declared("says").items():
        if (value := getattr(mapping, field)) and (field not in needs or needs[field][0](facts)):
            yield says.get(value, "") if isinstance(says, dict) else says.format(value)


def _on_tags(draft: Draft) -> Iterator[str]:
    mapping, followed, followup = draft.mapping, draft.conversion.followed, draft.conversion.followup
    if mapping.history_by_tag:
        yield "A history has two digits for each occasion, one for each tag."
    if mapping.second_mark and has_lone_flag(draft.tables[-1]):
        yield f"The other mark is {'permanent' if is_permanent(draft.context) else 'a tag like the first'}."
    if fillers := [*mapping.no_time, *mapping.no_tags]:
        shown = quoted(dict.fromkeys(fillers), most=4, last="or")
        event = "loss" if mapping.has(Role.LOSS_A) else "recapture"
        yield f"Where there was no {event}, the file has {shown}."
    if mapping.ticks:
        yield f"A blank in {quoted(mapping.ticks)} means no."
    if mapping.given:
        counts = (f"{quote(code)} is {count}" for code, count in mapping.given if count.isdecimal())
        yield f"Of the tags put on, {listing(counts)}."
    if mapping.tags_given and mapping.has(Role.TAGS_RELEASED):
        yield f"A blank for the tags put on means {mapping.tags_given}."
    if mapping.unwritten:
        blank = f"The second tag number is blank in {counted(len(mapping.unwritten), 'release')}"
        yield f"{blank} never recaptured, which counts as double-tagged like the rest."
    if mapping.has(Role.NONE) or (followed and followup and are_all_known(draft.context, followed)):
        yield "Every animal would be recognised with no tag."
    elif followed and followup and mapping.known_column:
        count = followed.study.releases.weights[followup.is_ever_known & followed.is_animal].sum()
        yield f"By {quote(mapping.known_column)}, {counted(count, 'animal')} would be recognised with no tag."


def _on_codes(mapping: Mapping) -> Iterator[str]:
    for option in ("status", "event", "flag"):
        clauses = [f"{quote(c)} is {CODES[option][means].lower()}" for c, means in getattr(mapping, option)]
        if clauses:
            yield f"Codes: {'; '.join(sorted(clauses)[:_MOST_NAMED])}."
    for name in ("no_tag", "unread"):
        texts = [text for text, means in mapping.placeholder if means == name and not ROUNDED.fullmatch(text)]
        if texts:
            shown = quoted(texts, most=4, last="or")
            yield f"Among the tag numbers, {shown} is read as {PLACEHOLDERS[name].lower()}."


def pinned(draft: Draft, unread: Sequence[Sheet]) -> list[str]:
    """The command line's options that give this reading with no guess at a sheet or a column."""
    said, mapping = draft.said, draft.mapping
    if said.saved and not said.form:
        return said.to_arguments()
    columns = [
        (table.key(column), role.value)
        for table, known in zip(draft.tables, mapping.tables, strict=True)
        for name, role in known.columns
        if (column := table.sheet.column(name))
    ]
    marks = sheet_marks(draft.tables) if unread or said.sheet or said.sheet_as else {}
    answers = replace(draft.answers, layout=mapping.layout, date_order=mapping.date_order, sheet=())
    answers = replace(answers, sheet_as=(*marks.items(),), renamed=mapping.renamed, only_named=True)
    if said.saved:
        answers = replace(answers, lists_releases=mapping.lists_releases, lacks=("time",))
    labels = (mapping.release_year,) if mapping.release_year else ()
    return replace(answers, column=(*columns,), label=labels).to_arguments()
