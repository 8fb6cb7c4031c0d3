"""An OpenID Connect provider on loopback, whose sign-in page has a link for each account."""

import json
import secrets
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import RSAKey

CLIENT = "tagshed"


class Quiet(BaseHTTPRequestHandler):
    def answer(self, content, kind="application/json"):
        self.send_response(200)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(handler):
    """Gives the address of a server with this handler."""
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@contextmanager
def provider(accounts):
    """Gives the address of its metadata. `accounts` has each account's claims, by the name of its link."""
    key, granted = RSAKey.generate_key(2048, {"kid": "test"}), {}

    class Handler(Quiet):
        def do_GET(self):
            url = urlsplit(self.path)
            if url.path == "/authorize":
                asked = dict(parse_qsl(url.query))
                self.answer(" ".join(link(name, asked) for name in accounts).encode(), "text/html")
            elif url.path == "/logout":
                self.send_response(302)
                self.send_header("Location", dict(parse_qsl(url.query))["post_logout_redirect_uri"])
                self.end_headers()
            elif url.path == "/keys":
                self.answer(json.dumps({"keys": [key.as_dict(private=False)]}).encode())
            else:
                metadata = {"issuer": address, "jwks_uri": f"{address}/keys"}
                metadata |= {"authorization_endpoint": f"{address}/authorize"}
                metadata |= {"end_session_endpoint": f"{address}/logout"}
                self.answer(json.dumps(metadata | {"token_endpoint": f"{address}/token"}).encode())

        def do_POST(self):
            code = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))["code"]
            now = int(time.time())
            claims = granted.pop(code) | {"iss": address, "aud": CLIENT, "iat": now, "exp": now + 600}
            token = jwt.encode({"alg": "RS256", "kid": "test"}, claims, key)
            self.answer(json.dumps({"access_token": "x", "token_type": "Bearer", "id_token": token}).encode())

    def link(name, asked):
        code = secrets.token_hex()
        granted[code] = accounts[name] | {"sub": name, "nonce": asked["nonce"]}
        back = f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"
        return f'<a href="{back}">{name}</a>'

    with serving(Handler) as address:
        yield f"{address}/.well-known/openid-configuration"
