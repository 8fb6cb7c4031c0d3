"""The words on each page's first screen, in Chromium: python -m benchmarks.words [CLONE]

With the CLONE of another commit, its counts stand beside these.
"""

import sys

from playwright.sync_api import Page, sync_playwright

from core.views.pages import MENU
from tests.support.browser import ROOT, go, launch, server, visit

from .common import report

LAPTOP = {"width": 1366, "height": 768}
# A word has a letter, and counts if the window shows it. The charts' words count too.
_COUNT = """() => {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), range = new Range();
  let words = 0;
  for (let node; (node = walker.nextNode()); ) {
    if (!node.parentElement.checkVisibility({visibilityProperty: true, opacityProperty: true})) continue;
    if (node.parentElement.closest("[data-testid=stIconMaterial], [translate=no]")) continue;
    for (const word of node.data.matchAll(/\\S*\\p{L}\\S*/gu)) {
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      const box = range.getBoundingClientRect();
      words += box.width > 1 && box.top >= 0 && box.top < innerHeight && box.left < innerWidth;
    }
  }
  return words;
}"""


def counts(page: Page, address: str) -> dict[str, int]:
    visit(page, address)
    words = {}
    for declared in MENU.values():
        go(page, declared.title)
        page.mouse.move(0, 0)
        page.wait_for_timeout(1500)  # the browser draws the charts
        words[declared.title] = page.evaluate(_COUNT)
    return words


def main() -> None:
    columns = []
    with sync_playwright() as playwright:
        for folder in [ROOT, *sys.argv[1:]]:
            with server(cwd=folder) as (address, _):
                columns.append(counts(launch(playwright).new_page(viewport=LAPTOP), address))
    for title in columns[0]:
        report(title, *(str(column[title]) for column in columns))


if __name__ == "__main__":
    main()
