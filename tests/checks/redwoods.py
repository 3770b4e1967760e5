"""Checks the induced synchronous grammar on a treebank.

Usage: redwoods.py PROGRAM FOLDER, where the folder has train/ and test/ with gzipped analyses.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

program, data = sys.argv[1], Path(sys.argv[2])


def run(*arguments):
    done = subprocess.run([program, *arguments], capture_output=True, encoding="utf-8", check=False)
    assert done.returncode < 2, done.stderr
    return done


with tempfile.TemporaryDirectory() as folder:
    grammar, gold, answers = (Path(folder, name) for name in ["g.irtg", "gold.gz", "answers"])
    gold.write_bytes(b"".join(path.read_bytes() for path in sorted(data.glob("test/*"))))
    report = run("induce", "shrg", *sorted(data.glob("train/*")), "-o", grammar).stderr
    whole, extracted = map(int, re.search(r"(\d+) of (\d+) derivations", report).groups())
    run("translate", "--grammar", grammar, "--format", "jsonl", gold, "-o", answers)
    scores = json.loads(
        run("score", "--metric=parseval-graph", "--answered-only", "--format=json", gold, answers).stdout
    )
coverage, f1 = scores["records"] / (scores["records"] + scores["failed"]), scores["parseval_graph"]["f1"]
print(f"{whole} of {extracted} derivations are whole; coverage {coverage:.3f}, F1 {f1:.3f}")
assert whole >= 0.95 * extracted and coverage >= 0.9 and f1 > 0.8
