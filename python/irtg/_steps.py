"""The steps of a derivation."""

from . import _native
from ._diagnostics import Rule


class Step:
    """One use of a rule in a derivation.

    Attributes:
        rule: the rule.
        children: a step for each of the rule's children.
        variables: the label of the input that each of the rule's variables matched, by its name without `?`.
        tokens: the numbers of the tokens whose words the rule itself matched.
    """

    __slots__ = ("children", "rule", "tokens", "variables")

    def __init__(
        self, rule: Rule, children: "tuple[Step, ...]", variables: dict[str, str], tokens: list[int], /
    ) -> None:
        self.rule, self.children, self.variables, self.tokens = rule, children, variables, tuple(tokens)

    def __repr__(self) -> str:
        return f"<irtg.Step {self.rule}>"


def linked(raw: "_native._Steps") -> tuple[Step, ...]:
    """The steps come from the top down, so each finds its children done if they are made from the last."""
    rules = [*map(Rule, raw[0])]
    steps: list[Step] = []
    waiting: list[Step] = []
    for rule, arity, variables, tokens in reversed(raw[1]):
        step = Step(rules[rule], tuple(waiting.pop() for _ in range(arity)), dict(variables), tokens)
        steps.append(step)
        waiting.append(step)
    return tuple(reversed(steps))
