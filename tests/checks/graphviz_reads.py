"""Checks that Graphviz reads every graph of `--format dot`, lays out a sample, and keeps awkward labels as text.

usage: graphviz_reads.py IRTG FILE.conllu...
"""

import re
import subprocess
import sys
from xml.etree import ElementTree

SAMPLE_SIZE = 200
AWKWARD = ["</script><b>", "&amp;", '"', "\\", "\\N", "a\\", "{a|b}", "<<x>>", "node", "猫" * 6000]


def graphviz(command, text):
    done = subprocess.run(command, input=text.encode(), capture_output=True, check=False)
    assert done.returncode == 0 and not done.stderr, done.stderr.decode()
    return done.stdout.decode()


def dot(irtg, *files, text=""):
    command = [irtg, "translate", "--format", "dot", *files]
    return subprocess.run(command, input=text.encode(), capture_output=True, check=True).stdout.decode()


def main(irtg, files):
    text = dot(irtg, *files)
    graphs = re.split(r"(?m)^(?=digraph )", text)[1:]
    assert len(re.findall(r"(?m)^digraph ", graphviz(["nop"], text))) == len(graphs) > 0
    sample = graphs[:: max(1, len(graphs) // SAMPLE_SIZE)]
    assert graphviz(["dot", "-Tsvg"], "".join(sample)).count("</svg>") == len(sample)
    for lemma, shown in [*zip(AWKWARD, AWKWARD, strict=True), ("a\x01\uffff", "a␁\ufffd")]:
        sentence = f"# sent_id = {lemma[:20]}.\n1\tx\t{lemma}\tX\t_\t_\t0\troot\t_\t_\n"
        # Some versions copy the graph's name into their SVG unescaped, which is not ours to test.
        svg = re.sub(r"(?m)^(<!-- Title|<title>).*", "", graphviz(["dot", "-Tsvg"], dot(irtg, text=sentence)))
        assert shown in ElementTree.fromstring(svg).itertext(), lemma[:20]
    print(f"graphviz: {len(graphs)} graphs read, {len(sample)} laid out")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
