"""Turns whatever a translator is given into texts and paths."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterable, Iterator, Mapping

from . import _native, _sentences

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

Plain = str | bytes | os.PathLike[str] | _native.Value
TREEBANK_ENDINGS = (".conllu", ".conllu.gz", ".conllu.bz2", ".conllu.xz", ".conllu.zst")


def of_penman(graph: Any) -> str:
    import penman

    return str(penman.encode(graph))


def of_record(record: dict[str, object]) -> str:
    import json

    return json.dumps(record, default=str)


def of_networkx(_: object) -> str:
    raise TypeError("a networkx graph cannot be translated; give the Value or the penman.Graph")


# By package and class: what gives the object's text, or the objects that it holds.
ADAPTERS: dict[tuple[str, str], Callable[[Any], object]] = {
    ("conllu", "TokenList"): _sentences.of_conllu,
    ("conllu", "TokenTree"): _sentences.of_conllu_tree,
    ("stanza", "Sentence"): _sentences.of_stanza,
    ("stanza", "Document"): lambda document: document.sentences,
    ("spacy", "Span"): _sentences.of_spacy,
    ("spacy", "Doc"): _sentences.spacy_sentences,
    ("penman", "Graph"): of_penman,
    ("networkx", "Graph"): of_networkx,
    ("irtg", "Value"): lambda value: value._as_source(),
    ("builtins", "dict"): of_record,
}


@functools.cache
def adapter(kind: type) -> Callable[[Any], object] | None:
    names = ((base.__module__.partition(".")[0], base.__name__) for base in kind.__mro__)
    return next((ADAPTERS[name] for name in names if name in ADAPTERS), None)


def flattened(source: object, of_spacy: Callable[[str], str] | None = None) -> Iterator[Plain]:
    """`of_spacy` converts the sentences of a spaCy document that has the labels of its English models."""
    kind: type = type(source)
    adapt = adapter(kind)
    is_spacy = adapt in (_sentences.of_spacy, _sentences.spacy_sentences)
    if of_spacy and is_spacy and _sentences.has_english_labels(getattr(source, "doc", source)):
        spans = [source] if adapt is _sentences.of_spacy else _sentences.spacy_sentences(source)
        yield from (of_spacy(_sentences.of_spacy(span)) for span in spans)
        return
    if adapt:
        source = adapt(source)
    if isinstance(source, str | bytes | os.PathLike | _native.Value):
        yield source
    elif read := getattr(source, "read", None):
        yield read()
    elif isinstance(source, Iterable) and not isinstance(source, Mapping):
        for item in source:
            if isinstance(item, str) and item.endswith(TREEBANK_ENDINGS) and os.path.isfile(item):
                refuse_file_name(item)
            yield from flattened(item, of_spacy)
    else:
        raise TypeError(
            f"expected text, a path, a dict, a Value, a penman.Graph or a parsed sentence, not {kind.__name__}"
        )


def plain(sources: object, of_spacy: Callable[[str], str] | None = None) -> Iterator[Plain]:
    """As `flattened`, but a single path that does not exist is refused at once."""
    if isinstance(sources, os.PathLike):
        os.stat(sources)
    refuse_file_name(sources)
    return flattened(() if isinstance(sources, str | bytes) and not sources else sources, of_spacy)


def refuse_file_name(source: object) -> None:
    """A `str` is always text, so that no input can make the program open a file."""
    if not isinstance(source, str) or "\n" in source or not ("." in source or os.sep in source):
        return
    if source.endswith(TREEBANK_ENDINGS) or os.path.isfile(source) or os.sep in source[:-1] and os.path.isdir(source):
        raise ValueError(f"a str is read as text; for the file, pass pathlib.Path({source!r})") from None
