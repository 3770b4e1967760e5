"""Checks that every sentence has a count and an inside weight, and that `train` sums over the same derivations.

usage: totals.py IRTG TREEBANK...

Training starts from weights that sum to 1 for each nonterminal. So the likelihood that its second iteration reports is
compared with the inside weights of the grammar that one iteration gives.
"""

import json
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path


def log_inside(irtg: str, grammar: str, treebanks: list[str]) -> list[float]:
    command = [irtg, "translate", "-q", "-g", grammar, "--count", "--inside", "--format", "jsonl", *treebanks]
    lines = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
    return [json.loads(line, parse_int=str)["log_inside"] for line in lines]


def main(irtg: str, treebanks: list[str]) -> bool:
    print(f"{len(log_inside(irtg, 'ud-4lang', treebanks))} sentences have a count and an inside weight")
    with tempfile.TemporaryDirectory() as scratch:
        trained = str(Path(scratch, "trained.irtg"))
        train = [irtg, "train", "-g", "ud-4lang-basic", "--rule-weights", *treebanks, "--iterations"]
        subprocess.run([*train, "1", "-o", trained], capture_output=True, check=True)
        report = subprocess.run([*train, "2"], capture_output=True, check=True, encoding="utf-8").stderr
        reported = float(re.findall(r"log-likelihood (\S+),", report)[1])
        summed = math.fsum(map(float, log_inside(irtg, trained, treebanks)))
    print(f"train reports {reported}, and the logarithms sum to {summed:.4f}")
    return math.isclose(reported, summed, rel_tol=1e-5)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    sys.exit(not main(sys.argv[1], sys.argv[2:]))
