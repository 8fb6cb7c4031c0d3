"""The command line. Read `parser.py` first, and then `commands.py`. `serving.py` starts the dashboard."""

import io
import os
import sys
from collections.abc import Sequence

from ..common import Refusal
from .parser import parse
from .serving import serve


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and give its exit status: 0, or 2 after a refusal."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # Windows would choke on χ²
    asked = parse(sys.argv[1:] if arguments is None else arguments)
    try:
        if asked.command == "serve":
            serve(asked)
        else:
            from .commands import COMMANDS  # only now, as they load the numerical libraries

            COMMANDS[asked.command](asked)
        sys.stdout.flush()
    except Refusal as why:
        print(f"tagshed: {why}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
