"""Keeping a file's description for next season: its download, its upload, and the offer of the last one."""

from functools import partial

import streamlit as st

from core.common import quote
from core.dataset import Dataset
from core.export.reading import mapping_json
from core.reading.answers import Answers
from core.reading.mapping import Mapping
from core.sources.opening import mapping_name

from .. import widgets
from ..escaping import control_name
from ..render.downloads import download_button
from ..state.uploaded_files import FOR_NEW_UPLOAD, Upload
from ..state.visit import Visit
from . import edit_answers, source


def buttons(visit: Visit, upload: Upload, dataset: Dataset | None) -> None:
    with st.popover("Mapping", icon=":material/bookmark:", help="Keep this form for next season's file."):
        st.caption("A mapping is this form as a small file. It names some columns, and holds no rows.")
        if dataset and dataset.reading.mapping:
            name, save = mapping_name(upload.reader.files[0].name), partial(mapping_json, dataset)
            download_button("Save this mapping", save, name, "application/json")
        source.uploader(visit, "Use a saved mapping", upload, mapping_only=True)
        if upload.answers.saved:
            widgets.button("Stop using the saved mapping", partial(_use, visit, upload, None))


def offer(visit: Visit, upload: Upload) -> None:
    """The last mapping of this visit whose columns this upload has."""
    if upload.answers.saved:
        st.caption("Filled in from a saved mapping.")
    elif described := visit.last_description(upload):
        label = control_name(f"Describe it as you did {quote(described.name)}")
        widgets.button(
            label, partial(_use, visit, upload, described.mapping), icon=":material/history:", key="offer"
        )


def _use(visit: Visit, upload: Upload, mapping: Mapping | None) -> None:
    edit_answers.start_again(visit, upload, Answers(saved=mapping) if mapping else FOR_NEW_UPLOAD)
