"""The ways that returns are laid out, one to a file. Each gives grouped counts or encounters.

Read `layout.py` first, and then `per_fish.py`, which is the simplest.
"""

from ....common import Refusal, listing, quote
from . import (
    events,
    grouped,
    histories,
    log,
    matrix,
    per_fish,
    per_tag,
    tag_list,
    tag_tables,
    trial,
    two_tables,
)
from .layout import Layout

# In the order in which the form offers them.
_MODULES = [per_fish, two_tables, log, events, per_tag, tag_list, tag_tables]
_MODULES += [grouped, histories, matrix, trial]
LAYOUTS: dict[str, Layout] = {module.LAYOUT.name: module.LAYOUT for module in _MODULES}


def layouts_for(tables: int) -> dict[str, Layout]:
    return {name: layout for name, layout in LAYOUTS.items() if len(layout.roles) == tables}


def layout_called(name: str, tables: int) -> Layout:
    usable = layouts_for(tables)
    if name not in usable:
        given = f"{quote(name)} for {'one table' if tables == 1 else 'two tables'}"
        names = listing(usable, most=len(usable), last="or")
        raise Refusal(f"--layout cannot be {given}. Give {names}, or choose other sheets.")
    return usable[name]
