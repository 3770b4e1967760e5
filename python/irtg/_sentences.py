"""The parsed sentences of other libraries, as CoNLL-U. None of the libraries is imported."""

from __future__ import annotations

from collections.abc import Iterable
from operator import attrgetter, itemgetter

from ._native import conllu_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

COLUMNS = ("id", "form", "lemma", "upos", "xpos", "feats", "head", "deprel")
conllu_row = itemgetter(*COLUMNS)
stanza_row = attrgetter("id", "text", *COLUMNS[2:])


def of_conllu(sentence: Any) -> str:
    try:
        rows = list(map(conllu_row, sentence))
    except KeyError:
        rows = [(token.get("id", place), *map(token.get, COLUMNS[1:])) for place, token in enumerate(sentence, 1)]
    # Multiword tokens and empty nodes have tuples for IDs.
    words = [row for row in rows if type(row[0]) is not tuple]
    return conllu_text(sentence.metadata.get("sent_id"), sentence.metadata.get("text"), words)


def of_conllu_tree(tree: Any) -> str:
    tokens = tree.to_list()
    tokens.metadata = tree.metadata or {}
    return of_conllu(tokens)


def of_stanza(sentence: Any) -> str:
    return conllu_text(sentence.sent_id, sentence.text, list(map(stanza_row, sentence.words)))


def of_spacy(span: Any) -> str:
    """Token n is `span[n - 1]`. spaCy makes tokens of extra white space, which count as punctuation."""
    start, end = span.start, span.end

    def row(token: Any) -> tuple[object, ...]:
        own, head, relation = token.i, token.head.i, token.dep_
        is_root = head == own or not start <= head < end
        governor = None if not relation else 0 if is_root else head - start + 1
        relation = "punct" if token.is_space and not is_root else relation
        return own - start + 1, token.text, token.lemma_, token.pos_, token.tag_, token.morph, governor, relation

    return conllu_text(None, span.text, list(map(row, span)))


def spacy_sentences(document: Any) -> Iterable[Any]:
    return list(document.sents) if document.has_annotation("SENT_START") and len(document) else [document[:]]
