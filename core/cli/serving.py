"""Starting the dashboard."""

import os
import socket
import subprocess
import sys
import tomllib
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from ..access.gate import OPEN_FOLDER, REQUIRE_SIGN_IN, Gate, is_loopback, is_sign_in_required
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
    if _is_private(is_required=asked.require_sign_in or is_sign_in_required()):
        os.environ[REQUIRE_SIGN_IN] = "1"  # the secrets may be gone before the first visitor comes
    elif folder and not is_loopback(asked.host):
        _warn(OPEN_FOLDER)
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


def _is_private(*, is_required: bool) -> bool:
    """Whether the dashboard will ask for sign-in. The host hears of a fault now, not at the first visit."""
    paths = _secrets_files()
    access = Gate(is_private=is_required).rules(paths)
    if access and access.problem:
        if is_required:
            places = ", ".join(map(str, paths))
            raise Refusal(f"The dashboard was not started. {access.problem} Secrets are read from: {places}")
        _warn(f"Nobody can sign in. {access.problem}")
    return access is not None


def _secrets_files() -> list[Path]:
    """Where Streamlit will look: its option `secrets.files`, or else three folders."""
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 - Path.home raises with no home
    folders = [folder / ".streamlit" for folder in dict.fromkeys([home, Path.cwd(), ROOT])]
    files = [folder / "secrets.toml" for folder in folders]
    for folder in folders:
        with suppress(OSError, ValueError, KeyError):
            files = tomllib.loads((folder / "config.toml").read_text("utf-8"))["secrets"]["files"]
    return [Path(file) for file in os.environ.get("STREAMLIT_SECRETS_FILES", "").split() or files]


def _warn(message: str) -> None:
    print(f"tagshed: {message}", file=sys.stderr, flush=True)
