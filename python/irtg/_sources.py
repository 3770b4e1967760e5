"""Turns whatever a translator is given into texts and paths."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterable, Iterator, Mapping

from . import _sentences

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

Plain = str | bytes | os.PathLike[str]


def of_penman(graph: Any) -> str:
    import penman

    return str(penman.encode(graph))


# By package and class: what gives the object's text, or the objects that it holds.
ADAPTERS: dict[tuple[str, str], Callable[[Any], object]] = {
    ("conllu", "TokenList"): _sentences.of_conllu,
    ("conllu", "TokenTree"): _sentences.of_conllu_tree,
    ("stanza", "Sentence"): _sentences.of_stanza,
    ("stanza", "Document"): lambda document: document.sentences,
    ("spacy", "Span"): _sentences.of_spacy,
    ("spacy", "Doc"): _sentences.spacy_sentences,
    ("penman", "Graph"): of_penman,
    ("irtg", "Value"): str,
}


@functools.cache
def adapter(kind: type) -> Callable[[Any], object] | None:
    names = ((base.__module__.partition(".")[0], base.__name__) for base in kind.__mro__)
    return next((ADAPTERS[name] for name in names if name in ADAPTERS), None)


def flattened(source: object) -> Iterator[Plain]:
    kind: type = type(source)
    if adapt := adapter(kind):
        source = adapt(source)
    if isinstance(source, str | bytes | os.PathLike):
        yield source
    elif read := getattr(source, "read", None):
        yield read()
    elif isinstance(source, Iterable) and not isinstance(source, Mapping):
        for item in source:
            yield from flattened(item)
    else:
        raise TypeError(f"expected text, a path, or a sentence of conllu, Stanza or spaCy, not {kind.__name__}")


def refuse_file_name(source: object) -> None:
    """A `str` is always text, so that no input can make the program open a file."""
    if not isinstance(source, str) or "\n" in source or not ("." in source or os.sep in source):
        return
    if (
        source.endswith((".conllu", ".conllu.gz"))
        or os.path.isfile(source)
        or os.sep in source[:-1]
        and os.path.isdir(source)
    ):
        raise ValueError(f"a str is read as text; for the file, pass pathlib.Path({source!r})") from None
