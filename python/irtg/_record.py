"""What `dataclasses` would give. Importing that takes longer than translating a thousand sentences."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Record:
    """Compares, shows and pickles by its slots, of which the private ones are only pickled."""

    __slots__: tuple[str, ...] = ()

    def _public(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__slots__ if not name.startswith("_")}

    def to_dict(self) -> "dict[str, Any]":
        """Its fields, as `json` and pandas take them."""
        return {name: plain(value) for name, value in self._public().items()}

    def __eq__(self, other: object) -> bool:
        return self._public() == other._public() if isinstance(other, type(self)) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(value for value in self._public().values() if not isinstance(value, dict)))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self._public().items())})"

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__slots__ if hasattr(self, name)}

    def __setstate__(self, state: dict[str, object]) -> None:
        for name, value in state.items():
            setattr(self, name, value)


def plain(value: object) -> object:
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return tuple(map(plain, value))
    return value if value is None or isinstance(value, str | int | float) else str(value)
