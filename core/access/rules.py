"""The `[auth]` section: whether it can work, and whom its list lets in."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Any

from ..common import Refusal, quote
from .providers import Claims, Provider, provider_of

UNNAMED = "default"  # Streamlit's name for a provider whose keys stand in [auth] itself
_SHORTEST_SECRET = 32  # characters; whoever guesses it can sign in as anyone
# ASCII only, since a letter from another alphabet can look like one of ours, or fold into it.
_DOMAIN = r"[a-z0-9-]+(?:\.[a-z0-9-]+)+"
_ADDRESS = re.compile(rf"[a-z0-9._%+'-]+@({_DOMAIN})", re.ASCII | re.IGNORECASE)
_ENTRY = re.compile(rf"@?{_DOMAIN}|{_ADDRESS.pattern}", re.ASCII | re.IGNORECASE)


@dataclass(frozen=True)
class Access:
    """The rules of a dashboard that asks for sign-in. With a `problem` of set-up, nobody gets in."""

    allowed: frozenset[str] = frozenset()  # addresses and domains, in lower case
    providers: Mapping[str, Provider] = field(default_factory=dict)  # by name
    problem: str | None = None
    home: str = ""  # the dashboard's address, to which the provider sends visitors back

    def admit(self, claims: Claims) -> str:
        """The address of a signed-in user who may enter. Raises Refusal for any other.

        `claims` are those of the provider's ID token.

        >>> access = Access(frozenset({"example.org"}), {UNNAMED: Provider("https://example.org/openid")})
        >>> access.admit({"email": "Tagger@example.org", "email_verified": True})
        'tagger@example.org'
        """
        provider = self.providers.get(claims.get("provider", UNNAMED))
        if provider is None:
            raise Refusal("This dashboard no longer takes your kind of account. Sign out, and sign in again.")
        address = provider.verified_address(claims)
        parts = _ADDRESS.fullmatch(address)
        if not (parts and {address.lower(), parts[1].lower()} & self.allowed):
            raise Refusal(
                f"{quote(address)} is not on this dashboard's list. Ask its host to add it, or sign in with "
                "another account."
            )
        if address.lower() not in self.allowed and not provider.vouches_for(parts[1].lower(), claims):
            raise Refusal(
                f"{quote(address)} is a Google account that {quote(parts[1])} does not manage. Sign in with "
                "your work account, or ask this dashboard's host to list the whole address."
            )
        return address.lower()


def access_of(auth: Mapping[str, Any]) -> Access:
    """The rules of an `[auth]` section."""
    home = str(auth.get("redirect_uri", "")).removesuffix("oauth2callback")
    try:
        access = Access(_allowed(auth), _providers(auth), home=home)
        _require_setup(auth)
    except Refusal as why:
        return Access(problem=str(why))
    return access


def _allowed(auth: Mapping[str, Any]) -> frozenset[str]:
    entries = auth.get("allow") or []
    entries = [str(entry).strip() for entry in (entries if isinstance(entries, list) else [entries])]
    if not entries:
        raise Refusal('[auth] does not say who may enter. Add a line such as allow = ["example.org"].')
    for place, entry in enumerate(entries, 1):
        if not _ENTRY.fullmatch(entry):  # named by its place, since visitors see the problem too
            raise Refusal(f"Entry {place} of allow is not one email address or one domain. Correct it.")
    return frozenset(entry.lower().removeprefix("@") for entry in entries)


def _providers(auth: Mapping[str, Any]) -> dict[str, Provider]:
    named = {name: keys for name, keys in auth.items() if isinstance(keys, Mapping) and "client_id" in keys}
    providers = {}
    for name, keys in (named | {UNNAMED: auth} if "client_id" in auth or not named else named).items():
        section = "[auth]" if keys is auth else f"[auth.{name}]"
        providers[name] = provider_of(keys, section)
        if "_" in name:
            raise Refusal(f"Streamlit allows no underscore in the name of {section}. Rename it.")
    return providers


def _require_setup(auth: Mapping[str, Any]) -> None:
    if not str(auth.get("redirect_uri", "")).endswith("/oauth2callback"):
        raise Refusal("[auth] needs a redirect_uri: the dashboard's address, ending in /oauth2callback.")
    if len(str(auth.get("cookie_secret", ""))) < _SHORTEST_SECRET:
        raise Refusal(f"[auth] needs a cookie_secret of at least {_SHORTEST_SECRET} random characters.")
    if not (find_spec("authlib") and find_spec("httpx")):
        raise Refusal('Sign-in needs Authlib and httpx. In tagshed\'s folder, run: pip install ".[auth]"')
