"""Graphs, hypergraphs, strings and trees."""

from functools import cached_property

from . import _convert, _native
from ._record import Record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Literal

    import networkx
    import penman


class Node(Record):
    """A node of a graph or a tree, or a word of a string.

    Attributes:
        name: `k_n` if it comes from token n, and otherwise `u_n`, as in the value's text.
        label: the label as it is, without quotes.
        token: the number of the input's token that it comes from, from 1.
        attributes: that token's `form`, `lemma`, `upos` and `xpos`, and each key of FEATS and MISC that it has.
    """

    __slots__ = ("name", "label", "token", "_attributes")

    def __init__(
        self, name: str, label: str | None, token: int | None, attributes: dict[str, str] | None = None, /
    ) -> None:
        self.name, self.label, self.token, self._attributes = name, label, token, attributes or {}

    @property
    def attributes(self) -> dict[str, str]:
        """Empty for a node without a token."""
        return getattr(self, "_attributes", {})

    def to_dict(self) -> "dict[str, Any]":
        """The node as it stands in JSON Lines with `--nodes`."""
        return self._public() | self.attributes


class Edge(Record):
    """An edge of a graph or a hypergraph, or a branch of a tree.

    Attributes:
        label: in a tree, the child's place among its siblings, from 1.
        nodes: the names of its source and target, or of all the nodes of a hyperedge.
    """

    __slots__ = ("label", "nodes")

    def __init__(self, label: str, nodes: tuple[str, ...], /) -> None:
        self.label, self.nodes = label, nodes


class Value:
    """What an interpretation makes of a derivation. `str` gives it on one line, as in JSON Lines.

    Values are equal if their kinds and texts are.
    """

    def __init__(self, native: _native.Value, /) -> None:
        self._native = native

    @property
    def kind(self) -> 'Literal["graph", "hypergraph", "string", "tree"]':
        """What its interpretation's algebra builds."""
        return self._native.kind()

    @property
    def nodes(self) -> tuple[Node, ...]:
        """A graph's nodes by their tokens, a string's words, or a tree's nodes from the top down."""
        return self._outline[0]

    @property
    def edges(self) -> tuple[Edge, ...]:
        """All but the nodes' labels. A string has none."""
        return self._outline[1]

    @property
    def externals(self) -> tuple[str, ...]:
        """The names of a hypergraph's external nodes. A graph has only its top, and a tree its root."""
        return self._outline[2]

    @property
    def top(self) -> str | None:
        """The name of the first external node, if there is one."""
        return next(iter(self.externals), None)

    def to_penman(self) -> "penman.Graph":
        """The graph as `penman` reads it from the command's output. Raises `ValueError` if PENMAN cannot hold it."""
        return _convert.to_penman(self)

    def to_networkx(self) -> "networkx.MultiDiGraph[str]":
        """A graph with `label`, `token` and the token's attributes on its nodes, and `label` on its edges.

        A hyperedge is a node `e_n` with numbered edges to its own.
        """
        return _convert.to_networkx(self)

    @cached_property
    def _tokens(self) -> dict[int, dict[str, str]]:
        return {token: dict(attributes) for token, attributes in self._native.tokens()}

    @cached_property
    def _outline(self) -> tuple[tuple[Node, ...], tuple[Edge, ...], tuple[str, ...]]:
        nodes, edges, externals = self._native.outline()
        return (
            tuple(Node(*node, self._tokens.get(node[2] or 0)) for node in nodes),
            tuple(Edge(label, tuple(names)) for label, names in edges),
            tuple(externals),
        )

    def __str__(self) -> str:
        return self._native.line()

    def __repr__(self) -> str:
        return f"<irtg.Value {self}>"

    def __eq__(self, other: object) -> bool:
        return (self.kind, str(self)) == (other.kind, str(other)) if isinstance(other, Value) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self))

    def __getstate__(self) -> dict[str, object]:
        return {"parts": self._native.state(), "attributes": self._native.attributes(), "tokens": self._tokens}

    def __setstate__(self, state: dict[str, object]) -> None:
        self._native = _native.Value(state["parts"], state.get("attributes", []))
        self.__dict__["_tokens"] = state.get("tokens", {})

    def _repr_svg_(self) -> str:
        return _native.draw(("", None), [(self.kind, self._native)], [], None)
