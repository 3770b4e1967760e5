"""Checks that Python's `penman` package reads the graphs that `irtg` writes, node for node.

usage: penman_package.py IRTG FILE.conllu...
"""

import re
import subprocess
import sys
from urllib.parse import unquote

import penman

EDGE = re.compile(r'("(?:\\.|[^"\\])*"|[^ ("]+)\(([^)]*)\)')


def plain(label):
    return re.sub(r"\\(.)", r"\1", label[1:-1]) if label.startswith('"') else label


def named(edges):
    """The writers number made-up nodes differently, so each is named by its label and neighbours."""
    around = {}
    for label, nodes in edges:
        for node in nodes:
            if node.startswith("u_"):
                around.setdefault(node, []).append((label, [other for other in nodes if other != node]))
    return sorted((label, [str(sorted(around[n])) if n in around else n for n in nodes]) for label, nodes in edges)


def by_penman(text):
    for graph in penman.iterdecode(text.split("\n")):
        labels = [(plain(instance.target), [instance.source]) for instance in graph.instances()]
        edges = [(unquote(edge.role[1:]), [edge.source, edge.target]) for edge in graph.edges()]
        assert not graph.attributes(), graph.metadata
        yield named(labels + edges)


def by_braces(text):
    for line in text.split("\n"):
        if line.startswith("{"):
            yield named([(plain(label), nodes.split(", ")) for label, nodes in EDGE.findall(line[2:])])


def main(irtg, files):
    passed = failed = 0
    for grammar in ["ud-4lang", "ud-4lang-basic", "ud-4lang-en"]:
        texts = [
            subprocess.run(
                [irtg, "translate", "--grammar", grammar, "--format", form, *files], capture_output=True, check=True
            ).stdout.decode()
            for form in ["penman", "hypergraph"]
        ]
        for read, written in zip(by_penman(texts[0]), by_braces(texts[1]), strict=True):
            passed, failed = passed + (read == written), failed + (read != written)
            if read != written:
                print(grammar, read, written, sep="\n    ")
    print(f"penman: {passed} passed, {failed} failed")
    return failed > 0 or passed == 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
