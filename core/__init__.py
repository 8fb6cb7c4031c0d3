"""Tag shedding rates from double-tagging experiments. Only what `__all__` lists is public.

Read `api/functions.py` first, and then `analysis.py`, which leads from a returns table and its settings to
every result. docs/architecture.md follows one file through all the packages.
"""

from typing import TYPE_CHECKING, Any

from .common import Refusal
from .version import __version__

if TYPE_CHECKING:
    from .api import apply, fit, read

__all__ = ["Refusal", "__version__", "apply", "fit", "read"]


def __getattr__(name: str) -> Any:
    """The functions load the numerical libraries, so they wait until they are asked for."""
    if name not in ("apply", "fit", "read"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
