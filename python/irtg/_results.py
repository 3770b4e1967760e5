"""What translating gives. The fields are those of `--format jsonl`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from . import _convert, _native
from ._errors import TranslationError
from ._value import Value

if TYPE_CHECKING:
    import networkx
    import penman

# An input's identifier, its sentence and its values.
Origin = tuple[str, str | None, dict[str, Value]]


@dataclass(frozen=True, slots=True)
class Result:
    """One derivation of an input, with its weight and its values."""

    derivation: str
    """A term of rule labels."""
    weight: float
    """The product of the rules' weights. For a long input it may round to 0."""
    log_weight: float
    """The natural logarithm of the weight."""
    values: Mapping[str, Value | None] = field(hash=False)
    """The value in each interpretation translated to. None where it is undefined."""
    _origin: Origin = field(repr=False, compare=False)

    @property
    def value(self) -> Value:
        """The only value. Raises `ValueError` if there are several, or if it is undefined."""
        return self._value(None)

    def to_penman(self, interpretation: str | None = None) -> "penman.Graph":
        """The graph as `penman` reads it from the command's output, with `id` and `snt` as metadata.

        `interpretation` names one of several values.
        """
        return _convert.to_penman(self._value(interpretation), *self._origin[:2])

    def to_networkx(self, interpretation: str | None = None) -> "networkx.MultiDiGraph[str]":
        """The value, with `label` and `token` on its nodes and `label` on its edges.

        A hyperedge is a node `e_n` with numbered edges to its own. `interpretation` names one of several values.
        """
        return _convert.to_networkx(self._value(interpretation), *self._origin[:2])

    def _value(self, name: str | None) -> Value:
        if name is None and len(self.values) == 1:
            (name,) = self.values
        if name is None or name not in self.values:
            raise ValueError(f"name one of the interpretations translated to: {list(self.values)}")
        value = self.values[name]
        if value is None:
            raise ValueError(f"the value in `{name}` is undefined")
        return value

    def _repr_svg_(self) -> str:
        return draw(self._origin, [self], None)


@dataclass(frozen=True, slots=True)
class Translation:
    """What became of one input."""

    id: str
    """The input's own identifier, or its position from 1."""
    text: str | None
    """The sentence, where the input gives it."""
    status: str
    """`ok`, `no-parse`, `limit` or `bad-input`."""
    message: str | None
    """The cause, unless the status is `ok`."""
    results: tuple[Result, ...]
    """Best first. There are none unless the status is `ok`."""
    fallback: str | None
    """The grammar's fallback that the input needed, if any."""
    warnings: tuple[str, ...]
    """What was doubtful about the input or its results."""
    count: int | float | None
    """With the option `count`, the number of derivations, which may be `math.inf`."""
    inside: float | None
    """With the option `inside`, the summed weight of all derivations."""
    log_inside: float | None
    """The natural logarithm of that."""
    _origin: Origin = field(repr=False, compare=False)

    @property
    def best(self) -> Result:
        """The first result. Raises `TranslationError` if there is none."""
        if self.message is not None:
            raise TranslationError(self.id, self.status, self.message)
        return self.results[0]

    def _repr_svg_(self) -> str:
        return draw(self._origin, self.results, None if self.message is None else (self.status, self.message))


def translation(raw: "_native._Translation", from_: Sequence[str], to: Sequence[str]) -> Translation:
    (id, text, inputs), failure, derived, (fallback, warnings), (digits, inside, log_inside) = raw
    origin = (id, text, dict(zip(from_, map(Value, inputs), strict=False)))
    results = [
        Result(
            term,
            weight,
            log,
            {name: None if value is None else Value(value) for name, value in zip(to, values, strict=True)},
            origin,
        )
        for term, weight, log, values in derived
    ]
    status, message = failure or ("ok", None)
    count = None if digits is None else math.inf if digits == "infinite" else int(digits, 16)
    return Translation(
        id, text, status, message, (*results,), fallback, (*warnings,), count, inside, log_inside, origin
    )


def draw(origin: Origin, results: Sequence[Result], failure: tuple[str, str] | None) -> str:
    def panels(values: Mapping[str, Value | None]) -> list[tuple[str, _native.Value | None]]:
        return [(name, None if value is None else value._native) for name, value in values.items()]

    return _native.draw(origin[:2], panels(origin[2]), [(it.log_weight, panels(it.values)) for it in results], failure)
