"""Opens `--format html` and `--format svg` in the Chromium on PATH.

usage: browser.py IRTG
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

SENTENCES = (Path(__file__).parents[2] / "examples/sentences.conllu").read_text(encoding="utf-8")
MARKUP = "</script><b>"
BROKEN = f"# sent_id = broken\n1\tGo\tgo\tVERB\t_\t_\t{MARKUP}\troot\t_\t_\n\n"
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]

OVERLAPPING_TEXTS = """() => [...document.querySelectorAll("svg[y]")].flatMap((card) => {
    const texts = [...card.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
    return texts.flatMap(([one, a], i) => texts.slice(0, i).filter(([, b]) => meet(a, b)).map(([two]) => [one, two]));
})"""


def sentence(subject, verb):
    rows = f"1\t{subject}\t{subject}\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\t{verb}\t{verb}\tVERB\t_\t_\t0\troot\t_\t_\n"
    return f"# sent_id = {subject}\n{rows}\n"


def hover_lights_a_word_with_its_node(page, show):
    show("html", SENTENCES)
    first = page.locator("section").first
    first.locator(".word", has_text="mice").hover()
    expect(page.locator("svg .lit > text:not(.tag)")).to_have_text(["mice", "mouse"])
    fills = first.locator(".concept rect").evaluate_all("all => all.map((rect) => getComputedStyle(rect).fill)")
    assert len(set(fills)) == 2, fills
    first.locator(".concept", has_text="catch").hover()
    expect(page.locator("svg .lit > text:not(.tag)")).to_have_text(["caught", "catch"])
    page.locator("h1").hover()
    expect(page.locator(".lit")).to_have_count(0)


def hover_works_on_the_way_back(page, show):
    show("html", "(k_2 / bark :1 (k_1 / dog :0 k_2))", "--from", "fourlang")
    page.locator(".concept", has_text="dog").hover()
    expect(page.locator(".word.lit > text")).to_have_text("dog")


def markup_stays_text(page, show):
    for form in ["html", "svg"]:
        show(form, sentence(MARKUP, "a\x01\uffff&lt;") + BROKEN)
        assert page.evaluate("document.querySelectorAll('b, parsererror').length") == 0
        labels = page.evaluate("[...document.querySelectorAll('.concept text')].map((text) => text.textContent)")
        assert sorted(labels) == [MARKUP, "a␁\ufffd&lt;"], labels
        assert MARKUP in page.evaluate("document.querySelector('.failure').textContent")


def the_derivation_opens_on_demand(page, show):
    show("html", sentence("dog", "bark"))
    expect(page.locator("pre")).to_be_hidden()
    page.locator("summary").click()
    expect(page.locator("pre")).to_be_visible()
    expect(page.locator("pre")).to_contain_text("word dog")


def no_texts_overlap(page, show):
    show("svg", SENTENCES + sentence("כלב", "נובח") + sentence("北京大学图书馆", "开") + sentence("WWWWWW", "шишки"))
    assert (overlapping := page.evaluate(OVERLAPPING_TEXTS)) == [], overlapping


def a_wrapped_sentence_stays_readable(page, show):
    for word in ["kutya", "כלב"]:
        heads = [0] + [max(1, n - n % 7) for n in range(1, 60)]
        rows = [f"{n}\t{word}\t_\tNOUN\t_\t_\t{h}\t{'nmod' if h else 'root'}\t_\t_\n" for n, h in enumerate(heads, 1)]
        show("svg", "".join(rows), "--keep", "upos")
        assert (overlapping := page.evaluate(OVERLAPPING_TEXTS)) == [], overlapping
    show("html", "".join(rows))
    page.locator(".elsewhere").first.hover()
    expect(page.locator(".word.lit")).to_have_count(1)


def a_streamed_picture_has_its_size(page, show):
    show("svg", SENTENCES * 60)
    assert page.evaluate("document.documentElement.getAttribute('height')") is None
    bottoms = page.evaluate(
        "[document.documentElement, [...document.querySelectorAll('.card')].pop()]"
        ".map((element) => element.getBoundingClientRect().bottom)"
    )
    assert abs(bottoms[0] - bottoms[1]) < 3, bottoms


def two_thousand_sentences_stay_usable(page, show):
    show("html", SENTENCES * 333 + BROKEN + sentence("owl", "hoot"))
    expect(page.locator("#tally")).to_have_text("2000 of 2000 shown, 1 failed")
    page.locator("section:last-child .word").first.hover()
    expect(page.locator(".concept.lit > text")).to_have_text("owl")
    page.locator("#filter").fill("lisbon")
    expect(page.locator("section:not([hidden])")).to_have_count(333)
    page.locator("#filter").fill("")
    page.locator("#only-failures").check()
    expect(page.locator("section:not([hidden]) h2")).to_have_text(["broken"])


TESTS = [
    hover_lights_a_word_with_its_node,
    hover_works_on_the_way_back,
    markup_stays_text,
    the_derivation_opens_on_demand,
    no_texts_overlap,
    a_wrapped_sentence_stays_readable,
    a_streamed_picture_has_its_size,
    two_thousand_sentences_stay_usable,
]


def run(test, browser, irtg, folder):
    page, errors, start = browser.new_page(), [], time.monotonic()
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: request.is_navigation_request() or errors.append(request.url))

    def show(form, text, *arguments):
        path = folder / f"{test.__name__}.{form}"
        command = [irtg, "translate", "--format", form, "-o", path, *arguments]
        done = subprocess.run(command, input=text.encode(), capture_output=True, check=False)
        assert done.returncode in (0, 1), done.stderr
        page.goto(path.as_uri())

    test(page, show)
    assert not errors, errors
    page.close()
    print(f"browser: {test.__name__} passed in {time.monotonic() - start:.1f} s")


def main(irtg):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or sys.exit("chromium is not on PATH")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        # Chromium's sandbox does not start as root.
        browser = playwright.chromium.launch(executable_path=chromium, chromium_sandbox=not is_root, args=OFFLINE)
        for test in TESTS:
            run(test, browser, irtg, Path(folder))


if __name__ == "__main__":
    main(sys.argv[1])
