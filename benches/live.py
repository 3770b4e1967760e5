"""Times `irtg serve` from the save of a grammar to the painted page, in the Chromium on PATH. See docs/live.md."""

import argparse
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
BASE = 'include "ud-4lang"\n'
EDITS = {
    "few changes": "Head -> called(Head, Phrase) [2] [ud] edge(?1, vocative, ?2) [fourlang] edge(?1, 3, ?2)\n",
    "many changes": "Head -> subject_as_3(Head, Phrase) [9] [ud] edge(?1, nsubj, ?2) [fourlang] edge(?1, 3, ?2)\n",
}

# A task that is queued in an animation frame runs once that frame has been painted.
AWAIT_PAINT = """() => {
    window.painted = new Promise((resolve) => {
        const before = document.body.dataset.results;
        const observer = new MutationObserver(() => {
            if (document.body.dataset.results === before) return;
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(Date.now())));
        });
        observer.observe(document.body, { attributes: true });
    });
}"""


@contextmanager
def live_page(program: str, corpus: Path, folder: Path) -> Iterator[Page]:
    """The page for the grammar `mine.irtg` in this folder, once it has its first results."""
    (folder / "mine.irtg").write_text(BASE)
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or sys.exit("no Chromium is on PATH")
    found = Path(shutil.which(program) or program).resolve()
    command: list[str | Path] = [found, "serve", "mine.irtg", corpus, "--port", "0"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            url = server.stdout.readline().strip() or sys.exit("the server did not start")
            with sync_playwright() as playwright:
                page = playwright.chromium.launch(executable_path=chromium, args=OFFLINE).new_page()
                page.goto(url)
                page.wait_for_selector("body[data-results='1']")
                yield page
        finally:
            server.terminate()


def save(page: Page, grammar: Path, text: str) -> float:
    """The milliseconds until the page shows the new results."""
    page.evaluate(AWAIT_PAINT)
    start = time.time()
    grammar.write_text(text)
    return float(page.evaluate("window.painted")) - 1000 * start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the command, as cargo builds it")
    parser.add_argument("treebank", type=Path)
    parser.add_argument("--saves", type=int, default=11, help="how often to make or undo each edit")
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        live_page(options.program, options.treebank.resolve(), Path(folder)) as page,
    ):
        grammar = Path(folder) / "mine.irtg"
        page.set_viewport_size({"width": 960, "height": 1000})
        for name, rule in EDITS.items():
            times = []
            for turn in range(options.saves):
                # Saves must not keep step with the watcher.
                time.sleep(random.uniform(0.3, 0.4))
                times.append(save(page, grammar, BASE if turn % 2 else BASE + rule))
            summary = page.inner_text("#summary")
            print(f"{name:13} median {statistics.median(times):4.0f} ms   worst {max(times):4.0f} ms   {summary}")
            save(page, grammar, BASE)


if __name__ == "__main__":
    main()
