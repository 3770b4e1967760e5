"""The parsed sentences of other libraries, as CoNLL-U. None of the libraries is imported."""

from collections.abc import Iterable
from typing import Any

# A word's ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD and DEPREL.
Row = tuple[object, ...]


def written(id: object, text: object, rows: Iterable[Row]) -> str:
    comments = [f"# {key} = {field(value)}\n" for key, value in [("sent_id", id), ("text", text)] if value is not None]
    return "".join(comments + [line(row) for row in rows])


def line(row: Row) -> str:
    text = "\t".join(["_" if value is None else f"{value}" for value in row])
    if (
        text.count("\t") >= len(row)
        or "\t\t" in text
        or "\n" in text
        or "\r" in text
        or " " in text
        or text[-1] == "\t"
    ):
        text = "\t".join(map(field, row))
    return text + "\t_\t_\n"


def field(value: object) -> str:
    text = "" if value is None else str(value)
    return text.replace("\t", " ").replace("\n", " ").replace("\r", " ").strip(" ") or "_"


def of_conllu(sentence: Any) -> str:
    """Multiword tokens and empty nodes have tuples for IDs."""

    def row(token: dict[str, Any], place: int) -> Row:
        get, features = token.get, dict.get(token, "feats")
        if isinstance(features, dict):
            features = "|".join([f"{name}={value}" for name, value in features.items()])
        return (
            get("id", place),
            get("form"),
            get("lemma"),
            get("upos"),
            get("xpos"),
            features,
            get("head"),
            get("deprel"),
        )

    rows = [row(token, place) for place, token in enumerate(sentence, 1) if not isinstance(token.get("id"), tuple)]
    return written(sentence.metadata.get("sent_id"), sentence.metadata.get("text"), rows)


def of_conllu_tree(tree: Any) -> str:
    tokens = tree.to_list()
    tokens.metadata = tree.metadata or {}
    return of_conllu(tokens)


def of_stanza(sentence: Any) -> str:
    rows = [(it.id, it.text, it.lemma, it.upos, it.xpos, it.feats, it.head, it.deprel) for it in sentence.words]
    return written(sentence.sent_id, sentence.text, rows)


def of_spacy(span: Any) -> str:
    """Token n is `span[n - 1]`. spaCy makes tokens of extra white space, which count as punctuation."""
    start, end = span.start, span.end

    def row(token: Any) -> Row:
        own, head, relation = token.i, token.head.i, token.dep_
        is_root = head == own or not start <= head < end
        governor = None if not relation else 0 if is_root else head - start + 1
        relation = "punct" if token.is_space and not is_root else relation
        return own - start + 1, token.text, token.lemma_, token.pos_, token.tag_, token.morph, governor, relation

    return written(None, span.text, map(row, span))


def spacy_sentences(document: Any) -> Iterable[Any]:
    return list(document.sents) if document.has_annotation("SENT_START") and len(document) else [document[:]]
