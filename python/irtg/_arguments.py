"""Checks the arguments that several functions have."""

import operator
from collections.abc import Iterable


def names(given: str | Iterable[str] | None) -> list[str]:
    return [] if given is None else given.split(",") if isinstance(given, str) else list(given)


def positive(option: str, number: int) -> int:
    if operator.index(number) < 1:
        raise ValueError(f"{option} must be at least 1, not {number}")
    return min(operator.index(number), 2**63 - 1)


def limits(max_steps: int, max_memory: int) -> dict[str, int]:
    return {"max_steps": positive("max_steps", max_steps), "max_memory": positive("max_memory", max_memory)}
