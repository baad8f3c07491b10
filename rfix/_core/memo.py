"""Remembering what a function gave, at the speed of a dictionary."""

from collections.abc import Callable
from typing import TypeVar

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")

_MOST = 20_000


class Memo(dict[_Key, _Value]):
    """`memo[key]` is `function(key)`. A log repeats most of its values, line after line."""

    def __init__(self, function: Callable[[_Key], _Value]) -> None:
        self._function = function

    def __missing__(self, key: _Key) -> _Value:
        if len(self) > _MOST:
            self.clear()
        value = self[key] = self._function(key)
        return value
