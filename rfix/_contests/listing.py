"""The contests and formats that are known, for showing to a user."""

from rfix._contests import catalog, data_file, tlf_formats
from rfix._contests.template import Template


def _all() -> dict[str, Template]:
    return {template.name: template for template in (*catalog.parties(), *catalog.contests())}


def contest_names() -> list[str]:
    """The Cabrillo names of the built-in contests, in alphabetical order.

    >>> "CQ-WW-CW" in contest_names()
    True
    """
    return sorted(_all())


def contest_rows() -> list[tuple[str, str, str, str]]:
    return [
        (name, " | ".join(map(str, each.received)), each.adif_id or "-", ", ".join(each.aliases))
        for name, each in sorted(_all().items())
    ]


def format_rows() -> list[tuple[str, str]]:
    own = str(data_file(tlf_formats.FILE_NAME))
    origins: dict[str, str] = {}
    for entry in tlf_formats.entries():
        origins.setdefault(entry.name, "built in" if entry.file == own else entry.file)
    return sorted(origins.items())
