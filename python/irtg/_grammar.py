"""Grammars."""

import os
import warnings

from . import _native
from ._errors import GrammarWarning


class Grammar:
    """A checked grammar, which several translators can share. Its pickle holds all of its files."""

    __slots__ = ("_native",)

    def __init__(self) -> None:
        raise TypeError("use Grammar.load or Grammar.from_text")

    @staticmethod
    def load(name: str | os.PathLike[str], *, encoding: str | None = None) -> "Grammar":
        """Reads the built-in grammar of this name, or else the file at this path.

        `encoding` applies to files that are not UTF-8. Raises `GrammarError`.
        """
        return wrapped(_native.Grammar.load(name, encoding))

    @staticmethod
    def from_text(text: str) -> "Grammar":
        """Reads a grammar from its text. Includes are relative to the working directory."""
        return wrapped(_native.Grammar.from_text(text))

    @property
    def interpretations(self) -> tuple[str, ...]:
        """Their names, in the order they were declared."""
        return tuple(self._native.interpretations())

    def __repr__(self) -> str:
        return f"<irtg.Grammar {self._native.name()}>"

    def __getstate__(self) -> dict[str, list[tuple[str, str, list[tuple[str, int]]]]]:
        return {"files": self._native.files()}

    def __setstate__(self, state: dict[str, list[tuple[str, str, list[tuple[str, int]]]]]) -> None:
        self._native: _native.Grammar = _native.Grammar.from_files(state["files"])


def wrapped(native: _native.Grammar) -> Grammar:
    """Warns at the line that called its caller."""
    if report := native.warnings():
        warnings.warn("\n" + report.rstrip(), GrammarWarning, stacklevel=3)
    grammar = object.__new__(Grammar)
    grammar._native = native
    return grammar
