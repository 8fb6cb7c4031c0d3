"""One conversion, from tables and a mapping to the returns table."""

from collections.abc import Sequence

import pandas as pd

from ...caching import cached_property
from ...common import Refusal, quote
from ...table.returns import RELEASES, Returns
from ..cells.sheets import Sheet
from ..mapping import Mapping
from ..roles import ONE_COLUMN_ROLES
from .animals.collapse import CountedFrame, collapse
from .animals.intervals import AnimalIntervals, animal_intervals
from .animals.recaptures import LinkedRecaptures, follow
from .context import Context
from .layouts import layout_called
from .layouts.layout import NEEDS_TAGS
from .table import mapped


def convert(sheets: Sequence[Sheet], mapping: Mapping) -> Returns:
    """The returns table of one table, or of the releases and the recaptures, as the mapping has them."""
    return Conversion(sheets, mapping).returns


class Conversion:
    """The stages of `convert`: `followed`, `followup`, `counts` and `returns`.

    Each is computed when it is first wanted. The guesses, the audit and the summary read them too.
    """

    def __init__(self, sheets: Sequence[Sheet], mapping: Mapping) -> None:
        self.sheets, self.mapping = sheets, mapping
        self.layout = layout_called(mapping.layout or "", len(sheets))
        tables = [mapped(sheet, table) for sheet, table in zip(sheets, mapping.tables, strict=True)]
        self.context = Context(tables, mapping)

    def recounted(self, mapping: Mapping) -> "Conversion":
        """With a mapping that differs only in how the followed animals are summed, such as in its labels."""
        other = Conversion(self.sheets, mapping)
        other.__dict__["_rows"], other.context.notes = self._rows, list(self.context.notes)
        return other

    @cached_property
    def _rows(self) -> LinkedRecaptures | CountedFrame:
        self.require_roles()
        rows = self.layout.read(self.context)
        return rows if isinstance(rows, CountedFrame) else follow(self.context, rows)

    @property
    def followed(self) -> LinkedRecaptures | None:
        """Each recapture beside its release; None for grouped counts, which have no single animals."""
        return self._rows if isinstance(self._rows, LinkedRecaptures) else None

    @property
    def animals(self) -> LinkedRecaptures:
        """As `followed`, for a layout that is known to have single animals."""
        assert self.followed is not None
        return self.followed

    @cached_property
    def followup(self) -> AnimalIntervals | None:
        """The intervals between each animal's checks; None where first recaptures are all that is used."""
        return animal_intervals(self.context, self.followed) if self.followed else None

    @cached_property
    def counts(self) -> CountedFrame:
        if isinstance(self._rows, CountedFrame):
            return self._rows
        recaptures = self._rows.study.recaptures
        if not len(self._rows.used):
            cause = f" In {recaptures.where(0)}: {recaptures.faults.reasons[0]}" if len(recaptures) else ""
            raise Refusal(f"No row holds a recapture that can be used.{cause} Check the columns' roles.")
        return collapse(self.context, self._rows, self.followup)

    @cached_property
    def returns(self) -> Returns:
        frame, later = self.counts.frame, tuple(self.counts.return_labels)
        if (names := self.mapping.tag_names) and (len(names) != 2 or not all(names)):
            raise Refusal("Give two tag names with a comma between them, such as dart,loop.")
        frame = _with_typed_releases(frame, later, self.mapping)
        return Returns(frame.assign(tag_a=names[0], tag_b=names[1]) if names else frame, later)

    def require_roles(self) -> None:
        """Refuses a role that the layout cannot use, and the lack of one that it needs."""
        for table, usable in zip(self.context.tables, self.layout.roles, strict=True):
            for column, role in table.roles.items():
                if role not in usable:
                    raise self.layout.misfit(column, role)
            table.require_one_column(*sorted(ONE_COLUMN_ROLES))
        for roles, remedy in self.layout.needs:
            is_needless = (roles, remedy) == NEEDS_TAGS and self.mapping.may_be_single_tagged
            if not (is_needless or self.context.tables[-1].all(*roles)):
                raise Refusal(remedy)


def _with_typed_releases(frame: pd.DataFrame, later: tuple[str, ...], mapping: Mapping) -> pd.DataFrame:
    typed = {name: float(value) for name in RELEASES if (value := getattr(mapping, name, None)) is not None}
    if typed and Returns(frame, later).cohort.max() > 0:
        raise Refusal(
            "Typed release numbers fit one cohort, and the kept columns make several. Add the columns "
            f"{quote('released_double')} and {quote('released_single')} to the file, or keep no columns."
        )
    if "released_single" in typed and len(sided := list(frame.filter(regex="^single_[ab]$"))) == 1:
        typed[f"released_{sided[0]}"] = typed.pop("released_single")
    return frame.assign(**typed)
