"""The command line's arguments. Most come from the fields of Settings and Answers."""

import argparse
from collections.abc import Sequence

from ..common import readable
from ..options import FLAG, HasOptions, Options
from ..reading.answers import Answers
from ..reading.decisions import DOUBTS, MEANINGS
from ..reading.roles import ROLES
from ..settings import ASSESSMENT, Settings
from ..version import __version__

_REPORT_ONLY = (
    "cross",
    "companion",
    "overlooked",
    "illegible",
    "survival",
    "group",
    "attrition",
    "plan_",
    "suppose_",
    "loss_by",
    *ASSESSMENT,
)
_PARTS = 'A date in parts is named as "Year + Month + Day", or as "Year + Day" for a day of the year.'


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

    summaries = {
        "read": "print the returns table as CSV",
        "fit": "estimate shedding",
        "report": "write a report",
    }
    lists = {"ROLE": ROLES, "MEANING": MEANINGS, "DOUBT": DOUBTS}
    choices = " ".join(f"{name} is one of: {', '.join(values)}." for name, values in lists.items())
    for name, summary in summaries.items():
        command = commands.add_parser(
            name, help=summary, description=summary, epilog=f"{choices} {_PARTS}", allow_abbrev=False
        )
        command.add_argument(
            "file", metavar="FILE", help="a spreadsheet, a saved analysis, or a sample's name"
        )
        command.add_argument(
            "more",
            metavar="RECAPTURES",
            nargs="*",
            help="the recaptures, if FILE has the releases; or more files like FILE",
        )
        if name == "fit":
            command.add_argument("--json", action="store_true", help="print one JSON object")
        if name == "report":
            command.add_argument(
                "--out", required=True, metavar="NAME.html|NAME.xlsx", help="the file to write"
            )
            command.add_argument(
                "--page", help="the page to report, such as fit, apply or plan (default: the method's)"
            )
        if name != "read":
            command.add_argument(
                "--fresh", action="store_true", help="take only the table of a saved analysis"
            )
            _add(
                command.add_argument_group("analysis"), Settings, hidden=_REPORT_ONLY if name == "fit" else ()
            )
        reading = command.add_argument_group("reading the file")
        reading.add_argument("--mapping", metavar="FILE", help="read it as this saved mapping describes")
        if name == "read":
            reading.add_argument("--save-mapping", metavar="FILE", help="save how it was read, as JSON")
            reading.add_argument("--rows", metavar="FILE", help="write what became of each row, as CSV")
        _add(reading, Answers)

    implied = not arguments or (
        arguments[0].startswith("-") and arguments[0] not in ("-h", "--help", "--version")
    )
    return parser.parse_args(["serve", *arguments] if implied else arguments)


def _add(group: argparse._ArgumentGroup, kind: type[HasOptions], hidden: tuple[str, ...] = ()) -> None:
    for name, spec in kind.specs().items():
        flag, shown = f"--{name}", spec.metadata["help"]
        if spec.name.startswith(hidden):
            shown = argparse.SUPPRESS
        elif spec.metadata["many"]:
            shown += " (repeatable)"
        if spec.metadata["kind"] is FLAG:
            group.add_argument(flag, action="append_const", const="yes", help=shown)
        else:
            metavar = {
                "column": "COLUMN=ROLE",
                "status": "CODE=MEANING",
                "layout": "LAYOUT",
                "accept": "DOUBT",
                "known": "all|none|COLUMN",
            }.get(spec.name, spec.metadata["kind"].metavar)
            group.add_argument(flag, action="append", metavar=metavar, help=shown)


def options(asked: argparse.Namespace, kind: type[HasOptions]) -> Options:
    return {
        name: [readable(text) for text in texts]
        for name, spec in kind.specs().items()
        if (texts := getattr(asked, spec.name, None))
    }
