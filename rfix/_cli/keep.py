"""Keeping a file that -o is about to replace, if it has QSOs that would be gone.

Operators name every entry after their call, so one contest easily takes the place of another.
"""

import os
from collections import Counter

from rfix._core.problems import RfixError
from rfix._files.identity import real_path
from rfix._files.load import MAX_FILE, load
from rfix._files.save import Output, backup_path


def backups(output: Output) -> tuple[list[Output], str]:
    """The copy to make first, if one is needed, and what to say about it."""
    path = real_path(output.path) if os.path.islink(output.path) else output.path
    if not output.replace or not path.is_file() or path.stat().st_size > MAX_FILE:
        return [], ""
    try:
        old = path.read_bytes()
    except OSError:
        return [], ""  # then it cannot be replaced either, and saving will say so
    if old == output.data or not (qsos := _qsos(old)) or qsos <= _qsos(output.data):
        return [], ""
    backup = backup_path(path)
    remark = f"{path} had QSOs that the result lacks, so it is kept as {backup}"
    return [Output(backup, old, replace=False, like=path)], remark


def _qsos(data: bytes) -> Counter[object]:
    """Those of a Cabrillo or ADIF file, and whatever in it may be one and cannot be read."""
    from rfix._formats.adif.file import read_file
    from rfix._formats.cabrillo.read import read
    from rfix._formats.registry import ADIF, CABRILLO, detect

    try:
        text = load(data)
        format = detect(text)
        if format is ADIF:
            adif = read_file(text)
            qsos = [qso for qso in adif.qsos if qso]
            unread = [(m.fields.get("CALL"), m.fields.get("QSO_DATE")) for m in adif.bad_records]
            return Counter([*((q.minute, q.call, q.band) for q in qsos), *unread])
        if format is CABRILLO:
            entry = read(text)
            qsos = [line.qso for line in entry.qso_lines()]
            found = Counter[object]((q.minute, q.call, q.band) for q in qsos)
            return found + Counter(why for _, why in entry.unreadable)
    except RfixError:
        pass
    return Counter()
