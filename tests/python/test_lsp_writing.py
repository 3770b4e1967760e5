"""`irtg lsp`: completion, hovers, formatting, and a server that lasts."""

import random
import shutil

import pytest
from lsp_editor import HEAD, WORD, started
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from support import EXAMPLES, PROJECT, command

pytestmark = pytest.mark.asyncio

GRAMMAR = (
    HEAD
    + """include "other.irtg"
private table verbs = "verbs.tsv"
// Said of a verb.
condition passive(?v) = ?v.Voice = Pass | Odd, ?v.Mine = Yes
// Not about the macro.

// Hangs a word
// on a head.
macro marked(?head, ?word) = edge(?head, own-role, node(?word)) where ?word has no obj ?o (?o < ?word)
// A sentence.
S! -> word [ud] node(?w) [out] node(?w)
S -> pair(S, Noun) [ud] marked(?1, ?m) [out] edge(?1, 0, ?2)
Noun -> word
"""
)
RULE = "S -> new(S, Noun)\n  [ud] edge(?1, obj, node(?thing)) "


def save_all(editor):
    editor.save("verbs.tsv", "lemma\tclass\ngo\tmotion\n")
    editor.save("other.irtg", "private Secret\nSecret -> secret\nprivate macro hidden = a\n")


@pytest.mark.parametrize(
    ("text", "offered", "absent"),
    [
        ("‸", "macro include S Noun", "Secret other/Secret edge"),
        ("No‸", "Noun", "No"),
        ("private ‸", "macro Noun", "include"),
        ("S -> ‸", "word pair", "S"),
        ("S -> r(S, N‸)", "Noun", "word N"),
        ("remove word, ‸", "pair", "S"),
        ("weights ‸", "pair", "S"),
        ("weights pair [ud] ?‸", "?m ?1", "?w"),
        ("replace condition ‸", "passive", "verbs"),
        ("interpretation x: ‸", "graph rooted", "ud"),
        ("interpretation x: rooted h‸", "hrg", "rooted"),
        ('include "‸"', "prelude ud-4lang other.irtg", "g.irtg verbs.tsv"),
        ('table t = "v‸', "verbs.tsv", "prelude"),
        ("S -> r [‸]", "ud out", "S"),
        ("S -> r [ud] ‸\nmacro later = a", "edge marked", "hidden later passive"),
        ("S -> r(S) [ud] edge(?1, ‸", "nsubj:pass own-role node ?1", "?2"),
        ("macro m(?a) = node(?‸", "?a", "?w"),
        (RULE + "wh‸", "where", "S"),
        (RULE + "where ‸", "passive verbs not ?thing ?2", "edge"),
        (RULE + "where ?thing.‸", "lemma Number Mine lower", "NOUN"),
        (RULE + "where ?thing.form.‸", "lower", "lemma"),
        (RULE + "where ?thing.upos = NOUN | ‸", "PROPN", "Plur"),
        (RULE + "where ?thing.Voice != ‸", "Act Odd", "NOUN"),
        (RULE + "where ?thing ‸", "has", "or"),
        (RULE + "where ?thing has no obj | nsubj:‸", "nsubj:pass", "NOUN"),
        (RULE + "where verbs(lemma = ?thing, ‸", "class", "?thing"),
        (RULE + "where verbs(class = ‸", "motion", "go"),
        (RULE + "where passive(‸", "?thing", "class"),
        (RULE + '[out] "(a<root> / ?‸)"', "?thing", "?w"),
        (RULE + '[out] "(a<root> / ?thing.le‸)"', "lemma", "?thing"),
        (RULE + '[out] "(a<root> :‸)"', "own-role amod", "?thing"),
        ("// S -> ‸", "", "word S"),
    ],
)
async def test_completion(tmp_path, text, offered, absent):
    async with started(tmp_path) as editor:
        save_all(editor)
        labels = set(await editor.completions(editor.write("g.irtg", GRAMMAR + text)))
        assert (set(offered.split()) - labels, set(absent.split()) & labels) == (set(), set())


@pytest.mark.parametrize(
    ("text", "label", "result"),
    [
        ("macro m = ma‸", "marked", "macro m = marked(${1:?head}, ${2:?word})"),
        ("macro m = ma‸(a, b)", "marked", "macro m = marked(a, b)"),
        ("condition c(?ő) = /* 🐈 */ ?v.Nu‸", "Number", "condition c(?ő) = /* 🐈 */ ?v.Number"),
        ("'A b' -> word\nS -> r(A‸", "'A b'", "'A b' -> word\nS -> r('A b'"),
    ],
)
async def test_a_completion_replaces_what_was_typed(tmp_path, text, label, result):
    async with started(tmp_path) as editor:
        items = await editor.completions(editor.write("g.irtg", GRAMMAR + text))
        assert editor.edited("g.irtg", [items[label].text_edit]) == GRAMMAR + result


async def test_hovers(tmp_path):
    async with started(tmp_path) as editor:
        save_all(editor)
        editor.write("g.irtg", GRAMMAR)
        assert (await editor.hover(editor.at("g.irtg", "[ud] ‸marked"))).split("\n\n") == [
            "```irtg\n// Hangs a word\n// on a head.\n" + GRAMMAR.splitlines()[11] + "\n```",
            "Here it expands to:",
            (
                '```irtg\nf_dep(merge(merge(?1, "(h<root> :own-role (d<dep>))"), r_dep("(n<root> / ?m)")))\n'
                "where ?m has no obj ?o (?o < ?m)\n```"
            ),
            "The term builds:",
            "```irtg\n(a<root> / ?1\n    :own-role (b / ?m))\n```",
        ]
        assert await editor.hover(editor.at("g.irtg", "pair(‸S")) == (
            "`S` is a start symbol, and has 2 rules.\n\n```irtg\n// A sentence.\nS! -> word\nS -> pair(S, Noun)\n```"
        )
        assert "// Said of a verb.\ncondition" in await editor.hover(editor.at("g.irtg", "‸passive"))
        assert "1 row, with the columns `lemma`, `class`" in await editor.hover(editor.at("g.irtg", "‸verbs"))
        assert await editor.hover(editor.at("g.irtg", "Not ‸about")) is None


