"""Runs Streamlit, and keeps writing to the file WATCH what it holds of uploads and what it put on disk."""

import gc
import json
import os
import tempfile
import threading
import time
from pathlib import Path

from streamlit.web import cli

KINDS = {"File", "Reader", "Visit", "Dataset", "UploadedFile", "UploadedFileRec"}
spooled = []
counting = threading.Lock()


def watch():
    while True:
        with counting:
            held = sum(type(thing).__name__ in KINDS and not is_sample(thing) for thing in gc.get_objects())
        draft = Path(os.environ["WATCH"] + ".part")
        draft.write_text(json.dumps({"held": held, "spooled": len(spooled)}))
        draft.replace(os.environ["WATCH"])
        time.sleep(0.5)


def collect_between_counts(*generation, collect=gc.collect):
    """A count holds every object, so a collection during one would free nothing."""
    with counting:
        return collect(*generation)


def is_sample(thing):
    return type(thing).__name__ == "Dataset" and bool(thing.about)


def noted(file, rollover=tempfile.SpooledTemporaryFile.rollover):
    spooled.append(None)
    rollover(file)


if __name__ == "__main__":
    tempfile.SpooledTemporaryFile.rollover = noted
    gc.collect = collect_between_counts
    threading.Thread(target=watch, daemon=True).start()
    cli.main()
