"""Whether a server is private, and its rules as they stand on disk now.

Streamlit's own copy of the secrets will not do. It takes a damaged file for none at all, overlooks a file
with an older date, and stops watching one that was missing for a moment.
"""

import ipaddress
import os
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..common import Refusal
from .rules import Access, access_of

REQUIRE_SIGN_IN = "TAGSHED_REQUIRE_SIGN_IN"  # a variable of the environment
OPEN_FOLDER = (
    "The team folder is served beyond this computer with no sign-in, so anyone who reaches the server can "
    "open its files. Set up sign-in as in docs/hosting.md, or listen on 127.0.0.1."
)
_NO_AUTH = (
    "This dashboard needs sign-in, but its secrets have no [auth] section. Put one in "
    ".streamlit/secrets.toml, in the folder that the server starts from."
)
_NOT_LOADED = "[auth] has changed on disk, but the server has not taken up the change. Restart it."


@dataclass
class Gate:
    """One for a server's whole life, since a server that has been private never opens by itself."""

    is_private: bool = False
    source: Path | None = None  # the file that last held [auth]

    def rules(self, paths: Sequence[Path], loaded: Mapping[str, Any] | None = None) -> Access | None:
        """None for a dashboard with no sign-in.

        `paths` are the files of secrets, of which the last with an `[auth]` wins. `loaded` is Streamlit's
        copy of the secrets, with which it signs people in; there is none before the server has started.
        """
        self.is_private |= is_sign_in_required() or "auth" in (loaded or {})
        try:
            auth = self._auth(paths)
        except Refusal as why:
            self.is_private = True
            return Access(problem=str(why))
        if auth is None:
            return Access(problem=_NO_AUTH) if self.is_private else None
        self.is_private = True
        access = access_of(auth)
        if loaded is not None and not access.problem and _set_up(auth) != _set_up(loaded.get("auth")):
            return Access(problem=_NOT_LOADED)  # an old cookie_secret would keep ended sign-ins alive
        return access

    def _auth(self, paths: Sequence[Path]) -> Mapping[str, Any] | None:
        for path in reversed(paths):
            if (auth := _auth_in(path)) is not None:
                self.source = path
                return auth
            if path == self.source:  # a forgotten file further down must not take over with its old list
                break
        return None


def is_sign_in_required() -> bool:
    """Any value but a plain no counts as yes."""
    return os.environ.get(REQUIRE_SIGN_IN, "").strip().lower() not in ("", "0", "false", "no", "off")


def is_loopback(host: str | None) -> bool:
    """Whether only this computer reaches a server that listens there. None stands for every address."""
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def _auth_in(path: Path) -> Mapping[str, Any] | None:
    """The `[auth]` section of a file of secrets, or of a folder with a file for each, as on Kubernetes."""
    try:
        if (folder := path / "auth").is_dir():
            files = (file for file in folder.iterdir() if file.is_file())
            return {file.name: file.read_text("utf-8", "replace").strip() for file in files}
        content = path.read_bytes() if path.is_file() else b""
    except OSError as error:
        raise Refusal(f"{path.name} cannot be opened: {error.strerror}. Check its permissions.") from None
    try:
        secrets = tomllib.loads(content.decode())
    except ValueError as error:
        if b"auth" not in content.replace(b"\0", b""):  # Notepad can save two bytes to a letter
            return None
        place = re.search(r" \(at line \d+", str(error))
        where = f"{place[0]})" if place else ""
        remedy = "Mend it, and save it as UTF-8 with no byte-order mark (BOM)."
        raise Refusal(f"{path.name} is not valid TOML{where}. {remedy}") from None
    auth = secrets.get("auth")
    sections = [secrets, *(section for section in secrets.values() if isinstance(section, Mapping))]
    if auth is None and any({"allow", "cookie_secret"} <= section.keys() for section in sections):
        raise Refusal(f"{path.name} has the keys for sign-in, but not under a line [auth]. Write it just so.")
    return auth if auth is None or isinstance(auth, Mapping) else {}


def _set_up(auth: Any) -> dict[str, Any]:
    """The keys that Streamlit uses, which are all but the list."""
    return {key: value for key, value in auth.items() if key != "allow"} if isinstance(auth, Mapping) else {}
