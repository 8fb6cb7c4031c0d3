"""How each layout is recognised, and its columns given their roles. Read `guess.py` first."""

from . import grouped, histories, log, matrix, per_fish, per_tag, tag_list, tag_tables, trial, two_tables

# By the layouts' names. Where two are sure of a table, the earlier reads it.
GUESSES = {
    "tag-tables": tag_tables.GUESS,
    "two-tables": two_tables.GUESS,
    "grouped": grouped.GUESS,
    "histories": histories.GUESS,
    "matrix": matrix.GUESS,
    "tags": per_tag.GUESS,
    "events": log.EVENTS_GUESS,
    "log": log.GUESS,
    "trial": trial.GUESS,
    "tag-list": tag_list.GUESS,
    "fish": per_fish.GUESS,
}
