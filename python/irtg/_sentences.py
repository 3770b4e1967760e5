"""The parsed sentences of other libraries, as CoNLL-U. None of the libraries is imported."""

from __future__ import annotations

from collections.abc import Iterable
from operator import attrgetter, itemgetter

from ._native import conllu_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

COLUMNS = ("id", "form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc")
ENGLISH_LABELS = frozenset(
    {"acomp", "agent", "attr", "auxpass", "csubjpass", "dative", "dobj", "neg", "npadvmod", "nsubjpass", "oprd"}
    | {"pcomp", "pobj", "poss", "preconj", "predet", "prep", "prt", "quantmod", "relcl"}
)
conllu_row = itemgetter(*COLUMNS)
stanza_row = attrgetter("id", "text", *COLUMNS[2:-1])


def enhanced(deps: Any) -> object:
    """The `conllu` package reads DEPS as pairs of a relation and a head, which for an empty node is a tuple."""
    if not isinstance(deps, list):
        return deps
    return "|".join(f"{''.join(map(str, head)) if type(head) is tuple else head}:{name}" for name, head in deps)


def of_conllu(sentence: Any) -> str:
    further = [name for name in sentence[0] if name not in COLUMNS] if sentence else []
    try:
        rows = list(map(itemgetter(*COLUMNS, *further) if further else conllu_row, sentence))
    except KeyError:
        names = (*COLUMNS[1:], *further)
        rows = [(token.get("id", place), *map(token.get, names)) for place, token in enumerate(sentence, 1)]
    # Multiword tokens and empty nodes have tuples for IDs.
    words = [(*row[:8], enhanced(row[8]), *row[9:]) if row[8] else row for row in rows if type(row[0]) is not tuple]
    return conllu_text(list(sentence.metadata.items()), words, [name.upper() for name in further])


def of_conllu_tree(tree: Any) -> str:
    tokens = tree.to_list()
    tokens.metadata = tree.metadata or {}
    return of_conllu(tokens)


def of_stanza(sentence: Any) -> str:
    def misc(word: Any) -> str:
        tag = word.parent.ner if word.parent else None
        return "|".join(filter(None, (word.misc, tag and f"ner={tag}")))

    comments = [("sent_id", sentence.sent_id), ("text", sentence.text)]
    return conllu_text(comments, [(*stanza_row(it), misc(it)) for it in sentence.words], [])


def of_spacy(span: Any) -> str:
    """Token n is `span[n - 1]`. spaCy makes tokens of extra white space, which count as punctuation."""
    start, end = span.start, span.end

    def row(token: Any) -> tuple[object, ...]:
        own, head, relation = token.i, token.head.i, token.dep_
        is_root = head == own or not start <= head < end
        governor = None if not relation else 0 if is_root else head - start + 1
        relation = "punct" if token.is_space and not is_root else relation
        misc = {"ner": f"{token.ent_iob_}-{token.ent_type_}"} if token.ent_type_ else {}
        if not token.whitespace_ and own + 1 < end:
            misc["SpaceAfter"] = "No"
        word = own - start + 1, token.text, token.lemma_, token.pos_, token.tag_, token.morph
        return *word, governor, relation, None, misc

    return conllu_text([("text", span.text)], list(map(row, span)), [])


def has_english_labels(document: Any) -> bool:
    """Whether a spaCy document has a label that spaCy's English models give and UD 2 lacks."""
    return any(token.dep_ in ENGLISH_LABELS for token in document)


def spacy_sentences(document: Any) -> Iterable[Any]:
    return list(document.sents) if document.has_annotation("SENT_START") and len(document) else [document[:]]
