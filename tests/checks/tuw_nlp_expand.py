"""Compares `irtg expand --merge` with tuw-nlp's `TextTo4lang.expand`, on random graphs and dictionaries.

usage: tuw_nlp_expand.py IRTG TUW_NLP_CHECKOUT

It needs networkx and penman. tuw-nlp's parsers are replaced by stand-ins that take PENMAN for text. The cases avoid
the differences that docs/expanding.md lists, apart from parallel edges, of which tuw-nlp must have kept one.
"""

import random
import subprocess
import sys
import tempfile
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import penman

DICTIONARIES, GRAPHS = 25, 20


def random_graph(rng, words, top=None):
    size = rng.randint(1, 6)
    triples = [(f"k_{n}", ":instance", top if top and n == 1 else rng.choice(words)) for n in range(1, size + 1)]
    pairs = [(rng.randint(1, n - 1), n) for n in range(2, size + 1)] + [(rng.randint(1, size), rng.randint(1, size))]
    triples += [(f"k_{source}", f":{rng.randrange(3)}", f"k_{target}") for source, target in dict.fromkeys(pairs)]
    return penman.encode(penman.Graph(triples), indent=None)


def by_tuw_nlp(text, definitions, stop_words, depth, substitute):
    from tuw_nlp.grammar.text_to_4lang import TextTo4lang
    from tuw_nlp.graph.fourlang import FourLang
    from tuw_nlp.graph.lexical import LexGraphs

    tool = TextTo4lang.__new__(TextTo4lang)
    tool.nlp = lambda text: SimpleNamespace(sentences=[text])
    tool.ud_fl = SimpleNamespace(parse=lambda text, *_: text)
    tool.lexicon = SimpleNamespace(stopwords=stop_words, get_definition=definitions.get)
    tool.graph_lexical = LexGraphs()
    graph = FourLang(*tool.parse(text), tool.graph_lexical)
    with redirect_stdout(StringIO()):
        tool.expand(graph, depth=depth, substitute=substitute)
    names = dict(graph.G.nodes(data="name"))
    return sorted(names.values()), {(names[a], str(role), names[b]) for a, b, role in graph.G.edges(data="color")}


def agrees(line, nodes, edges):
    graph = penman.decode(line)
    names = {instance.source: instance.target for instance in graph.instances()}
    ours = {(names[edge.source], edge.role[1:], names[edge.target]) for edge in graph.edges()}
    same_pairs = {(a, b) for a, _, b in ours} == {(a, b) for a, _, b in edges}
    return sorted(names.values()) == nodes and edges <= ours and same_pairs


def compare(irtg, folder, seed, depth, substitute):
    rng = random.Random(seed)
    words = [f"w{n}" for n in range(12)]
    # tuw-nlp's substitution depends on the order of the words where a definition has a headword, or the top of another.
    defining = [f"d{n}" for n in range(12)] if substitute else words
    definitions = {word: random_graph(rng, defining, f"top{word}" if substitute else None) for word in words[:9]}
    stop_words = set(rng.sample(words, 2))
    graphs = [random_graph(rng, words) for _ in range(GRAPHS)]
    graphs = [graph for graph in graphs if penman.decode(graph).instances()[0].target not in stop_words]
    (folder / "definitions").write_text("".join(f"# ::id {word}\n{graph}\n\n" for word, graph in definitions.items()))
    (folder / "stop").write_text("\n".join(stop_words))
    flags = f"expand --merge --definitions definitions --stop-words stop --depth {depth} --format lines".split()
    command = [irtg, *flags] + ["--substitute"] * substitute
    run = subprocess.run(command, cwd=folder, input="\n".join(graphs), capture_output=True, text=True, check=True)
    for graph, line in zip(graphs, run.stdout.splitlines(), strict=True):
        theirs = by_tuw_nlp(graph, definitions, stop_words, depth, substitute)
        is_same = agrees(line, *theirs)
        if not is_same:
            print(f"seed {seed}, {flags}", graph, line, theirs, sep="\n    ")
        yield is_same


def main(irtg, checkout):
    sys.path.insert(0, checkout)
    parsers = ["grammar.ud_fl", "text.dictionary", "text.pipeline", "text.preprocessor", "text.utils"]
    sys.modules.update({name: MagicMock() for name in ["stanza", "tqdm", *(f"tuw_nlp.{name}" for name in parsers)]})
    modes = [(depth, False) for depth in range(4)] + [(1, True)]
    with tempfile.TemporaryDirectory() as folder:
        runs = (compare(irtg, Path(folder), seed, *mode) for seed in range(DICTIONARIES) for mode in modes)
        results = [is_same for run in runs for is_same in run]
    print(f"tuw-nlp: {results.count(True)} passed, {results.count(False)} failed")
    return not all(results)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2]))
