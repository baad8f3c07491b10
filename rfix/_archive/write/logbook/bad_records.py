"""Records that name no QSO. They go into the logbook as they are, each once."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from rfix._archive.read.file import File
from rfix._archive.results import LOGBOOK
from rfix._archive.write.logbook.charset import END_OF_RECORD, Charset
from rfix._core.problems import Problem, quoted
from rfix._formats.adif.file import AdifFile, BadRecord

_IDENTITY = ("CALL", "QSO_DATE", "TIME_ON", "BAND", "MODE")
_LENGTH = re.compile(r"<[^<>:]+:(\d{1,1000})(?::\w?)?>")


def records(files: Iterable[File], charset: Charset) -> list[bytes]:
    """A copy in a later file only adds what the first lacks, if the two agree on all else."""
    kept: list[dict[str, str] | bytes] = []
    by_identity: dict[tuple[str, ...], list[dict[str, str]]] = {}
    for file in files:
        seen = Counter[tuple[str, ...]]()
        for bad in file.rewritable.bad_records if isinstance(file.rewritable, AdifFile) else ():
            fields = charset.fields(file.name, {n: v for n, v in bad.fields.items() if v})
            if _can_stand_as_written(bad):
                data = charset.encoding.encode_freely(bad.as_written)
                if data not in kept:
                    kept.append(data)
                continue
            identity = tuple(fields.get(name, "").upper() for name in _IDENTITY)
            earlier = by_identity.setdefault(identity, [])
            same = earlier[seen[identity]] if seen[identity] < len(earlier) else None
            seen[identity] += 1
            if same is not None and all(same.get(n, v) == v for n, v in fields.items()):
                same |= fields
            elif fields:
                earlier.append(fields)
                kept.append(fields)
    return [k + END_OF_RECORD if isinstance(k, bytes) else charset.record(k) for k in kept]


def _can_stand_as_written(bad: BadRecord) -> bool:
    """A length that runs past a damaged record's end would swallow those that follow it."""
    text = bad.as_written
    lengths_fit = all(tag.end() + int(tag[1]) <= len(text) for tag in _LENGTH.finditer(text))
    return bool(text) and text.isascii() and lengths_fit and text.rfind("<") < text.rfind(">")


def unmatched(file: File, has_logbook_adi: bool) -> Iterator[Problem]:
    for bad in file.rewritable.bad_records if isinstance(file.rewritable, AdifFile) else ():
        fate = f"goes into {LOGBOOK} as it is" if has_logbook_adi else "is left as it is"
        if has_logbook_adi and bad.as_written and not _can_stand_as_written(bad):
            end = quoted(bad.as_written[-80:])
            fate = f"goes into {LOGBOOK} with the fields that can be read; it ends {end}"
        message = f"this record cannot be matched: {bad.why}; the record {fate}"
        yield Problem(file.name, bad.line, "unreadable", message)
