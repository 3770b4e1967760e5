import json
import re
from xml.etree import ElementTree

import irtg
import networkx
import penman
import pytest
from IPython.core.formatters import DisplayFormatter
from support import EXAMPLES, SENTENCES, TREEBANK, command, conllu


def constant(algebra, term):
    grammar = irtg.Grammar.from_text(f"interpretation s: string  interpretation v: {algebra}  S! -> s [s] x [v] {term}")
    return irtg.Translator(grammar).translate("x").best


def test_penman_graphs_are_those_of_the_commands_output(translator):
    ours = [translation.best.to_penman() for translation in translator.translate_all(TREEBANK)]
    theirs = penman.loads(command("translate", TREEBANK).stdout.decode())
    assert [penman.encode(graph) for graph in ours] == [penman.encode(graph) for graph in theirs]


def test_nodes_and_edges_are_those_of_the_text(translator):
    for result in [translation.best for translation in translator.translate_all(TREEBANK)]:
        graph, value = result.to_penman(), result.value
        assert {(it.nodes[0], f":{it.label}", it.nodes[1]) for it in value.edges} == set(graph.edges())
        assert {(it.name, it.label) for it in value.nodes} == {(it.source, it.target) for it in graph.instances()}
        assert all(node.name == f"k_{node.token}" if node.token else node.name[0] == "u" for node in value.nodes)
        assert value.top == graph.top


def test_networkx_has_labels_as_they_are(tmp_path):
    result = irtg.Translator(to="ud").translate(conllu(('"a (b)', 2, "nmod:poss"), ("é", 0, "root"))).best
    graph = result.to_networkx()
    assert [(name, it["label"], it["token"]) for name, it in graph.nodes.items()] == [
        ("k_1", '"a (b)', 1),
        ("k_2", "é", 2),
    ]
    assert list(graph.edges(data="label")) == [("k_2", "k_1", "nmod:poss")]
    assert graph.graph == {"id": "1", "text": '"a (b) é', "top": "k_2"}
    networkx.write_graphml(graph, tmp_path / "graph.xml")
    assert len(penman.decode(penman.encode(result.to_penman())).edges()) == 1


def test_nodes_and_edges_go_into_json(translator):
    value = translator.translate("(k_1 / go :obj (h / home))").best.value
    assert json.loads(json.dumps([value.nodes[0].to_dict(), value.edges[0].to_dict()])) == [
        {"name": "k_1", "label": "go", "token": 1},
        {"label": "2", "nodes": ["k_1", "u_1"]},
    ]


def test_hypergraphs():
    result = constant("hrg", "{e, x | give(e, x, y), Ada(x), tall(x)}")
    assert result.value.externals == ("u_1", "u_2")
    assert result.value.edges == (irtg.Edge("give", ("u_1", "u_2", "u_3")), irtg.Edge("tall", ("u_2",)))
    assert list(result.to_networkx().edges("e_1", data="label")) == [("e_1", f"u_{n}", str(n)) for n in [1, 2, 3]]
    with pytest.raises(ValueError, match="PENMAN cannot hold"):
        result.to_penman()
    parts = constant("hrg", "{a | rain(a), snow(b)}").to_penman()
    assert (parts.top, [it.target for it in parts.instances()]) == ("k_1", ["rain", "snow"])


def test_strings_and_trees():
    result = irtg.Translator(EXAMPLES / "telescope.irtg", to=["english", "syntax"]).translate("Ada sees a comet").best
    string, tree = result.values.values()
    assert (string.kind, [node.label for node in string.nodes]) == ("string", ["Ada", "sees", "a", "comet"])
    assert (string.nodes[3], string.edges, string.top) == (irtg.Node("k_4", "comet", 4), (), None)
    assert [node.label for node in tree.nodes] == re.findall(r"\w+", str(tree))
    assert networkx.is_arborescence(result.to_networkx("syntax"))
    assert [edge.label for edge in tree.edges if edge.nodes[0] == tree.top] == ["1", "2"]


def test_an_undefined_value():
    result = constant("graph", 'r_a_b("(x<root> / y)")')
    assert result.values == {"v": None} and "undefined" in result._repr_svg_()
    with pytest.raises(ValueError, match="undefined"):
        result.to_networkx()


def test_a_notebook_shows_the_commands_picture(translator):
    def shown(thing):
        return DisplayFormatter().format(thing)[0]["image/svg+xml"]

    translation = translator.translate(SENTENCES[0])
    picture = command("translate", "--format", "svg", stdin=SENTENCES[0].encode()).stdout.decode()
    assert shown(translation) == shown(translation.best) == picture
    assert "catch" in ElementTree.fromstring(shown(translation.best.value)).itertext()
    assert "never closed" in shown(next(translator.translate_all("(a / <b>")))
