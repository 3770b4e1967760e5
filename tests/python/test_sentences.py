"""Parsed sentences of conllu, Stanza and spaCy give what their CoNLL-U gives."""

import importlib
import importlib.util
import pickle
import subprocess
import sys
from unittest import mock

import conllu
import irtg
import pytest
import spacy
from spacy.tokens import Doc
from support import TREEBANK

PARSED = conllu.parse(TREEBANK.read_text(encoding="utf-8"))
VOCABULARY = spacy.blank("xx").vocab
CONTRACTION = """# sent_id = contraction
# text = im 1 000
1-2\tim\t_\t_\t_\t_\t_\t_\t_\t_
1\tin\tin\tADP\t_\t_\t3\tcase\t_\t_
2\tdem\tder\tDET\t_\tPronType=Art\t3\tdet\t_\t_
2.1\tda\t_\t_\t_\t_\t_\t_\t_\t_
3\t1 000\t_\tNUM\t_\t_\t0\troot\t_\t_
"""


def results(translations):
    return [translation.results for translation in translations]


@pytest.fixture(scope="module")
def expected(translator):
    return list(translator.translate_all(TREEBANK))


@pytest.fixture(scope="module")
def stanza_document():
    """Stanza's own class, without the pipeline that the package's top would import."""
    package = importlib.util.module_from_spec(importlib.util.find_spec("stanza"))
    absent = {
        name: mock.MagicMock()
        for name in ["torch", "torch.nn", "udtools", "udtools.udeval", "huggingface_hub", "platformdirs"]
    }
    with mock.patch.dict(sys.modules, {"stanza": package, **absent}):
        return importlib.import_module("stanza.models.common.doc").Document


def words(sentence):
    return [token for token in sentence if isinstance(token["id"], int)]


def features(token):
    return "|".join(f"{name}={value}" for name, value in (token["feats"] or {}).items())


def spacy_document(sentence):
    tokens = words(sentence)
    return Doc(
        VOCABULARY,
        words=[token["form"] for token in tokens],
        lemmas=[token["lemma"] for token in tokens],
        pos=[token["upos"] for token in tokens],
        morphs=[features(token) for token in tokens],
        heads=[(token["head"] or token["id"]) - 1 for token in tokens],
        deps=[token["deprel"] if token["head"] else "ROOT" for token in tokens],
    )


def test_conllu(translator, expected):
    assert [translator.translate(sentence) for sentence in PARSED] == expected
    assert list(translator.translate_all(PARSED)) == expected
    assert list(translator.translate_all(sentence.to_tree() for sentence in PARSED)) == expected
    assert translator.translate(conllu.parse(CONTRACTION)[0]) == translator.translate(CONTRACTION)
    fewer_columns = conllu.parse("go\t0\troot\n", fields=["form", "head", "deprel"])[0]
    assert str(translator.translate(fewer_columns).best.value) == "(k_1 / go)"


def test_stanza(translator, expected, stanza_document):
    def word(token):
        columns = {name: token[name] for name in ["id", "lemma", "upos", "head", "deprel"]}
        return columns | {"text": token["form"], "feats": features(token) or None}

    document = stanza_document([[word(token) for token in words(sentence)] for sentence in PARSED])
    assert results(translator.translate_all(document)) == results(expected)
    assert translator.translate(document.sentences[1]).results == expected[1].results
    contraction = [{"id": (1, 2), "text": "im"}, *map(word, words(conllu.parse(CONTRACTION)[0]))]
    assert translator.translate(stanza_document([contraction])).results == translator.translate(CONTRACTION).results


def test_stanza_entities(stanza_document, tmp_path):
    grammar = tmp_path / "entities.irtg"
    grammar.write_text(
        'include "prelude" interpretation ud: graph interpretation out: graph\n'
        "X! -> word [ud] node(?w) [out] node(?w.entity)"
    )
    document = stanza_document([[{"id": 1, "text": "Oslo", "head": 0, "deprel": "root", "ner": "S-GPE"}]])
    assert "(k_1 / GPE)" == str(irtg.Translator(grammar).translate(document).best.value)


def test_spacy(translator, expected):
    document = Doc.from_docs([spacy_document(sentence) for sentence in PARSED])
    assert results(translator.translate_all(document)) == results(expected)
    assert results(map(translator.translate, document.sents)) == results(expected)
    assert translator.translate(spacy_document(PARSED[0])).results == expected[0].results


def test_spacys_white_space_keeps_its_number_and_adds_no_node(translator):
    document = Doc(VOCABULARY, ["dogs", "\n\t", "bark"], heads=[2, 0, 2], deps=["nsubj", "dep", "ROOT"])
    assert [(it.label, it.token) for it in translator.translate(document).best.value.nodes] == [
        ("dogs", 1),
        ("bark", 3),
    ]
    assert str(translator.translate(document[:2]).best.value) == "(k_1 / dogs)"


def test_an_unparsed_sentence_is_named(translator, stanza_document):
    for source in [spacy.blank("xx")("dogs bark"), stanza_document([[{"id": 1, "text": "bark"}]])]:
        with pytest.raises(irtg.TranslationError, match="has not been parsed"):
            translator.translate(source)


def test_none_of_the_libraries_is_needed():
    script = """
import sys
sys.modules.update(dict.fromkeys(["conllu", "stanza", "spacy", "penman", "networkx", "dask", "distributed"]))
import irtg, irtg.dask
print(*[it.best.value for it in irtg.Translator().translate_all([b"(a / b)"])])
"""
    assert subprocess.check_output([sys.executable, "-c", script]) == b"(u_1 / b)\n"


def test_tokens_and_metadata(translator):
    sentence = conllu.parse("# genre = chat\n" + CONTRACTION)[0]
    translation = pickle.loads(pickle.dumps(irtg.Translator(to="ud").translate(sentence)))
    article = {"form": "dem", "lemma": "der", "upos": "DET", "PronType": "Art"}
    assert translation.metadata == {"genre": "chat"}
    assert translation.best.value.nodes[1].attributes == article
    graph = translation.best.to_networkx()
    assert (graph.nodes["k_2"], graph.graph["genre"]) == ({"label": "der", "token": 2, **article}, "chat")
    assert str(irtg.Translator(keep="upos").translate(sentence).best.value) == '(k_3 / "1 000" :upos NUM)'
    assert next(translator.translate_all(TREEBANK)).file == str(TREEBANK)


def test_spacys_english_labels_are_converted(translator):
    words, tags = ["cats", "sit", "on", "mats"], ["NOUN", "VERB", "ADP", "NOUN"]
    english = Doc(VOCABULARY, words=words, pos=tags, heads=[1, 1, 1, 2], deps=["nsubj", "ROOT", "prep", "pobj"])
    universal = Doc(VOCABULARY, words=words, pos=tags, heads=[1, 1, 3, 1], deps=["nsubj", "ROOT", "case", "obl"])
    assert list(translator.translate_all([english, english[:]])) == list(translator.translate_all([universal] * 2))
    assert ":prep" in str(irtg.Translator("ud-4lang@0.1", to="ud").translate(english).best.value)
