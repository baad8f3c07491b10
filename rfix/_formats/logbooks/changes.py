"""The one list from which a mended database and an SQL statement are made."""

from typing import NamedTuple

from rfix._core.qso import Qso


class Change(NamedTuple):
    qso: Qso  # as the logbook has it, with its old frequency among its fields
    hz: int
    step: int
