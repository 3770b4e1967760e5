"""Scores a graph bank by each strategy, and checks that the `top` grammar parses what it learnt from.

Usage: graph_bank.py PROGRAM TRAIN TEST
"""

import json
import math
import subprocess
import sys
import tempfile

program, train, test = sys.argv[1:]


def run(*arguments):
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=False).stdout


def report(strategy, graphs, *more):
    return json.loads(run("induce", "hrg", "--strategy", strategy, train, "--test", graphs, "--format", "json", *more))


for strategy in ["linear", "dfs", "top", "r-top"]:
    print(strategy, "{rules} rules, {bits_per_graph:.1f} bits, {perplexity:.2f}".format(**report(strategy, test)))

with tempfile.TemporaryDirectory() as folder:
    scores = report("top", train, "-o", f"{folder}/top.irtg")["scores"]
    records = map(json.loads, run("translate", "-g", f"{folder}/top.irtg", "--format", "jsonl", train).splitlines())
parsed = [(record["results"][0], score) for record, score in zip(records, scores, strict=True) if record["results"]]
print(f"top parses {len(parsed)} of {len(scores)}")
assert len(parsed) >= 0.99 * len(scores)
assert all(best["log_weight"] >= -score["bits"] * math.log(2) - 1e-9 for best, score in parsed)
