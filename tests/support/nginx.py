"""nginx on loopback, with the block of docs/hosting.md."""

import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager, suppress

import pytest

from tests.support.browser import ROOT, free_port

CREDENTIALS = {"username": "team", "password": "tuna"}


@contextmanager
def nginx(folder, back, without="", *, tls=False):
    """Gives the dashboard's address and the process. `without` matches the directives to leave out."""
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if not program:
        (pytest.fail if os.environ.get("TAGSHED_REQUIRE_BROWSER") else pytest.skip)("This test needs nginx")
    front = free_port()
    recipe = re.search(r"```nginx\n(.*?)```", (ROOT / "docs" / "hosting.md").read_text(), re.DOTALL)[1]
    recipe = re.sub(rf"\b({without}) .*;", "", recipe) if without else recipe
    if tls:
        files = ["-keyout", folder / "fisheries.key", "-out", folder / "fisheries.pem"]
        command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1"]
        subprocess.run([*command, *files], check=True, capture_output=True)
    else:
        recipe = re.sub(r"\b(ssl_\w+|proxy_cookie_flags) .*;", "", recipe).replace(" ssl;", ";")
    recipe = recipe.replace("8501", str(back)).replace("listen 443", f"listen 127.0.0.1:{front}")
    recipe = re.sub("/etc/nginx|/var/log/nginx|/etc/ssl/(certs|private)", str(folder), recipe)
    (folder / "tagshed.htpasswd").write_text("{username}:{{PLAIN}}{password}\n".format(**CREDENTIALS))
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder}/temporary_{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        "user root; " * (os.geteuid() == 0)
        + f"daemon off; master_process off; pid {folder}/pid; error_log {folder}/error.log; events {{}} "
        + f"http {{ access_log {folder}/access.log; {temporary} {recipe} }}"
    )
    process = subprocess.Popen([program, "-e", folder / "error.log", "-c", folder / "nginx.conf"])
    try:
        for _ in range(100):
            with suppress(OSError), socket.create_connection(("127.0.0.1", front)):
                break
            time.sleep(0.05)
        yield f"http{'s' * tls}://127.0.0.1:{front}/tagshed", process
    finally:
        process.terminate()
        process.wait(30)
