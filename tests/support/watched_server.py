"""Runs Streamlit, and keeps writing to the file WATCH what it holds of uploads and what it put on disk."""

import gc
import json
import os
import tempfile
import threading
import time
from pathlib import Path

from streamlit.runtime.uploaded_file_manager import UploadedFile, UploadedFileRec
from streamlit.web import cli

from core.dataset import Dataset
from core.reading.cells.files import File
from core.reading.reader import Reader
from pages.parts.state.visit import Visit

KINDS = (File, Reader, Visit, Dataset, UploadedFile, UploadedFileRec)
spooled = []
counting = threading.Lock()


def watch():
    while True:
        # Each instance refers to its class. gc.get_objects() would also hold a tuple that another thread is
        # still building, and that thread would then fail with a SystemError.
        with counting:
            held = sum(
                isinstance(thing, KINDS) and not is_sample(thing) for thing in gc.get_referrers(*KINDS)
            )
        draft = Path(os.environ["WATCH"] + ".part")
        draft.write_text(json.dumps({"held": held, "spooled": len(spooled)}))
        draft.replace(os.environ["WATCH"])
        time.sleep(0.5)


def collect_between_counts(*generation, collect=gc.collect):
    """A count holds what it counts, so a collection during one would not free that."""
    with counting:
        return collect(*generation)


def is_sample(thing):
    return isinstance(thing, Dataset) and bool(thing.about)


def noted(file, rollover=tempfile.SpooledTemporaryFile.rollover):
    spooled.append(None)
    rollover(file)


if __name__ == "__main__":
    tempfile.SpooledTemporaryFile.rollover = noted
    gc.collect = collect_between_counts
    threading.Thread(target=watch, daemon=True).start()
    cli.main()
