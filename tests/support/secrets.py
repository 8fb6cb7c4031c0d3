"""An `[auth]` section that passes set-up, and its file."""

import json
import os

TENANT, OTHER_TENANT = "11111111-2222-3333-4444-555555555555", "99999999-2222-3333-4444-555555555555"
PROVIDER = {
    "client_id": "id",
    "client_secret": "secret",
    "server_metadata_url": f"https://login.example.com/{TENANT}/v2.0/.well-known/openid-configuration",
}
COMMON = {
    "redirect_uri": "https://example.org/oauth2callback",
    "cookie_secret": "x" * 32,
    "allow": ["Lake.example.org", "Guest@example.net"],
}
AUTH = COMMON | PROVIDER


def verified(address):
    return {"email": address, "email_verified": True}


def write_secrets(folder, auth=AUTH):
    (path := folder / ".streamlit" / "secrets.toml").parent.mkdir(parents=True, exist_ok=True)
    lines = (f"{key} = {json.dumps(value).replace(': ', ' = ')}\n" for key, value in auth.items())
    path.write_text("[auth]\n" + "".join(lines))
    return path


def move_an_older_file_to(path, text):
    (older := path.with_name("older")).write_text(text)
    os.utime(older, (1e9, 1e9))
    older.replace(path)
