"""Makes the picture of `irtg serve` for the README, from the examples."""

import argparse
import shutil
import tempfile
from pathlib import Path

from live import BASE, live_page, save

SENTENCES = Path(__file__).parents[1] / "examples/sentences.conllu"
EDIT = """
Head -> quantity(Head, Phrase) [2] [ud] edge(?1, nummod, ?2) [fourlang] relate(?1, node(QUANTITY), ?2)
Head -> dative(Head, Phrase)   [2] [ud] edge(?1, iobj, ?2)   [fourlang] edge(?1, 2, ?2)
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the command, as cargo builds it")
    parser.add_argument("picture", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(SENTENCES, folder)
        with live_page(options.program, Path(SENTENCES.name), Path(folder)) as page:
            page.set_viewport_size({"width": 1000, "height": 625})
            save(page, Path(folder) / "mine.irtg", BASE + EDIT)
            page.screenshot(path=options.picture)


if __name__ == "__main__":
    main()
