"""A provider of sign-in, and what the claims of its ID token prove about an address."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlsplit

from ..common import Refusal, listing, quote

Claims = Mapping[str, Any]

_KEYS = ("client_id", "client_secret", "server_metadata_url")
_CONNECTION_KEYS = ("verify", "proxy", "trust_env")  # of client_kwargs, which Authlib passes to httpx
_SECONDS_TO_ANSWER = 5  # as long as Authlib waits
_GOOGLE = "accounts.google.com"
_MICROSOFT = re.compile(r"//login\.[\w.]*(?:microsoftonline|windows)\.|//[^/]+/[^/]+/v2\.0/\.well-known/")
_TENANT = re.compile(r"/([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})/")
_PERSONAL_ACCOUNTS = "9188040d-6c67-4c5b-b112-36a304b66dad"  # Microsoft's tenant for them, which anyone joins


@dataclass(frozen=True)
class Provider:
    metadata_url: str
    tenant: str | None = None  # the ID of the host's Microsoft directory
    connection: Mapping[str, Any] = field(default_factory=dict)

    def verified_address(self, claims: Claims) -> str:
        """The account's email address. Raises Refusal unless the provider stands behind it."""
        is_of_tenant = self.tenant is not None and claims.get("tid") == self.tenant
        is_member = is_of_tenant and not self._is_guest(claims)
        address = str(claims.get("email") or (is_member and claims.get("preferred_username")) or "")
        if not address:
            raise Refusal("Your account gave no email address. Sign in with your work account.")
        # Microsoft sends no email_verified. Its optional xms_edov says that the domain's owner is verified.
        names = ("email_verified", "xms_edov") if is_of_tenant else ("email_verified",)
        verdicts = [str(claims[name]).lower() in ("true", "1") for name in names if name in claims]
        if all(verdicts) and (verdicts or is_member):  # a member's address is set by the host's own directory
            return address
        if self.tenant and not is_of_tenant and not verdicts:
            raise Refusal(
                f"{quote(address)} is not verified by this dashboard's organisation. Sign in with the "
                "account that it gave you."
            )
        if is_of_tenant and not verdicts:
            raise Refusal(
                f"Your account is a guest here, and Microsoft has not verified {quote(address)} to this "
                "dashboard. Ask its host to add the optional claims email and xms_edov."
            )
        raise Refusal(
            f"Your account's provider has not verified {quote(address)}. Verify it there, or sign in "
            "with your work account."
        )

    def vouches_for(self, domain: str, claims: Claims) -> bool:
        """Whether an account with a verified address at this domain also belongs to the domain.

        A private Google account can have any address, and keeps it after its owner has left the job. Only
        `hd` says that an organisation manages the account.
        """
        issuer = str(claims.get("iss", "")).removeprefix("https://")
        is_google = _GOOGLE in (issuer, urlsplit(self.metadata_url).hostname)
        return not is_google or domain in ("gmail.com", str(claims.get("hd", "")).lower())

    def outage(self) -> str | None:
        """Why a sign-in cannot start now, if it cannot. Streamlit would say only "Authentication error"."""
        import httpx  # comes with the auth extra

        try:
            answer = httpx.get(self.metadata_url, timeout=_SECONDS_TO_ANSWER, **self.connection)
            if not answer.is_success:
                return f"server_metadata_url answers with the HTTP status {answer.status_code}"
            answer.json()["authorization_endpoint"]
        except (httpx.HTTPError, httpx.InvalidURL, OSError) as error:
            return f"server_metadata_url does not answer ({type(error).__name__})"
        except (ValueError, LookupError, TypeError):
            return "server_metadata_url does not give an OpenID configuration"
        return None

    def _is_guest(self, claims: Claims) -> bool:
        """`idp` names the directory that holds the account, and is left out when that is the issuer."""
        is_from_elsewhere = "idp" in claims and f"/{self.tenant}/" not in f"{claims['idp']}/".lower()
        return is_from_elsewhere or str(claims.get("acct")) == "1"


def provider_of(keys: Mapping[str, Any], section: str) -> Provider:
    """From the keys of one section of the secrets. Raises Refusal if nobody could sign in with them."""
    if missing := [key for key in _KEYS if not str(keys.get(key, "")).strip(". ")]:
        raise Refusal(f"{section} lacks {listing(missing)}. Take the values from your provider.")
    url = str(keys["server_metadata_url"])
    if not re.match(r"https?://[^/\s]+/", url, re.IGNORECASE):
        raise Refusal(f"The server_metadata_url of {section} is no web address. Take it from your provider.")
    named = _TENANT.match(urlsplit(url).path.lower())
    tenant = named[1] if named and named[1] != _PERSONAL_ACCOUNTS else None
    if not tenant and _MICROSOFT.search(url.lower()):
        raise Refusal(
            f"The server_metadata_url of {section} must hold your Microsoft directory's ID. With a name, "
            "common, organizations or consumers, no address can be trusted. Copy the Directory (tenant) ID "
            "from the app's registration."
        )
    options = keys["client_kwargs"] if isinstance(keys.get("client_kwargs"), Mapping) else {}
    return Provider(url, tenant, {key: options[key] for key in _CONNECTION_KEYS if key in options})