@pytest.mark.parametrize(
    ("algebra", "term", "child", "built"),
    [
        (
            "graph",
            'merge(?1, "(v<root> :x-of (y / ?w.lemma))")',
            '"(v<root> :a (x<s>))"',
            "(a<root> / ?1\n    :x-of (b / ?w.lemma))\n(c<s> / ?1<s>)",
        ),
        ("hrg", "{x | see(x, y), ?1(y)}", None, "{a | see(a, b), ?1(b)}"),
        ("string", "*(the, *(?2, ?w), ?1)", "a", "the ?2 ?w ?1"),
        ("string", "{?1.2 a / ?1.1}", "{b / c}", "?1.2 a / ?1.1"),
        ("tree", "S(?1, VP(v, ?2))", None, "S(?1, VP(v, ?2))"),
        ("tag-tree", "@(?1, A(*))", "B(*)", "?1(A(*))"),
        ("binarizing-tree", "S('_@_'(?1, '_@_'(a, ?2)))", "b", "S(?1, a, ?2)"),
    ],
)
async def test_a_hover_shows_what_a_term_builds(tmp_path, algebra, term, child, built):
    async with started(tmp_path) as editor:
        text = f"interpretation i: {algebra}\nS! -> r(A, A) [i] ‸{term}\n" + (f"A -> a [i] {child}" if child else "")
        assert await editor.hover(editor.write("g.irtg", text)) == f"The term builds:\n\n```irtg\n{built}\n```"


@pytest.mark.parametrize(("mark", "end"), [("", "\n"), ("\ufeff", "\r\n")])
async def test_formatting(tmp_path, mark, end):
    async with started(tmp_path) as editor:
        text = HEAD + "// 🐈\n" + WORD + "\nS -> word [0.5]\n"
        editor.save("g.irtg", text)
        command("fmt", editor.folder / "g.irtg")
        wanted = mark + editor.text("g.irtg").replace("\n", end)
        editor.write("g.irtg", mark + text.replace("\n", end))
        assert editor.edited("g.irtg", await editor.format("g.irtg")) == wanted != editor.text("g.irtg")
        editor.write("g.irtg", wanted)
        assert not await editor.format("g.irtg")
        editor.write("g.irtg", text + "S -> (")
        assert await editor.format("g.irtg") is None


async def test_bad_requests_do_not_end_the_server(tmp_path):
    async with started(tmp_path) as editor:
        cursor = editor.write("g.irtg", HEAD + "‸" + WORD)
        with pytest.raises(JsonRpcException, match="there is no method"):
            await editor.client.protocol.send_request_async("irtg/nothing", None)
        with pytest.raises(JsonRpcException, match="no name here"):
            await editor.rename({**cursor, "position": types.Position(0, 2)}, "other")
        assert await editor.hover({**cursor, "position": types.Position(99, 99)}) is None
        assert await editor.hover({**cursor, "text_document": editor.document("closed.irtg")}) is None
        assert "start symbol" in await editor.hover(cursor)


PIECES = ["", " ", "\n", "é🐈", "?", "?1", "?w.", "/*", "->", " where ", "private ", "\nremove ", *"\"'()[]{},|=.:/!"]


async def edit_at_random(editor, name, generator, rounds):
    original = editor.text(name)
    for number in range(rounds):
        if number % 5 == 0:
            editor.write(name, original)
        text = editor.text(name)
        start, copied = generator.randrange(len(text) + 1), generator.randrange(len(text) + 1)
        typed = generator.choice([generator.choice(PIECES), text[copied : copied + generator.randrange(40)]])
        editor.change(name, start, min(len(text), start + generator.choice([0, 1, 3, 30])), typed)
        text = editor.text(name)
        for offset in [start + len(typed), generator.randrange(len(text) + 1)]:
            cursor = {"text_document": editor.document(name), "position": editor.position(text[:offset])}
            for request in [editor.hover, editor.completions, editor.definition, editor.references]:
                await request(cursor)
            try:
                await editor.rename(cursor, generator.choice(["renamed", "S", "w", "a b"]))
            except JsonRpcException as refusal:
                assert refusal.code == types.LSPErrorCodes.RequestFailed, text
        await editor.fixes(name, types.Range(types.Position(0, 0), editor.position(text)))
        await editor.outline(name)
        await editor.format(name)
    editor.close(name)


async def test_random_edits_and_requests(tmp_path):
    async with started(tmp_path) as editor:
        generator = random.Random(1)
        shutil.copytree(EXAMPLES, editor.folder / "examples")
        shutil.copy(PROJECT / "grammar/ud-4lang-basic.irtg", editor.folder)
        for path in sorted(editor.folder.rglob("*.irtg")):
            await edit_at_random(editor, str(path.relative_to(editor.folder)), generator, 10)
        assert "start symbol" in await editor.hover(editor.write("g.irtg", HEAD + "‸" + WORD))
