"""Starting the dashboard."""

import os
import socket
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

from ..access import OPEN_FOLDER, access_in, is_loopback
from ..common import ROOT, Refusal, quote
from ..sources.folder import VARIABLE


def serve(asked: Namespace) -> None:
    if folder := asked.data or os.environ.get(VARIABLE):
        if not Path(folder).is_dir():
            raise Refusal(f"There is no folder {quote(folder)}. Check the path of --data or {VARIABLE}.")
        os.environ[VARIABLE] = str(Path(folder).resolve())
    try:
        family = socket.AF_INET6 if ":" in asked.host else socket.AF_INET
        socket.create_server((asked.host, asked.port or 0), family=family).close()
    except (OSError, OverflowError) as error:
        raise Refusal(
            f"The dashboard cannot listen there ({error}). Choose another --port or --host."
        ) from None
    _warn(asked.host, has_folder=bool(folder))
    # Without -P, Python would run a file such as random.py that lies in the current folder.
    command = [
        sys.executable,
        "-P",
        "-m",
        "streamlit",
        "run",
        str(ROOT / "app.py"),
        f"--server.address={asked.host}",
    ]
    if asked.port:
        command.append(f"--server.port={asked.port}")
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(sys.executable, command)  # so that a signal reaches the server itself


def _warn(host: str, *, has_folder: bool) -> None:
    """Tell the host now what the dashboard would log at its first visit."""
    folders = Path(os.path.expanduser("~")), Path.cwd(), ROOT  # noqa: PTH111 - Path.home raises with no home
    access = access_in(folder / ".streamlit" / "secrets.toml" for folder in folders)
    if access and access.problem:
        print(f"tagshed: Nobody can sign in. {access.problem}", file=sys.stderr, flush=True)
    elif not access and has_folder and not is_loopback(host):
        print(f"tagshed: {OPEN_FOLDER}", file=sys.stderr, flush=True)
