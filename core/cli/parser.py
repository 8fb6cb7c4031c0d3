"""The command line's arguments. Most come from the fields of Settings and Answers."""

import argparse
from collections.abc import Collection, Sequence
from dataclasses import Field
from typing import Any

from ..common import readable
from ..options import FLAG, HasOptions, Options
from ..reading.answers import Answers
from ..reading.decisions import DOUBTS, MEANINGS
from ..reading.roles import ROLES
from ..settings import APPLIED, OF_COMPANION, OF_TARGET, OverviewSettings, PlanSettings, Settings
from ..version import __version__

_REPORT_ONLY = (
    *("cross", "companion", "survival", "group", "loss_by", "pin"),
    *OF_COMPANION,
    *OF_TARGET["returns"],
    *PlanSettings.names(),
    *(name for name in OverviewSettings.names() if name != "year_starts"),
)
_PARTS = 'A date in parts is named as "Year + Month + Day", or as "Year + Day" for a day of the year.'
_SUMMARIES = {
    "read": "print the returns table as CSV",
    "fit": "estimate shedding",
    "apply": "give exploitation, mortality, abundance or survival, corrected for shedding",
    "report": "write a report",
}
_METAVARS = {
    "column": "COLUMN=ROLE",
    "status": "CODE=MEANING",
    "layout": "LAYOUT",
    "accept": "DOUBT",
    "known": "all|none|COLUMN",
}
# Those that are no field of Settings or Answers, each with the commands that take it.
_PLAIN_OPTIONS: dict[str, tuple[Collection[str], dict[str, Any]]] = {
    "json": (["fit", "apply"], {"action": "store_true", "help": "print one JSON object"}),
    "out": (["report"], {"required": True, "metavar": "NAME.html|NAME.xlsx", "help": "the file to write"}),
    "page": (
        ["report"],
        {
            "action": "append",
            "help": "a page to report, such as overview, fit or apply (repeatable; default: those of a saved "
            "analysis, or the method's)",
        },
    ),
    "fresh": (
        ["fit", "apply", "report"],
        {"action": "store_true", "help": "take only the table of a saved analysis"},
    ),
    "mapping": (_SUMMARIES, {"metavar": "FILE", "help": "read the file as this saved mapping describes"}),
    "save-mapping": (["read"], {"metavar": "FILE", "help": "save how the file was read, as JSON"}),
    "rows": (["read"], {"metavar": "FILE", "help": "write what became of each row, as CSV"}),
    "records": (["read"], {"metavar": "FILE", "help": "write each animal and recapture, as CSV"}),
}

