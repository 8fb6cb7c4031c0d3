"""tagshed as it is installed and hosted."""

import shutil
import subprocess
import sys

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support.browser import MARKS, ROOT, click, free_port, server, upload_and_confirm, visit
from tests.support.data import INPUTS
from tests.support.nginx import CREDENTIALS, nginx

SHIPPED = [
    "app.py",
    "core",
    "pages",
    "data",
    ".streamlit",
    "pyproject.toml",
    "requirements.txt",
    "README.md",
    "LICENSE",
]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_tagshed_starts_with_its_samples(page, tmp_path, source):
    (clone := tmp_path / "clone").mkdir()
    for name in SHIPPED:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, clone / name)
    pip, offline = [sys.executable, "-m", "pip", "-q"], ["--no-deps", "--no-build-isolation", "--no-index"]
    if source == "git":
        for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
            git = [
                "git",
                "-c",
                "user.name=test",
                "-c",
                "user.email=test@example.org",
                "-c",
                "commit.gpgsign=false",
            ]
            subprocess.run([*git, *words], cwd=clone, check=True, capture_output=True)
        package = f"git+{clone.as_uri()}"
    else:
        subprocess.run([*pip, "wheel", *offline, "-w", tmp_path, clone], check=True)
        (package,) = tmp_path.glob("*.whl")
    subprocess.run([*pip, "install", *offline, "--target", target := tmp_path / "site", package], check=True)
    shutil.rmtree(clone)
    assert {path.name.split("-")[0] for path in target.iterdir()} == {"bin", "tagshed"}
    for name in ("random", "json", "csv", "streamlit"):  # a user's own, in the folder that they serve from
        (tmp_path / f"{name}.py").write_text("raise SystemExit('this must not run')")
    with server(command=[target / "bin" / "tagshed"], cwd=tmp_path, env={"PYTHONPATH": str(target)}) as (
        address,
        _,
    ):
        visit(page, f"{address}/yellowfin")
        expect(page.get_by_test_id("stMetricValue").first).to_have_text("0.805")
        expect(page.get_by_text("100MB per file")).to_be_visible()
        upload_and_confirm(page, INPUTS / "two_sheets.xlsx")  # a workbook is read by a process of its own
        expect(page.get_by_text("54 returns used")).to_be_visible()


def test_the_nginx_recipe_of_the_hosting_guide(new_page, tmp_path):
    rows = np.random.default_rng(1).integers(0, 600, 500_000)
    (tmp_path / "large.csv").write_text(
        "Days at liberty,Tags left\n" + "".join(f"{day},{1 + (day % 5 > 0)}\n" for day in rows)
    )
    back, env = free_port(), {"STREAMLIT_SERVER_BASE_URL_PATH": "tagshed"}
    with nginx(tmp_path, back) as (address, _), server(port=back, env=env, base="/tagshed"):
        page = new_page(http_credentials=CREDENTIALS)
        assert new_page().request.get(f"{address}/").status == 401
        visit(page, f"{address}/fit")
        expect(page.locator(MARKS).first).to_be_attached()
        upload_and_confirm(page, tmp_path / "large.csv")  # over nginx's default of 1 MB
        expect(page.get_by_text("500,000 returns used")).to_be_visible()
        click(page, "Share")
        page.get_by_text("Put the counts in a link").click()
        link = page.get_by_test_id("stCode").inner_text()
        assert link.startswith(f"{address}/fit?v=1")
        visit(page, link)
        expect(page.get_by_text("500,000 returns used")).to_be_visible()
    assert not any("table=" in path.read_text() for path in tmp_path.glob("*.log"))


def test_a_cold_server_serves_visitors_who_come_at_once(new_page):
    with server() as (address, _):
        pages = {name: new_page() for name in ("fit", "plan", "")}
        for name, page in pages.items():
            page.goto(f"{address}/{name}")
        for page, title in zip(pages.values(), ("Model fit", "Plan", "tagshed"), strict=True):
            expect(page.get_by_role("heading", name=title, level=1)).to_be_visible()
