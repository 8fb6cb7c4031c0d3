"""The time that a slider move takes to rerun: python -m benchmarks.sliders

It is timed in the browser, from the message that asks for the rerun to the last message of the answer.
Every move is to a grouping not seen before, so no result comes from memory.
"""

import statistics
import sys

from playwright.sync_api import Page, sync_playwright

from tests.support.browser import launch, server, unfold, upload_and_confirm, visit

from .common import recaptures, report

MOVES = 21
CLOCK = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (data) {
  if (!this.timed) {
    this.timed = true;
    this.addEventListener("message", event => { window.last = event.timeStamp; });
  }
  window.asked = performance.now();
  send.call(this, data);
};
"""
BARE = [sys.executable, "-m", "streamlit", "run", "benchmarks/bare_page.py", "--server.address=127.0.0.1"]


def move(page: Page, label: str) -> float:
    page.get_by_role("slider", name=label).last.press("ArrowRight")
    page.wait_for_timeout(900)
    return page.evaluate("window.last - window.asked")


def main() -> None:
    fish = recaptures(100_000)
    text = (
        fish.rename(columns={"a": "Left tag", "b": "Right tag"})
        .assign(tagger=fish.index % 2)
        .to_csv(index=False)
    )
    large = {"name": "large.csv", "mimeType": "text/csv", "buffer": text.encode()}
    with (
        server() as (address, _),
        server(command=BARE, flag="--server.port") as (bare, _),
        sync_playwright() as playwright,
    ):
        browser = launch(playwright)
        for name in ("fit", "yellowfin", "bluefin", "halibut"):
            pages = [browser.new_page() for _ in range(3)]
            for page, url in zip(pages, (bare, f"{address}/{name}", f"{address}/{name}"), strict=True):
                page.add_init_script(CLOCK)
                visit(page, url)
            upload_and_confirm(pages[2], large)
            for page in pages[1:] if name == "fit" else ():
                unfold(page, "More on periods")
            times = [[move(page, "Fewest returns") for page in pages] for _ in range(MOVES)]
            plain, small, big = map(statistics.median, zip(*times, strict=True))
            report(
                f"A slider on /{name}, against a bare page",
                f"{small / plain:.1f}× ({small:.0f} ms, {plain:.0f} ms)",
                "2× or less",
            )
            report("The same with 100,000 returns, against the sample", f"{big / small:.2f}×", "1.5× or less")
            for page in pages:
                page.close()


if __name__ == "__main__":
    main()
