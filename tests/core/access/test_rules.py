import pytest

from core.access import rules
from core.access.providers import Provider
from core.access.rules import access_of
from core.common import Refusal
from tests.support.browser import free_port
from tests.support.provider import Quiet, provider, serving
from tests.support.secrets import AUTH, COMMON, OTHER_TENANT, PROVIDER, TENANT, verified

MEMBER = {"email": "tagger@lake.example.org", "tid": TENANT}
GUEST = MEMBER | {"idp": f"https://sts.windows.net/{OTHER_TENANT}/"}
GOOGLE = {"iss": "https://accounts.google.com"}


@pytest.mark.parametrize(
    "claims",
    [
        verified("tagger@lake.example.org"),
        verified("GUEST@Example.NET"),
        {"email": "tagger@lake.example.org", "email_verified": "true"},
        {"email": "tagger@lake.example.org", "tid": TENANT},
        {"preferred_username": "tagger@lake.example.org", "tid": TENANT},
        MEMBER | {"idp": f"https://sts.windows.net/{TENANT}/", "acct": 0},
        GUEST | {"xms_edov": True},
        GOOGLE | verified("tagger@lake.example.org") | {"hd": "lake.example.org"},
        GOOGLE | verified("guest@example.net"),  # listed by its whole address
    ],
)
def test_a_trusted_address_on_the_list_gets_in(claims):
    assert access_of(AUTH).admit(claims) in ("tagger@lake.example.org", "guest@example.net")


@pytest.mark.parametrize(
    ("claims", "why"),
    [
        (verified("other@example.net"), "not on"),
        (verified("tagger@saltlake.example.org"), "not on"),
        (verified("tagger@north.lake.example.org"), "not on"),
        (verified("tagger@lake.example.org.example.com"), "not on"),
        (verified("tagger@la\u212ae.example.org"), "not on"),  # the kelvin sign, whose lower case is k
        (verified("tagger@example.com@lake.example.org"), "not on"),
        (verified("lake.example.org"), "not on"),
        ({"email": "tagger@lake.example.org"}, "not verified"),
        ({"email": "tagger@lake.example.org", "email_verified": "false"}, "not verified"),
        ({"email": "tagger@lake.example.org", "tid": OTHER_TENANT}, "not verified"),
        ({"email": "tagger@lake.example.org", "tid": TENANT, "email_verified": False}, "not verified"),
        ({"preferred_username": "tagger@lake.example.org", "email_verified": True}, "no email address"),
        (GOOGLE | verified("tagger@lake.example.org"), "does not manage"),
        (GOOGLE | verified("tagger@lake.example.org") | {"hd": "example.com"}, "does not manage"),
        ({"iss": "accounts.google.com"} | verified("tagger@lake.example.org"), "does not manage"),
        (GUEST | {"xms_edov": False}, "not verified"),
        (GUEST, "optional claims email and xms_edov"),
        (MEMBER | {"idp": "live.com"}, "is a guest"),
        (MEMBER | {"acct": 1}, "is a guest"),
        (MEMBER | {"xms_edov": False}, "not verified"),
        (GUEST | {"email": "", "preferred_username": "guest@example.net", "xms_edov": True}, "no email"),
        (MEMBER | {"tid": OTHER_TENANT, "xms_edov": True}, "not verified"),
        (verified("tagger@lake.example.org") | {"provider": "removed"}, "no longer takes"),
    ],
)
def test_any_other_is_refused(claims, why):
    with pytest.raises(Refusal, match=why):
        access_of(AUTH).admit(claims)


def test_a_tenant_is_trusted_only_from_the_provider_that_names_it():
    open_to_all = PROVIDER | {"server_metadata_url": "https://login.example.com/common/v2.0/configuration"}
    access = access_of(COMMON | {"ours": PROVIDER, "any": open_to_all})
    claims = {"email": "tagger@lake.example.org", "tid": TENANT}
    assert access.admit(claims | {"provider": "ours"}) == "tagger@lake.example.org"
    for tenant in (TENANT, "common", None):
        with pytest.raises(Refusal, match="not verified"):
            access.admit(claims | {"provider": "any", "tid": tenant})


@pytest.mark.parametrize(
    ("auth", "problem"),
    [
        ({}, "who may enter"),
        (AUTH | {"allow": []}, "who may enter"),
        (AUTH | {"allow": ["lake.example.org", "*"]}, "Entry 2 of allow"),
        (AUTH | {"cookie_secret": "xxx"}, "32 random characters"),
        (AUTH | {"redirect_uri": "https://example.org/"}, "/oauth2callback"),
        (COMMON, "lacks client_id, client_secret and server_metadata_url"),
        (COMMON | {"our_own": PROVIDER}, "no underscore"),
        (AUTH | {"client_secret": "..."}, "lacks client_secret"),  # as the guide prints it
        (AUTH | {"server_metadata_url": "login.example.com"}, "no web address"),
        *(
            (
                AUTH | {"server_metadata_url": f"https://login.microsoftonline.com/{name}/{path}"},
                "(tenant) ID",
            )
            for name in ("lake.example.org", "organizations", "9188040d-6c67-4c5b-b112-36a304b66dad")
            for path in ("v2.0/.well-known/openid-configuration", ".well-known/openid-configuration")
        ),
    ],
)
def test_a_faulty_set_up_lets_nobody_in_and_says_why(auth, problem):
    access = access_of(auth)
    assert problem in access.problem
    with pytest.raises(Refusal):
        access.admit(verified("tagger@lake.example.org"))


def test_without_the_extra_nobody_gets_in(monkeypatch):
    monkeypatch.setattr(rules, "find_spec", lambda name: None)
    assert 'pip install ".[auth]"' in access_of(AUTH).problem


def test_an_outage_of_the_provider_is_named():
    class NoConfiguration(Quiet):
        def do_GET(self):
            self.send_error(503) if self.path == "/down" else self.answer(b"<html>")

    with provider({}) as working, serving(NoConfiguration) as other:
        urls = [working, f"http://127.0.0.1:{free_port()}/", f"{other}/down", f"{other}/page"]
        outages = [Provider(url, connection={"trust_env": False}).outage() for url in urls]
    assert outages[0] is None
    for outage, words in zip(outages[1:], ["does not answer", "503", "OpenID configuration"], strict=True):
        assert words in outage
