"""Checks that `irtg find` and tuw-nlp's matcher find the same sentences for generated patterns, and times both.

usage: TUW_NLP=FOLDER tuw_matcher.py IRTG TREEBANK [LEAST_RATIO]

FOLDER holds the package `tuw_nlp`. Both sides get all patterns at once, as rules with a label each. The time of irtg
is that of its whole process on one thread. That of tuw-nlp leaves out reading the graphs.
"""

import importlib
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any
from unittest.mock import MagicMock

import penman

PATTERNS = 200
# The patterns, the negated patterns and the label.
Rule = tuple[list[str], list[str], str]


def import_matcher() -> Any:
    """The module also imports a dependency parser, of which matching needs nothing."""
    sys.path.insert(0, os.environ["TUW_NLP"])
    sys.dont_write_bytecode = True
    for name in ["tuw_nlp.utils", "tuw_nlp.text.utils", "tuw_nlp.text.patterns.misc"]:
        sys.modules[name] = MagicMock()
    return importlib.import_module("tuw_nlp.graph.utils")


def read_graph(tuw: Any, text: str) -> Any:
    """Python's `penman` leaves a label in its quotes."""
    graph, _ = tuw.pn_to_graph(text)
    for _, node in graph.nodes(data=True):
        if node["name"].startswith('"'):
            node["name"] = re.sub(r"\\(.)", r"\1", node["name"][1:-1])
    return graph


class Generator:
    """Cuts patterns out of the graphs, so that most of them match, and then blurs or spoils their labels."""

    def __init__(self, graphs: list[Any]) -> None:
        self.random = random.Random(20)
        self.graphs = [graph for graph in graphs if len(graph) >= 4]
        self.words = [name for graph in graphs for _, name in graph.nodes(data="name") if name.isalpha()]

    def label(self, word: str, may_be_any: bool) -> str:
        other = self.random.choice(self.words)
        word = word if word.isalnum() else other
        labels = [word, word, word.upper(), f"{word}|{other}", f"{word[:2]}.*", f".*{word[-2:]}", f"{word}s?"]
        labels += [rf"[{word[0]}{other[0]}]\w+", word[:3]]
        return ".*" if may_be_any and self.random.random() < 0.6 else self.random.choice(labels)

    def role(self, role: int) -> str:
        return self.random.choice([f"{role}"] * 5 + [".*", f"{role}|{(role + 1) % 3}", "[12]", r"\d"])

    def subgraph(self, graph: Any, size: int, is_tree: bool = False) -> str:
        """A tree has only edges that lead away from its top. Otherwise there are inverse roles and re-entrancies."""
        top = self.random.choice(list(graph))
        reached, written = [top], set()

        def write(node: int) -> str:
            text = f"(u_{reached.index(node)} / {self.label(graph.nodes[node]['name'], node != top or size > 3)}"
            edges = [(edge, edge[1], "") for edge in graph.out_edges(node, data="color")]
            edges += [] if is_tree else [(edge, edge[0], "-of") for edge in graph.in_edges(node, data="color")]
            for edge, other, inverse in self.random.sample(edges, len(edges)):
                if other not in reached and len(reached) < size:
                    reached.append(other)
                    written.add(edge)
                    text += f" :{self.role(edge[2])}{inverse} {write(other)}"
                elif other in reached and edge not in written and not is_tree and self.random.random() < 0.7:
                    written.add(edge)
                    text += f" :{self.role(edge[2])}{inverse} u_{reached.index(other)}"
            return text + ")"

        return write(top)

    def rule(self, label: str) -> Rule:
        """tuw-nlp raises an error if an operator is negated, or if its operand matches a part with a cycle."""
        graph, kind = self.random.choice(self.graphs), self.random.random()
        if kind < 0.2:
            operator = self.random.choice(["1", "2", "3", "path", "undirected"])
            return [f"{operator}({self.subgraph(graph, 1)},{self.subgraph(graph, 1)})"], [], label
        patterns = [self.subgraph(graph, self.random.randint(1, 4), kind < 0.35) for _ in range(1 + (kind > 0.9))]
        negated = [self.subgraph(self.random.choice(self.graphs), 2)] if self.random.random() < 0.25 else []
        return patterns, negated, label


def records(command: list[str]) -> list[Any]:
    run = subprocess.run(command, capture_output=True, check=False)
    if run.returncode > 1:
        sys.exit(run.stderr.decode())
    return [json.loads(line) for line in run.stdout.splitlines()]


def main(irtg: str, treebank: str, least_ratio: float) -> bool:
    tuw = import_matcher()
    text = subprocess.run([irtg, "translate", treebank], capture_output=True, check=True).stdout.decode()
    blocks = text.strip().split("\n\n")
    ids = [penman.parse(block).metadata["id"] for block in blocks]
    graphs = [read_graph(tuw, block) for block in blocks]
    generator = Generator(graphs)
    rules = [generator.rule(str(number)) for number in range(PATTERNS)]

    start = time.perf_counter()
    matcher = tuw.GraphFormulaPatternMatcher(rules, tuw.pn_to_graph)
    theirs = {(label, name) for name, graph in zip(ids, graphs) for label, _ in matcher.match(graph)}
    their_seconds = time.perf_counter() - start

    with tempfile.TemporaryDirectory() as scratch:
        bank, rule_file = Path(scratch, "graphs.penman"), Path(scratch, "rules.json")
        bank.write_text(text, encoding="utf-8")
        rule_file.write_text(json.dumps({rule[2]: [rule] for rule in rules}), encoding="utf-8")
        find = [irtg, "find", "--jobs", "1", "--format", "jsonl"]
        labelling = [*find, "--rules", str(rule_file), "--all-labels", str(bank)]
        start = time.perf_counter()
        subprocess.run(labelling, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
        our_seconds = time.perf_counter() - start
        labelled = records(labelling)
        ours = {(rule["label"], record["id"]) for record in labelled for rule in record["rules"]}
        # A search lists all matches where a rule stops at the first, so it is checked too.
        differences = ours ^ theirs
        for patterns, negated, label in rules:
            options = [f"--without={pattern}" for pattern in negated]
            found = [{record["id"] for record in records([*find, it, *options, str(bank)])} for it in patterns]
            differences |= {(label, name) for name in set.intersection(*found)} ^ {
                it for it in theirs if it[0] == label
            }

    for label, name in sorted(differences)[:20]:
        print("only tuw-nlp" if (label, name) in theirs else "only irtg", rules[int(label)], name, sep="\t")
    failed, ratio = len({label for label, _ in differences}), their_seconds / our_seconds
    print(f"tuw-nlp: {PATTERNS - failed} patterns passed, {failed} failed")
    print(f"  {len({label for label, _ in theirs})} match somewhere, {len(theirs)} times in {len(graphs)} graphs")
    print(f"  irtg {our_seconds:.2f} s, tuw-nlp {their_seconds:.1f} s, ratio {ratio:.0f}")
    return failed > 0 or not theirs or ratio < least_ratio


if __name__ == "__main__":
    if len(sys.argv) < 3 or "TUW_NLP" not in os.environ:
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1], sys.argv[2], float(sys.argv[3]) if sys.argv[3:] else 0))
