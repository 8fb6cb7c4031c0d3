"""Tag shedding rates from double-tagging experiments. Only the names below are public."""

from .api import fit, read
from .common import Refusal
from .version import __version__

__all__ = ["Refusal", "__version__", "fit", "read"]
