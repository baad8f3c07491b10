"""The contests and formats that are known, for showing to a user."""

import re

from rfix._contests import table, tlf_formats
from rfix._contests.data_files import data_file
from rfix._contests.template import Template


def _all() -> dict[str, Template]:
    """A state's party is also listed as XX-QSO-PARTY where its sponsor has another name for it."""
    return {
        name: template
        for template in table.every()
        for name in (template.name, *filter(re.compile("..-QSO-PARTY").fullmatch, template.aliases))
    }


def contest_names() -> list[str]:
    """The Cabrillo names of the built-in contests, in alphabetical order.

    >>> "CQ-WW-CW" in contest_names()
    True
    """
    return sorted(_all())


def contest_rows() -> list[tuple[str, ...]]:
    return [
        (
            name,
            str(each.received[0]) if each.knows_exchange else "-",
            each.adif_id or "-",
            "yes" if each.scoring else "-",
            each.title,
        )
        for name, each in sorted(_all().items())
    ]


def format_rows() -> list[tuple[str, str]]:
    own = str(data_file(tlf_formats.FILE_NAME))
    origins: dict[str, str] = {}
    for entry in tlf_formats.entries():
        origins.setdefault(entry.name, "built in" if entry.file == own else entry.file)
    return sorted(origins.items())
