"""What docs/hosting.md says that the server keeps."""

import json
import sys
import time

from playwright.sync_api import expect

from tests.support.browser import click, server, upload, upload_and_confirm, visit


def test_an_upload_never_reaches_the_disk_and_goes_when_its_tab_closes(new_page, tmp_path):
    rows = "".join(f"{day % 600},{1 + (day % 5 > 0)},Finder {day}\n" for day in range(80_000))
    (tmp_path / "large.csv").write_text(f"Days at liberty,Tags left,Finder name\n{rows}")
    assert (tmp_path / "large.csv").stat().st_size > 1024**2
    watch = tmp_path / "watch.json"
    command = [
        sys.executable,
        "-m",
        "tests.support.watched_server",
        "run",
        "app.py",
        "--server.address=127.0.0.1",
    ]
    environment = {"WATCH": str(watch), "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "6"}
    with server(command=command, flag="--server.port", env=environment) as (address, _):
        page = new_page()
        visit(page, address)
        upload_and_confirm(page, tmp_path / "large.csv")
        click(page, "Download")
        expect(page.get_by_text("80,000 returns used")).to_be_visible()
        with page.expect_download() as download:
            click(page, "Estimates (CSV)")
        outsider = new_page().request
        assert outsider.get(download.value.url).ok
        assert json.loads(watch.read_text())["held"]
        page.close()
        for _ in range(120):  # with no other visitor
            if not json.loads(watch.read_text())["held"]:
                break
            time.sleep(0.5)
        assert json.loads(watch.read_text()) == {"held": 0, "spooled": 0}
        assert outsider.get(download.value.url).status == 404


def test_two_visitors_with_nearly_the_same_large_table_each_download_their_own(new_page, site):
    rows, downloads = [f"{day + 0.25},1000,10\n" for day in range(70_000)], []
    for lost in ("11", "22"):
        rows[17_000] = f"17000.25,1000,{lost}\n"  # where Streamlit does not sample the content
        page, content = new_page(), f"days,both,one\n{''.join(rows)}".encode()
        visit(page, site)
        upload(page, {"name": "cruise.csv", "mimeType": "text/csv", "buffer": content})
        downloads.append((page, lost))
    addresses = set()
    for page, lost in downloads * 2:
        with page.expect_download() as download:
            page.get_by_role("button", name="Cleaned table").click()
        saved = download.value.path().read_text("utf-8-sig")
        assert (len(saved) > 1024**2, f"\n17000.25,1000,{lost}\n" in saved) == (True, True)
        assert download.value.suggested_filename == "cruise_returns.csv"
        addresses.add(download.value.url)
    assert len(addresses) > 1
