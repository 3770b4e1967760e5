import pickle
import shutil

import conllu
import irtg
import penman
import spacy
from spacy.tokens import Doc
from support import EXAMPLES

COPY = """
interpretation a: rooted hrg  interpretation b: rooted hrg
N! -> label [a] {x | ?w(x)} [b] {x | ?w(x)}
N -> branch(N, E, N) [a] {x | ?1(x), ?2(x, y), ?3(y)} [b] {x | ?1(x), ?2(x, y), ?3(y)}
E -> forward [a] {x, y | ?r(x, y)} [b] {x, y | ?r(x, y)}
E -> backward [a] {x, y | ?r(y, x)} [b] {x, y | ?r(y, x)}
E -> both(E, E) [a] {x, y | ?1(x, y), ?2(x, y)} [b] {x, y | ?1(x, y), ?2(x, y)}
E -> path(E, N, E) [a] {x, y | ?1(x, z), ?2(z), ?3(z, y)} [b] {x, y | ?1(x, z), ?2(z), ?3(z, y)}
"""


def shown(field):
    return irtg.Translator(
        irtg.Grammar.from_text(
            f"""include "prelude" interpretation ud: rooted graph interpretation out: graph
            X! -> word [ud] node(?w) [out] node({field})
            X -> dep(X, X) [ud] edge(?1, ?r, ?2) [out] edge(?1, ?r, ?2)"""
        )
    )


def labels(translator, source):
    return [node.label for node in translator.translate(source).best.value.nodes]


def test_penman_sees_the_attributes_of_the_role_grammar():
    translation = next(iter(irtg.Translator(EXAMPLES / "roles.irtg").translate_all(EXAMPLES / "tagged.conllu")))
    for value in (translation.best.value, pickle.loads(pickle.dumps(translation.best.value))):
        graph = value.to_penman()
        assert ("k_5", ":instance", "catch-01") in graph.triples
        assert {("k_5", ":polarity", "-"), ("k_5", ":tense", "past"), ("k_7", ":number", "plur")} <= set(
            graph.attributes()
        )


def test_amr_keeps_its_triples_through_an_identity_grammar():
    amr = """(w / want-01 :polarity - :mode interrogative
        :ARG0 (p / person :wiki "Ada_Lovelace" :name (n / name :op1 "Ada" :op2 "of \\"Ockham\\""))
        :ARG1 (b / buy-01 :ARG0 p :ARG1 (e / engine :quant 2.5 :mod-of (s / steam :value "5"))))"""

    def triples(graph):
        concepts = {variable: concept for variable, _, concept in graph.instances()}
        return sorted((concepts[source], role, concepts.get(target, target)) for source, role, target in graph.triples)

    copy = irtg.Translator(irtg.Grammar.from_text(COPY)).translate(amr).best.value.to_penman()
    assert triples(copy) == triples(penman.decode(amr))
    assert len(copy.attributes()) == 7


def test_tables_travel_with_a_pickled_grammar(tmp_path):
    for name in ("roles.irtg", "frames.tsv"):
        shutil.copy(EXAMPLES / name, tmp_path)
    pickled = pickle.dumps(irtg.Translator(tmp_path / "roles.irtg"))
    shutil.rmtree(tmp_path)
    assert "give-01" in str(list(pickle.loads(pickled).translate_all(EXAMPLES / "tagged.conllu"))[1].best.value)


def test_rules_read_all_columns_of_a_conllu_sentence():
    text = (
        "# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC PARSEME:MWE\n"
        "1\ta\ta\tX\t_\t_\t0\troot\t0:root|1.1:conj:and\tGloss=one\t1:VID\n\n"
    )
    (sentence,) = conllu.parse(text)
    assert labels(shown("?w.deps+' '+?w.Gloss+' '+?w.PARSEME:MWE~?w"), sentence) == ["0:root|1.1:conj:and one 1:VID"]


def test_rules_read_the_entities_of_spacy():
    words, ents = ["Ada", "Byron", "sleeps"], ["B-PERSON", "I-PERSON", "O"]
    document = Doc(spacy.blank("en").vocab, words, heads=[2, 0, 2], deps=["nsubj", "flat", "ROOT"], ents=ents)
    assert labels(shown("?w.entity"), document) == ["PERSON", "PERSON", "_"]
