"""The state of matching the targets against one log."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from rfix._qso import Qso

_Key = TypeVar("_Key", bound=Hashable)


@dataclass
class Pairing:
    pairs: dict[Qso, Qso] = field(default_factory=dict)  # the entry of each target
    spare: list[Qso] = field(default_factory=list)  # entries that no target has
    unsure: set[Qso] = field(default_factory=set)  # targets with several possible entries
    disputed: set[Qso] = field(default_factory=set)  # those entries


def grouped(qsos: Iterable[Qso], key: Callable[[Qso], _Key]) -> dict[_Key, list[Qso]]:
    groups: dict[_Key, list[Qso]] = {}
    for qso in qsos:
        groups.setdefault(key(qso), []).append(qso)
    return groups
