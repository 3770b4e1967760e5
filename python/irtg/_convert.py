"""Values as the graphs of other libraries, which are imported only when they are asked for."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    import networkx
    import penman

    from ._value import Value


def to_penman(value: "Value") -> "penman.Graph":
    import penman

    written = value._native.penman()
    if written is None:
        raise ValueError(f"PENMAN cannot hold this {value.kind}; to_networkx can")
    # Parts that no edge joins are written as trees of their own.
    graph, *others = penman.iterdecode(written)
    for other in others:
        graph |= other
    return graph


def to_networkx(value: "Value") -> "networkx.MultiDiGraph[str]":
    import networkx

    graph: networkx.MultiDiGraph[str] = networkx.MultiDiGraph()
    # networkx's writers take no None.
    graph.graph.update(present(top=value.top))
    graph.add_nodes_from(
        (node.name, present(label=node.label, token=node.token) | node.attributes) for node in value.nodes
    )
    for edge in value.edges:
        if len(edge.nodes) == 2:
            graph.add_edge(edge.nodes[0], edge.nodes[1], label=edge.label)
        else:
            hub = f"e_{len(graph) - len(value.nodes) + 1}"
            graph.add_node(hub, label=edge.label)
            for place, node in enumerate(edge.nodes, 1):
                graph.add_edge(hub, node, label=str(place))
    return graph


def present(**attributes: object) -> "dict[str, Any]":
    return {name: value for name, value in attributes.items() if value is not None}
