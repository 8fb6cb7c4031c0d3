"""Keeping a visit through a reload, in the storage of the user's own browser tab.

The server keeps nothing by an address, so an address alone opens nobody's upload.
"""

import base64
import json
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

import streamlit as st

from core.common import DAMAGE
from core.dataset import Dataset
from core.reading.answers import Answers
from core.reading.cells.files import File
from core.reading.mapping_file import from_json, table_from_json, table_to_json, to_json
from core.reading.note import Note
from core.settings import Settings
from core.sources.opening import reader_of
from core.sources.samples import SAMPLES
from core.sources.saved import from_table_record, settings_in, table_record
from core.views.data_settings import DataSettings
from core.views.fit.pins import Pin

from . import address
from .own_data import MOST_KEPT, OwnData
from .uploaded_files import Upload
from .visit import Visit

VERSION = 2  # of what the tab keeps
_ROOM = 4_000_000  # characters; browsers give a site about 5 million
_SCRIPT = """
export default function ({ data, setTriggerValue }) {
  const read = name => { try { return sessionStorage.getItem("tagshed " + name) } catch { return null } };
  if (data.asks) {
    setTriggerValue("stored", { uploads: read("uploads"), settings: read("settings") });
  } else if (data.clears) {
    try {
      for (const name of ["uploads", "settings"]) sessionStorage.removeItem("tagshed " + name);
    } catch { /* storage is switched off */ }
    setTriggerValue("stored", { isCleared: true });
  } else if (data.text !== read(data.name)) {
    try {
      sessionStorage.removeItem("tagshed " + data.name);
      sessionStorage.setItem("tagshed " + data.name, data.text);
    } catch { /* storage is full or switched off */ }
  }
}
"""
_BASE64 = 4 / 3  # characters for each byte
_CELLS_A_ROW = 12  # a row of a calendar takes the room of at least this many cells of a table
Record = dict[str, Any]


def _storage(key: str, data: Record) -> Any:
    component = st.components.v2.component("tagshed_storage", js=_SCRIPT)
    return component(key=key, data=data, on_stored_change=lambda: None, height=0)


def recall(visit: Visit) -> None:
    """At the start of a visit, ask the tab what it kept."""
    if visit.recalled or not (stored := _storage("recall", {"asks": True}).get("stored")):
        return
    visit.recalled = True
    for name, restore in (("uploads", _restore_uploads), ("settings", _restore_settings)):
        with suppress(*DAMAGE):  # what cannot be read is as good as not kept
            record = json.loads(stored[name])
            if record["version"] == VERSION and record.get("owner") == visit.owner:
                restore(visit, record)
    if not visit.has_acted:
        address.follow_again(visit)


@st.fragment(run_every=24 * 3600)
def _run_on_reconnecting() -> None:
    """With a timed fragment on the page, the browser runs it again as soon as a lost server is back.

    Otherwise the user's next change would start the new session, whose widgets do not exist yet, and be lost.
    """


def clear() -> bool:
    """Ask the tab to forget what it kept. True on the run after it has done so."""
    return bool(_storage("clear", {"clears": True}).get("stored"))


def keep(visit: Visit) -> None:
    """Write the uploads and the settings to the tab's storage."""
    _run_on_reconnecting()
    if not visit.recalled:
        return
    state = [visit.attempt, *visit.own]
    if visit.stored is None or visit.stored[0] != state:
        visit.stored = state, _uploads_text(visit)
    # Apart, so that a slider does not send the uploads again.
    _storage("uploads", {"name": "uploads", "text": visit.stored[1]})
    _storage("settings", {"name": "settings", "text": _settings_text(visit)})


def _uploads_text(visit: Visit) -> str:
    """The newest first, as far as there is room. A file too large to keep leaves its cleaned table."""
    room, records = _ROOM, []
    visit.too_large = False
    for kept in visit.own:
        record = _files_record(kept.upload, room) or _table_record(kept.dataset, room)
        visit.too_large |= kept is visit.own[0] and not record
        record = record or _table_record(replace(kept.dataset, calendar=None), room)
        if record:
            records.append(record | {"id": kept.id, "number": kept.version, "packed": kept.packed})
            room -= len(json.dumps(records[-1]))
    return _as_text(visit, {"kept": records, "attempt": _files_record(visit.attempt, room)})


