"""A link's query: the format's version, the data set, and every setting that is not at its default."""

import base64
import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from urllib.parse import urlencode

from ..common import DAMAGE, Refusal
from ..dataset import Dataset
from ..options import Options
from ..settings import Settings
from .saved import from_table_record, require_version, table_record

LONGEST = 6_000
UPLOAD = "upload"
_MOST_UNPACKED = 2_000_000
_DAMAGED = "The data in this link are damaged or cut short. Ask for the link again, or for a saved analysis."
_TOO_LONG = f"This link is over the limit of {LONGEST:,} characters. Ask for a saved analysis."
_SETTINGS = set(Settings.specs())


@dataclass(frozen=True)
class Link:
    data: str | None
    table: str | None
    upload: str | None  # which of a tab's own uploads it is for
    tab: str | None
    options: Options
    complete: bool  # it has a version, so what it leaves out is at its default and not at the sample's preset


def query(
    data: str, settings: Settings, table: str | None = None, version: int = 1, **names: str | None
) -> Options:
    """A link's parameters. `table` is a packed upload, and `version` is that table's.

    `names` can give the `upload` and the open `tab`.
    """
    # The table goes last, so that a link cut short is seen to be damaged.
    return (
        {"v": [str(version if table else 1)], "data": [data]}
        | {name: [value] for name, value in names.items() if value}
        | settings.to_options()
        | ({"table": [table]} if table else {})
    )


def address(page_url: str, parameters: Options) -> str:
    return f"{page_url}?{urlencode(parameters, doseq=True, safe=',:')}"


def parse(parameters: Mapping[str, Sequence[str]]) -> Link:
    """Parameters that are not ours, such as those that mail programs add, are passed over."""
    last = {name: values[-1] for name, values in parameters.items() if values}
    if sum(len(value) for values in parameters.values() for value in values) > 2 * LONGEST:
        raise Refusal(_TOO_LONG)
    if "v" in last:
        require_version(last["v"], "link")
    options = {name: list(values) for name, values in parameters.items() if name in _SETTINGS}
    return Link(
        last.get("data"), last.get("table"), last.get("upload"), last.get("tab"), options, "v" in last
    )


def pack(dataset: Dataset) -> str | None:
    """The data set as URL-safe text; None if it is too large for a link."""
    dated = dataset.calendar.summed.parts.values() if dataset.calendar else ()
    cells = dataset.returns.frame.size + sum(len(part) * len(part.numbers) for part in dated)
    if cells > _MOST_UNPACKED // 4:
        return None
    text = json.dumps(table_record(dataset), separators=(",", ":"), ensure_ascii=False).encode()
    packed = base64.urlsafe_b64encode(zlib.compress(text, 9)).decode().rstrip("=")
    return packed if len(text) <= _MOST_UNPACKED and len(packed) <= LONGEST else None


def unpack(packed: str) -> Dataset:
    try:
        inflater = zlib.decompressobj()
        text = inflater.decompress(base64.urlsafe_b64decode(packed + "=="), _MOST_UNPACKED + 1)
        if len(text) > _MOST_UNPACKED:
            raise Refusal(
                "The data in this link unpack to more than the limit of 2 MB. Ask for a saved analysis."
            )
        if not inflater.eof:
            raise Refusal(_DAMAGED)
        dataset = from_table_record(json.loads(text))
    except Refusal:
        raise
    except (zlib.error, *DAMAGE):
        raise Refusal(_DAMAGED) from None
    return replace(dataset, about="From a shared link. Save the analysis to get its file.")
