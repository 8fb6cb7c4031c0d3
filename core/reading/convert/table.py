"""A sheet with a role for each column that is used."""

from ...common import Refusal, quote, quoted
from ..cells.sheets import Sheet
from ..mapping import TableMapping
from ..roles import Role
from ..values.columns import Column

Roles = dict[Column, Role]


class MappedTable:
    def __init__(self, sheet: Sheet, roles: Roles) -> None:
        self.sheet, self.roles = sheet, roles

    @property
    def size(self) -> int:
        return self.sheet.size

    def all(self, *wanted: Role) -> list[Column]:
        return [column for column, role in self.roles.items() if role in wanted]

    def first(self, *wanted: Role) -> Column | None:
        return next(iter(self.all(*wanted)), None)

    def require_one_column(self, *roles: Role) -> None:
        """A second column of one of these roles would go unread."""
        for role in roles:
            if len(columns := self.all(role)) > 1:
                names = quoted(column.name for column in columns)
                raise Refusal(f"{names} are each “{role.words}”. Give that role to one.")


def mapped(sheet: Sheet, mapping: TableMapping) -> MappedTable:
    """The sheet's columns with their roles, without the rows that the mapping leaves out."""
    for places, reason in mapping.left_out:
        sheet = sheet.without(places, reason)
    roles = {}
    for name, role in mapping.columns:
        if (column := sheet.column(name)) is None:
            raise Refusal(f"{quote(sheet.name)} has no column {quote(name)}. Add it, or change the mapping.")
        roles[column] = role
    return MappedTable(sheet, roles)