def _as_text(visit: Visit, record: Record) -> str:
    """With its owner, so that the next person to sign in at this tab is not given it."""
    return json.dumps({"version": VERSION, "owner": visit.owner, **record})


def _files_record(upload: Upload | None, room: int) -> Record | None:
    if upload is None or sum(len(file.data) for file in upload.reader.given) * _BASE64 > room / 2:
        return None
    files = [[file.name, base64.b64encode(file.data).decode()] for file in upload.reader.given]
    saved = upload.answers.saved
    return {
        "files": files,
        "answers": upload.answers.to_options(),
        "mapping": to_json(saved) if saved else None,
        "form": [table_to_json(table) | {"guessed": sorted(table.guessed)} for table in upload.answers.form],
    }


def _table_record(dataset: Dataset, room: int) -> Record | None:
    dated = dataset.calendar.summed.returns if dataset.calendar else ()
    if dataset.returns.frame.size + _CELLS_A_ROW * len(dated) > room / 2:
        return None
    record = {
        "table": table_record(dataset),
        "how": dataset.reading.how,
        "notes": [[note.text, note.option] for note in dataset.reading.remarks],
        "arguments": dataset.arguments,
        "about": dataset.about,
        "saved": dataset.saved and dataset.saved.to_options(),
        "page": dataset.page,
        "reported": {page: settings.to_options() for page, settings in dataset.reported.items()},
    }
    return record if len(json.dumps(record)) < room else None


def _upload(record: Record) -> Upload:
    files = [File(str(name), base64.b64decode(text)) for name, text in record["files"]]
    saved = from_json("", record["mapping"].encode()) if record.get("mapping") else None
    form = tuple(
        replace(table_from_json(table), guessed=frozenset(table["guessed"]))
        for table in record.get("form", [])
    )
    return Upload(reader_of(files), Answers(saved=saved, form=form).with_options(record["answers"]))


def _kept(record: Record) -> OwnData:
    upload = _upload(record) if "files" in record else None
    if upload:
        upload.read()
    dataset = upload.dataset if upload else _dataset(record)
    if dataset is None:
        raise ValueError(record["id"])
    return OwnData(dataset, upload, record["packed"], str(record["id"]), int(record["number"]))


def _dataset(record: Record) -> Dataset:
    dataset = from_table_record(record["table"])
    notes = [Note(str(text), str(option)) for text, option in record["notes"]]
    reading = replace(dataset.reading, how=str(record["how"]), remarks=notes)
    saved = None if record["saved"] is None else Settings().with_options(record["saved"])
    page, arguments = str(record["page"]) if saved else None, tuple(map(str, record["arguments"]))
    reported = {str(name): settings_in(options) for name, options in record.get("reported", {}).items()}
    dataset = replace(dataset, reading=reading, arguments=arguments, about=str(record["about"]))
    return replace(dataset, saved=saved, page=page, reported=reported)


def _restore_uploads(visit: Visit, record: Record) -> None:
    kept = [_kept(entry) for entry in record["kept"][:MOST_KEPT]]
    new = [data for data in visit.own if data.id not in {old.id for old in kept}]
    for data in new:
        data.version += max((old.version for old in kept if old.dataset.name == data.dataset.name), default=0)
    visit.own = [*new, *kept][:MOST_KEPT]
    if record["attempt"] and visit.attempt is None:
        visit.attempt = _upload(record["attempt"])


def _settings_text(visit: Visit) -> str:
    settings = {key: of_data.to_record() for key, of_data in visit.settings_of.items()}
    pins = [asdict(pin) for pin in visit.pins]
    return _as_text(visit, {"settings": settings, "pins": pins, "pasted": visit.pasted[:100_000]})


def _restore_settings(visit: Visit, record: Record) -> None:
    for key, of_data in record["settings"].items():
        if not (visit.has_acted and key == visit.key):
            visit.settings_of[key] = DataSettings.from_record(of_data, key if key in SAMPLES else None)
    visit.pins = [Pin(**fields) for fields in record["pins"]]
    visit.pasted = str(record["pasted"])
