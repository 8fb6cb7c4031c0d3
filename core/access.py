"""Who may use a hosted dashboard, from the `[auth]` section of Streamlit's secrets.

docs/hosting.md has the settings. Whatever is in doubt keeps everybody out.
"""

import ipaddress
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from .common import Refusal, listing, quote

UNNAMED = "default"  # Streamlit's name for a provider whose keys stand in [auth] itself
OPEN_FOLDER = (
    "The team folder is served beyond this computer with no sign-in, so anyone who reaches the server can "
    "open its files. Set up sign-in as in docs/hosting.md, or listen on 127.0.0.1."
)
_PROVIDER_KEYS = ("client_id", "client_secret", "server_metadata_url")
_SHORTEST_SECRET = 32  # characters; whoever guesses it can sign in as anyone
# ASCII only, since a letter from another alphabet can look like one of ours, or fold into it.
_DOMAIN = r"[a-z0-9-]+(?:\.[a-z0-9-]+)+"
_ADDRESS = re.compile(rf"[a-z0-9._%+'-]+@({_DOMAIN})", re.ASCII | re.IGNORECASE)
_ENTRY = re.compile(rf"@?{_DOMAIN}|{_ADDRESS.pattern}", re.ASCII | re.IGNORECASE)
_TENANT = re.compile(r"/([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})/")


@dataclass(frozen=True)
class Access:
    """The rules of a dashboard that asks for sign-in. With a `problem` of set-up, nobody gets in."""

    allowed: frozenset[str] = frozenset()  # addresses and domains, in lower case
    tenants: Mapping[str, str | None] = field(default_factory=dict)  # of each provider, if it has one
    problem: str | None = None

    def admit(self, claims: Mapping[str, Any]) -> str:
        """The address of a signed-in user who may enter. Raises Refusal for any other.

        `claims` are those of the provider's ID token.

        >>> access = Access(frozenset({"example.org"}))
        >>> access.admit({"email": "Tagger@example.org", "email_verified": True})
        'tagger@example.org'
        """
        tenant = self.tenants.get(claims.get("provider", UNNAMED))
        is_of_tenant = tenant is not None and claims.get("tid") == tenant
        address = str(claims.get("email") or (is_of_tenant and claims.get("preferred_username")) or "")
        if not address:
            raise Refusal("Your account gave no email address. Sign in with your work account.")
        # Microsoft does not say whether an address is verified. In the host's tenant, the host sets them.
        if claims.get("email_verified", is_of_tenant) not in (True, "true"):
            raise Refusal(
                f"Your account's provider has not verified {quote(address)}. Verify it there, or sign in "
                "with your work account."
            )
        parts = _ADDRESS.fullmatch(address)
        if not (parts and {address.lower(), parts[1].lower()} & self.allowed):
            raise Refusal(
                f"{quote(address)} is not on this dashboard's list. Ask its host to add it, or sign in with "
                "another account."
            )
        return address.lower()


def access_of(secrets: Mapping[str, Any]) -> Access | None:
    """None if the secrets do not ask for sign-in."""
    if "auth" not in secrets:
        return None
    auth = secrets["auth"] if isinstance(secrets["auth"], Mapping) else {}
    try:
        access = Access(_allowed(auth), _tenants(auth))
        _require_setup(auth)
    except Refusal as why:
        return Access(problem=str(why))
    return access


def access_in(paths: Iterable[Path]) -> Access | None:
    """The same from files of secrets, of which the last wins.

    Streamlit takes a damaged file for none at all, so one slip of the hand would open the dashboard to all.
    """
    secrets: dict[str, Any] = {}
    for path in paths:
        try:
            content = path.read_bytes() if path.is_file() else b""
        except OSError as error:
            return Access(problem=f"{path.name} cannot be opened: {error.strerror}. Check its permissions.")
        try:
            secrets |= tomllib.loads(content.decode())
        except ValueError as error:
            if b"auth" in content.replace(b"\0", b""):  # Notepad can save two bytes to a letter
                place = re.search(r" \(at line \d+", str(error))
                where = f"{place[0]})" if place else ""
                return Access(problem=f"{path.name} is not valid TOML{where}. Mend it, and save it as UTF-8.")
    return access_of(secrets)


def is_loopback(host: str | None) -> bool:
    """Whether only this computer reaches a server that listens there. None stands for every address."""
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def _allowed(auth: Mapping[str, Any]) -> frozenset[str]:
    entries = auth.get("allow") or []
    entries = [str(entry).strip() for entry in (entries if isinstance(entries, list) else [entries])]
    if not entries:
        raise Refusal('[auth] does not say who may enter. Add a line such as allow = ["example.org"].')
    for place, entry in enumerate(entries, 1):
        if not _ENTRY.fullmatch(entry):  # named by its place, since visitors see the problem too
            raise Refusal(f"Entry {place} of allow is not one email address or one domain. Correct it.")
    return frozenset(entry.lower().removeprefix("@") for entry in entries)


def _tenants(auth: Mapping[str, Any]) -> dict[str, str | None]:
    """Each provider, with the Microsoft tenant that its `server_metadata_url` names."""
    named = {name: keys for name, keys in auth.items() if isinstance(keys, Mapping) and "client_id" in keys}
    tenants = {}
    for name, keys in (named | {UNNAMED: auth} if "client_id" in auth or not named else named).items():
        section = "[auth]" if keys is auth else f"[auth.{name}]"
        if missing := [key for key in _PROVIDER_KEYS if not keys.get(key)]:
            raise Refusal(f"{section} lacks {listing(missing)}. Take the values from your provider.")
        if "_" in name:
            raise Refusal(f"Streamlit allows no underscore in the name of {section}. Rename it.")
        tenant = _TENANT.match(urlsplit(str(keys["server_metadata_url"])).path.lower())
        tenants[name] = tenant[1] if tenant else None
    return tenants


def _require_setup(auth: Mapping[str, Any]) -> None:
    if not str(auth.get("redirect_uri", "")).endswith("/oauth2callback"):
        raise Refusal("[auth] needs a redirect_uri: the dashboard's address, ending in /oauth2callback.")
    if len(str(auth.get("cookie_secret", ""))) < _SHORTEST_SECRET:
        raise Refusal(f"[auth] needs a cookie_secret of at least {_SHORTEST_SECRET} random characters.")
    if not (find_spec("authlib") and find_spec("httpx")):
        raise Refusal('Sign-in needs Authlib and httpx. In tagshed\'s folder, run: pip install ".[auth]"')
