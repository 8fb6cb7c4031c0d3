"""New data with the settings of an earlier saved analysis."""

from dataclasses import replace

from ..common import listing, quote
from ..dataset import Dataset
from ..reading.note import Note
from ..settings import Settings
from .possible import possible

# These were typed about the earlier data, and would be wrong for others.
_OF_THOSE_DATA = {
    "tagged_double": "the number released with two tags",
    "tagged_single": "the number released with one tag",
    "examined": "the number examined",
    "study_end": "the study's end",
    "dates": "the dates of Overview",
}


def labels_of(earlier: Dataset) -> list[str]:
    """The columns that a saved analysis needs."""
    each = [earlier.saved or Settings(), *earlier.reported.values()]
    return list(dict.fromkeys(label for settings in each for label in settings.named_labels))


def with_settings_of(dataset: Dataset, earlier: Dataset, name: str) -> Dataset:
    """The data set with those settings of the `earlier` one that hold for it, and a note on the others.

    `name` is that of the earlier one's file.
    """
    is_same = dataset.returns.digest == earlier.returns.digest
    returns, impossible, stale = dataset.table_with(labels_of(earlier)), list[str](), list[str]()

    def carried(settings: Settings) -> Settings:
        typed = [] if is_same else [key for key in _OF_THOSE_DATA if getattr(settings, key) is not None]
        settings, dropped = possible(settings.only(*{*Settings.names()} - {*typed}), returns)
        impossible.extend(dropped)
        stale.extend(_OF_THOSE_DATA[key] for key in typed)
        return settings

    saved = carried(earlier.saved or Settings())
    reported = {page: carried(settings) for page, settings in earlier.reported.items()}
    text = f"The settings are those of {quote(name)}."
    if stale:
        text += f" Left out, since it belonged to the earlier data: {listing(dict.fromkeys(stale))}."
    if impossible:
        text += f" Dropped, since these data do not allow it: {listing(dict.fromkeys(impossible), most=12)}."
    reading = replace(
        dataset.reading, remarks=[Note(text, topic="earlier settings"), *dataset.reading.remarks]
    )
    return replace(dataset, reading=reading, saved=saved, page=earlier.page, reported=reported)
