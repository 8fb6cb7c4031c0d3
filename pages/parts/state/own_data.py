"""The data sets that a visitor has brought: uploads, saved analyses, and tables that came in links."""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field

from core.common import counted
from core.dataset import Dataset

from .uploaded_files import Upload

OWN = "upload:"  # starts the key of each
MOST_KEPT = 5
_LARGEST_KEPT = 2_000_000  # bytes; of a larger file, an earlier upload keeps only the cleaned table


@dataclass(eq=False)
class OwnData:
    """`id` names it in an address. It is random, and so tells nothing of the data."""

    dataset: Dataset
    upload: Upload | None = None  # what it was read from
    packed: str | None = None  # the table of the link that it came in
    id: str = field(default_factory=lambda: secrets.token_hex(4))
    version: int = 1  # among those of its name

    @property
    def key(self) -> str:
        return OWN + self.id

    @property
    def is_file(self) -> bool:
        """Whether it was read from the visitor's own file, and not from a link or a saved analysis."""
        return bool(self.upload) or not (self.packed or self.dataset.saved)

    def shrink(self) -> None:
        if self.upload and sum(len(file.data) for file in self.upload.reader.files) > _LARGEST_KEPT:
            self.upload = None


def id_of_link(packed: str) -> str:
    """The same table always gets the same id, so that a reload finds its settings."""
    return hashlib.sha256(packed.encode()).hexdigest()[:16]


def titles(kept: Sequence[OwnData]) -> dict[str, str]:
    """What the list of data calls each, by its key. Those of one name are told apart."""
    names = [data.dataset.name for data in kept]
    result = {}
    for place, data in enumerate(kept):
        kind = "Link" if data.packed else "Saved" if not data.is_file else "Earlier" if place else "Yours"
        if names.count(data.dataset.name) == 1:
            result[data.key] = f"{kind}: {data.dataset.name}"
        else:  # the number stands first, since a long name is cut off
            returns = counted(data.dataset.returns.returned, "return")
            result[data.key] = f"{kind}, no. {data.version}: {data.dataset.name} ({returns})"
    return result
