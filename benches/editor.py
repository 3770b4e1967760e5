"""Times `irtg lsp` from an edit to its findings, on a large grammar. See docs/editors.md."""

import argparse
import json
import random
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

HEAD = """include "prelude"
interpretation ud:      rooted graph
interpretation meaning: rooted graph

macro marked(?head, ?case, ?dep) = edge(?head, obl, edge(?dep, case, node(?case)))
condition passive(?v) = ?v.Voice = Pass or ?v has aux:pass

Phrase! -> word [0.5]
  [ud]      node(?w)
  [meaning] node(?w)
Phrase -> dependent(Phrase, Phrase) [0.5]
  [ud]      edge(?1, ?rel, ?2)
  [meaning] edge(?1, ?rel, ?2)
"""

# A lexicon of nouns, verb frames, prepositions and phrasal verbs.
RULES = [
    """Phrase -> noun_{word}
  [ud]      node(?w) where ?w.lemma = {word}, ?w.upos = NOUN | PROPN
  [meaning] "(n<root> / {word}-01 :number ?w.Number?)"
""",
    """Phrase -> verb_{word}(Phrase, Phrase) [0.9]
  [ud]      edge(edge(node(?v), nsubj, ?1), obj, ?2) where ?v.lemma = {word}, not passive(?v)
  [meaning] edge(edge(node({word}-01), ARG0, ?1), ARG1, ?2)
""",
    """Phrase -> oblique_{word}(Phrase, Phrase) [0.8]
  [ud]      marked(?1, {word}, ?2) where ?2.Case = Acc | Dat
  [meaning] edge(?1, {word}, ?2)
""",
    """Phrase -> phrasal_{word}
  [ud]      edge(node(?v), compound:prt, node(up)) where ?v.lemma = {word}, ?v has no obj
  [meaning] node({word}_up)
""",
]

# Each is typed in the middle of the grammar, and gets a finding of this kind.
EDITS = {
    "a misspelt tag": ("condition", "Phrase -> new{n} [ud] node(?w) where ?w.upos = NOUNS [meaning] node(?w)\n"),
    "an unfinished rule": ("syntax", "Phrase -> new{n} [ud] node(?w) where\n"),
    # Only the checks that compile the grammar see this one, and their findings come last.
    "a needless forget": ("statement", "Phrase -> new{n} [ud] node(new) [meaning] f_obj(node(new))\n"),
}


def grammar(size: int) -> str:
    generator = random.Random(1)
    words = ("".join(generator.choices("aeioubdgklmnprst", k=5)) + str(n) for n in range(size - 2))
    return "\n".join([HEAD, *(RULES[n % len(RULES)].format(word=word) for n, word in enumerate(words))])


class Server:
    def __init__(self, program: str) -> None:
        self.process = subprocess.Popen([program, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def send(self, method: str, params: object, **more: int) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> Any:
        assert self.process.stdout
        length = int(self.process.stdout.readline().split()[1])
        self.process.stdout.readline()
        return json.loads(self.process.stdout.read(length))

    def await_findings(self, version: int, kind: str | None = None) -> None:
        """Until the findings for this version come, with one of this kind if it is given."""
        while True:
            found = self.receive().get("params", {})
            if found.get("version") == version and kind in [None, *(it["code"] for it in found["diagnostics"])]:
                return


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the command, as cargo builds it")
    parser.add_argument("--rules", type=int, default=5000)
    parser.add_argument("--runs", type=int, default=21, help="how often to make each edit; the median counts")
    options = parser.parse_args()
    text, server, version = grammar(options.rules), Server(options.program), 0
    print(f"{options.rules} rules, {len(text) // 1000} kB")
    with tempfile.TemporaryDirectory() as folder:
        uri = (Path(folder) / "large.irtg").as_uri()
        server.send("initialize", {"processId": None, "rootUri": None, "capabilities": {}}, id=1)
        server.receive()
        server.send("initialized", {})
        server.send(
            "textDocument/didOpen", {"textDocument": {"uri": uri, "languageId": "irtg", "version": 0, "text": text}}
        )
        server.await_findings(0)
        line = text[: text.index("\n\n", len(text) // 2)].count("\n") + 1
        place = {"start": {"line": line, "character": 0}, "end": {"line": line + 1, "character": 0}}

        def edit(typed: str) -> None:
            nonlocal version
            version += 1
            change = {
                "textDocument": {"uri": uri, "version": version},
                "contentChanges": [{"range": place, "text": typed}],
            }
            server.send("textDocument/didChange", change)

        for name, (kind, typed) in EDITS.items():
            times = []
            for run in range(options.runs):
                edit("\n")
                server.await_findings(version)
                time.sleep(0.3)
                start = time.perf_counter()
                edit(typed.format(n=run))
                server.await_findings(version, kind)
                times.append(time.perf_counter() - start)
            print(f"{name:20} {1000 * statistics.median(times):6.1f} ms")
        server.send("shutdown", None, id=2)
        server.send("exit", None)
        server.process.communicate()


if __name__ == "__main__":
    main()
