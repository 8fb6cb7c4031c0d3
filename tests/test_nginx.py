"""What docs/hosting.md claims of its nginx block. Each claim must fail without the line that it rests on."""

import base64
import http.client
import socket
import sys
import threading
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.support.browser import free_port
from tests.support.nginx import CREDENTIALS, nginx
from tests.support.provider import Quiet, serving

pytestmark = pytest.mark.slow


def get(address, password=CREDENTIALS["password"]):
    url = urlsplit(address)
    connection = http.client.HTTPConnection(url.netloc, timeout=30)
    connection.connect()
    connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65536)
    login = base64.b64encode(f"{CREDENTIALS['username']}:{password}".encode()).decode()
    headers = {"Authorization": f"Basic {login}", "Referer": address}
    connection.request("GET", f"{url.path}?{url.query}", headers=headers)
    return connection.getresponse()


@pytest.mark.parametrize("without", ["", "error_log", "access_log"])
def test_a_links_table_reaches_no_log(tmp_path, without):
    with nginx(tmp_path, free_port(), without) as (address, _):
        link = f"{address}/fit?table=counts"
        statuses = [get(link, "wrong").status, get(link).status, get(f"{address}?table=counts").status]
    assert statuses == [401, 502, 301]
    logs = "".join(path.read_text() for path in tmp_path.glob("*.log"))
    assert ("/tagshed/fit" in logs, "table=" in logs) == (True, bool(without))


@pytest.mark.skipif(sys.platform != "linux", reason="it looks at open files in /proc")
@pytest.mark.parametrize("without", ["", "proxy_max_temp_file_size"])
def test_a_slowly_read_download_reaches_no_file(tmp_path, without):
    size, is_sent = 30 * 1024**2, threading.Event()

    class Download(Quiet):
        def do_GET(self):
            self.answer(bytes(size))
            is_sent.set()

    with serving(Download) as back, nginx(tmp_path, urlsplit(back).port, without) as (address, process):
        response = get(f"{address}/media/file")
        is_sent.wait(30 if without else 1)
        files = [str(path.readlink()) for path in Path(f"/proc/{process.pid}/fd").iterdir()]
        assert len(response.read()) == size
    assert any("temporary_proxy" in name for name in files) == bool(without)