_FIRST, _OTHERS = "the usual options", "other options"
_USUAL_ANALYSIS = ["method", "curve", "by", "where", "vary", "level", "sightings", "mapping"]
_USUAL_READING = ["column", "layout", "sheet", "label", "status", "date-order", "sightings", "mapping"]
_USUAL_INPUTS = ["reporting", "reporting-se", "tagging-deaths", "tagging-deaths-se"]
_USUAL = {
    "read": [*_USUAL_READING, "save-mapping", "rows"],
    "fit": ["json", *_USUAL_ANALYSIS, "column"],
    "apply": ["json", "curve", "by", "within", *_USUAL_INPUTS, "examined", "apparent-survival"],
    "report": ["out", "page", *_USUAL_ANALYSIS],
}
# A heading starts at the field named here, and covers those that are declared after it.
_HEADINGS = {
    "method": "classes and times",
    "breaks": "periods",
    "weighted": "the papers' methods",
    "curve": "the likelihood",
    "correct": "corrections",
    "tag-groups": "assessment models",
    "plan-releases": "planning",
    "calendar-period": "the overview",
    "layout": "reading: how the file is written",
    "status": "reading: codes",
    "fill-down": "reading: dates and times",
    "release-date": "reading: what the file lacks",
    "second-mark": "reading: the tags",
    "sightings": "reading: which checks count",
    "sheet": "reading: sheets and columns",
}


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tagshed", description="Tag shedding rates from double-tagging experiments."
    )
    parser.add_argument("--version", action="version", version=f"tagshed {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    serve = commands.add_parser("serve", help="start the dashboard (the default)", allow_abbrev=False)
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: 127.0.0.1)")
    serve.add_argument("--port", type=int, help="the port (default: 8501, or the next free one)")
    serve.add_argument("--data", metavar="FOLDER", help="list this folder's tables and saved analyses")
    help = "refuse to start unless sign-in is set up (or set TAGSHED_REQUIRE_SIGN_IN=1)"
    serve.add_argument("--require-sign-in", action="store_true", help=help)

    lists = {"ROLE": ROLES, "MEANING": MEANINGS, "DOUBT": DOUBTS}
    choices = " ".join(f"{name} is one of: {', '.join(values)}." for name, values in lists.items())
    for name, summary in _SUMMARIES.items():
        command = commands.add_parser(
            name,
            help=summary,
            description=summary,
            usage=f"%(prog)s FILE [RECAPTURES ...] {'--out NAME ' if name == 'report' else ''}[options]",
            epilog=f"{choices} {_PARTS}",
            add_help=False,
            allow_abbrev=False,
        )
        command.add_argument(
            "file", metavar="FILE", help="a spreadsheet, a saved analysis, or a sample's name"
        )
        help = (
            "the recaptures, if FILE has the releases; more files like FILE; or last season's saved analysis"
        )
        command.add_argument("more", metavar="RECAPTURES", nargs="*", help=help)
        _add_options(command, name)

    implied = not arguments or (
        arguments[0].startswith("-") and arguments[0] not in ("-h", "--help", "--version")
    )
    return parser.parse_args(["serve", *arguments] if implied else arguments)


def _add_options(command: argparse.ArgumentParser, name: str) -> None:
    """The usual ten come first, and then the others under the heading of the field that leads them."""
    arguments = {flag: dict(spec) for flag, (commands, spec) in _PLAIN_OPTIONS.items() if name in commands}
    headings = dict.fromkeys(arguments, _OTHERS)
    heading = _OTHERS
    for flag, spec in (Answers.specs() if name == "read" else Settings.specs() | Answers.specs()).items():
        heading = headings[flag] = _HEADINGS.get(flag, heading)
        is_of_report = spec.name in _REPORT_ONLY
        if (name == "fit" and spec.name in APPLIED) or (name == "apply" and is_of_report):
            continue
        arguments[flag] = _argument(spec, is_hidden=name == "fit" and (is_of_report or flag == "year-starts"))
    usual = _USUAL[name]
    titles = dict.fromkeys([_FIRST, *_HEADINGS.values(), _OTHERS])
    groups = {title: command.add_argument_group(title) for title in titles}
    for flag in dict.fromkeys([*usual, *arguments]):
        groups[_FIRST if flag in usual else headings[flag]].add_argument(f"--{flag}", **arguments[flag])
    groups[_OTHERS].add_argument("-h", "--help", action="help", help="show this help")


def _argument(spec: Field[Any], *, is_hidden: bool) -> dict[str, Any]:
    """What argparse needs to know of one field of Settings or Answers."""
    kind, help = spec.metadata["kind"], spec.metadata["help"]
    if is_hidden:
        help = argparse.SUPPRESS
    elif spec.metadata["many"]:
        help += " (repeatable)"
    if kind is FLAG:
        return {"action": "append_const", "const": "yes", "help": help}
    return {"action": "append", "metavar": _METAVARS.get(spec.name, kind.metavar), "help": help}


def options(asked: argparse.Namespace, kind: type[HasOptions]) -> Options:
    """The texts that the command line gave for the fields of Settings, or of Answers."""
    return {
        name: [readable(text) for text in texts]
        for name, spec in kind.specs().items()
        if (texts := getattr(asked, spec.name, None))
    }
