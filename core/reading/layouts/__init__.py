"""The ways that returns are laid out, one to a file. Each gives grouped counts or encounters."""

from . import events, grouped, histories, log, matrix, per_fish, trial, two_tables

# Where two are sure of a table, the earlier reads it.
LAYOUTS = {
    module.LAYOUT.name: module.LAYOUT
    for module in (two_tables, grouped, histories, matrix, events, log, trial, per_fish)
}
