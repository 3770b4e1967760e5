"""Samples, and the command that the package is compared with."""

import json
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).parents[2]
EXAMPLES = PROJECT / "examples"
TREEBANK = EXAMPLES / "sentences.conllu"
SENTENCES = [sentence + "\n" for sentence in TREEBANK.read_text(encoding="utf-8").strip().split("\n\n")]
PROGRAM = Path(sys.executable).with_name("irtg")

# Splits a star in every way, and never derives it.
ENDLESS = """interpretation graph: hrg
S! -> top(X) [graph] {a | ?1(a)}
X -> two(X, X) [graph] {a | ?1(a), ?2(a)}
X -> ray [graph] {a | ?ray(a, b)}
"""
STAR = "{a | " + ", ".join(f"r{n}(a, b{n})" for n in range(40)) + ", r(b0, b1)}"


def command(*arguments, stdin=b""):
    return subprocess.run([PROGRAM, *arguments], input=stdin, capture_output=True, check=False)


def records(*arguments):
    return [json.loads(line) for line in command("translate", "--format", "jsonl", *arguments).stdout.splitlines()]


def conllu(*words):
    """A sentence from each word's lemma, head and relation."""
    return "".join(f"{n}\t{w}\t{w}\tX\t_\t_\t{head}\t{rel}\t_\t_\n" for n, (w, head, rel) in enumerate(words, 1))
