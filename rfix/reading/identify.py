"""Telling what each file of an archive is, and reading those that rfix can."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from pathlib import Path, PurePosixPath

from rfix.files import foreign
from rfix.files.foreign import AS_ADIF, Foreign
from rfix.files.load import EmptyFileError, ForeignFileError, load
from rfix.files.save import TEMPORARY
from rfix.formats.registry import ADIF, ADX, CABRILLO, DATABASE, EDI, detect, read_as
from rfix.model import progress
from rfix.model.batch_files import is_a_list, is_untouched
from rfix.model.problems import Problem, RfixError, without_file
from rfix.reading import file as readers
from rfix.reading.file import ClaimsError, File
from rfix.reading.record import Reading
from rfix.reading.source import Source
from rfix.reading.walking import Found

COUNTRY_FILE = Foreign("a", "country file", "", may_hold_qsos=False)
DEFINITION = Foreign("a", "DXLog.net definition", "", may_hold_qsos=False)
OTHER = Foreign("some", "other", "", may_hold_qsos=False)

_NOT_READ = "its QSOs are not read, so export them as ADIF"
_CT = Foreign("a", "CT log as text", f"{_NOT_READ}, as LogConv can from CT's .BIN file")
_TABLE = Foreign("a", "table of QSOs", f"{_NOT_READ} from the program that wrote it")
_LIST = Foreign("a", "text that lists QSOs", f"{_NOT_READ} from the program that wrote it")
_BINARY_LOG = Foreign("a", "binary file with call signs", f"if it is a log, {AS_ADIF}")

_CALL = r"(?:[A-Z]{1,2}|\d[A-Z]|[A-Z]\d)\d[A-Z]{1,4}"
_HAS_CALL = re.compile(rf"\b{_CALL}\b")
_HAS_TIME = re.compile(r"(?<![\d.])(?:[01]\d|2[0-3]):?[0-5]\d(?::?[0-5]\d)?(?![\d.])")
_CT_LINE = re.compile(r" *\d\d?-[A-Z]{3}-\d\d +\d{4} +\d+ +\d+ +[A-Z]+ ")
_CALL_COLUMN = re.compile(r'(?:^|[,;\t])"?CALL(?: ?_?SIGN)?"?(?:[,;\t]|$)')
_STORED_CALL = re.compile(rb"(?<![A-Z\d])[A-Z\d]?[A-Z]\d[A-Z]{2,4}(?=[\0 ])")  # rare by chance
# A country file starts with a country, or with N1MM's remarks. Other files may only quote one.
_COUNTRY = re.compile(
    r"(?:\s*#.*\n)*\s*(?:[A-Z\d][^:\n]{0,40}:\s*\d+:\s*\d+:\s*(?:AF|AS|EU|NA|OC|SA)\s*:\s*-?\d"
    r"|\*?[\w/]+,[^,\n]+,\d+,(?:AF|AS|EU|NA|OC|SA),\d+,\d+,)"
)
_DEFINITION = re.compile(r"(?m)^CONTESTNAME *=")
_MEDIA = re.compile(rb"\xff\xd8\xff|\x89PNG|GIF8|RIFF|ID3|OggS|fLaC|....ftyp|\x7fELF", re.DOTALL)

_SEVERAL = 3  # lines or calls; a letter or a summary sheet may mention one or two
_LINES_LOOKED_AT = 400

PASSED_OVER = "passed over"
OWN_RESULT = "result of rfix batch"

_EMPTY = "empty file"
_HEAD = 64 * 1024


# Files in no format that rfix knows. Any that may hold QSOs is named, with the way out.


def kind_of_text(head: str) -> Foreign:
    """`head` is the start of the file in upper case."""
    if _COUNTRY.match(head):
        return COUNTRY_FILE
    if _DEFINITION.search(head):
        return DEFINITION
    lines = [line for line in head.split("\n") if line.strip()][:_LINES_LOOKED_AT]
    qsos = [line for line in lines if _HAS_CALL.search(line) and _HAS_TIME.search(line)]
    if any(map(_CT_LINE.match, qsos)):
        return _CT
    if any(map(_CALL_COLUMN.search, lines[:_SEVERAL])) and any(map(_HAS_CALL.search, lines)):
        return _TABLE
    is_list = len(qsos) >= _SEVERAL or len(qsos) == len(lines) > 0
    return _LIST if is_list else OTHER


def kind_of_binary(head: bytes) -> Foreign | None:
    """CT, NA, WriteLog and Win-Test keep their calls as plain text, some in UTF-16."""
    if _MEDIA.match(head):
        return None
    readings = (head, head[::2], head[1::2])
    calls = max(len(set(_STORED_CALL.findall(reading))) for reading in readings)
    return _BINARY_LOG if calls >= _SEVERAL else None


def read_all(found: Iterable[Found], reading: Reading, taken: Iterable[str] = ()) -> list[File]:
    """Files of one name, as in two of the folders given, are told apart by a number."""
    files, names = [], Counter(taken)
    for number, each in enumerate(found, 1):
        name = each.name
        while names[name]:
            names[each.name] += 1
            name = f"{each.name} ({names[each.name]})"
        names[name] += 1
        with progress.step(f"reading file {number}"):
            files.append(_read(each._replace(name=name), reading))
    return files


def in_order_of_preference(files: Iterable[File]) -> list[File]:
    """Those that were read, by role; then the newer, the fuller, and last by content.

    Names count for nothing.
    """

    def preference(file: File) -> tuple[object, ...]:
        own = file.source
        return own.role, file.is_bare, -file.found.modified, -len(own.qsos), file.digest

    return sorted((file for file in files if file.contents), key=preference)


def problems_of(file: File) -> list[Problem]:
    """All that there is to say about reading a file of a batch."""
    if file.kind == OWN_RESULT:
        message = "this is an earlier result of rfix batch, so it is passed over"
        return [Problem(file.name, 0, "own-result", message, "note")]
    if file.kind == _EMPTY and not file.is_trouble:
        return [Problem(file.name, 0, "empty", "this file is empty", "note")]
    return trouble(file) + file.problems


def trouble(file: File) -> list[Problem]:
    return [Problem(file.name, 0, "left", file.why_left)] if file.is_trouble else []


def _read(found: Found, reading: Reading) -> File:
    file = File(found, why_left=found.failure, is_trouble=bool(found.failure))
    if isinstance(found.content, Path):
        file.path = found.content
    try:
        if not found.failure:
            _identify(file, reading)
    except ForeignFileError as error:
        is_binary = error.kind is foreign.BINARY
        _leave_as(file, (is_binary and kind_of_binary(_head(found))) or error.kind)
    except EmptyFileError:
        file.kind, file.why_left, file.is_trouble = _EMPTY, PASSED_OVER, found.is_named
        if found.is_named:
            file.why_left = "this file is empty; if it is your logbook, export that again"
    except ClaimsError as claims:
        file.kind, file.why_left, file.is_trouble = claims.kind, str(claims), True
    except RfixError as error:
        file.why_left, file.is_trouble = without_file(str(error), file.name), True
    except (ArithmeticError, AssertionError, LookupError, RecursionError, TypeError, ValueError):
        # A fault of rfix's own with one odd file must not cost all the others their results.
        file.why_left = "rfix cannot make sense of this file, so it is not used"
        file.is_trouble = True
    if file.why_left:
        file.text = file.contents = file.rewritable = None
        file.problems = file.conversion_problems = []
    if file.kind != COUNTRY_FILE.name:
        file.found = found._replace(content=b"", journal=b"")
    return file


def _leave_as(file: File, kind: Foreign) -> None:
    file.kind, file.is_trouble = kind.name, kind.may_hold_qsos
    file.why_left = (
        f"this is {kind.description}; {kind.way_out}" if file.is_trouble else PASSED_OVER
    )


def _identify(file: File, reading: Reading) -> None:
    found = file.found
    _turn_away_by_head(found)
    text = replace(load(found.content, found.name, found.journal), path=None)
    data = text.data or text.spliced(())
    is_temporary = TEMPORARY.fullmatch(PurePosixPath(found.name).name)
    if not found.is_named and (is_temporary or is_untouched(data) or is_a_list(data)):
        file.kind, file.why_left = OWN_RESULT, PASSED_OVER
        return
    file.text, file.digest = replace(text, data=b"", journal=b"", alone=b""), sha256(data).digest()
    format = None
    with suppress(RfixError):  # a text with endless lines is no log
        format = detect(text)
    if not format:
        _leave_as(file, kind_of_text(text.head(_HEAD, keeps_tabs=True)))
        return
    file.kind = format.name
    if format is ADIF:
        readers.read_adif(file, text, reading)
    elif format is CABRILLO:
        readers.read_cabrillo(file, text, reading)
    elif format is ADX:
        readers.read_adx(file, text, reading)
    elif format is EDI:
        readers.read_edi(file, text)
    elif format is DATABASE and readers.read_logbook_database(file, text):
        pass
    elif format.read:
        log = read_as(format, text)
        file.contents, file.problems = Source.of_log(log), log.problems
        file.text = replace(file.text, content="")  # a log gets no copy
        readers.describe(file, log.qsos)
    else:
        file.why_left = PASSED_OVER


def _turn_away_by_head(found: Found) -> None:
    """A photo or a film is not read to its end."""
    head = _head(found) if isinstance(found.content, Path) else b""
    if len(head) == _HEAD and not head.startswith((*foreign.ZIP_SIGNATURES, foreign.SQLITE)):
        with suppress(EmptyFileError):  # it may only start with blank lines
            load(head, found.name)


def _head(found: Found) -> bytes:
    if isinstance(found.content, bytes):
        return found.content[:_HEAD]
    with suppress(OSError), open(found.content, "rb") as file:
        return file.read(_HEAD)
    return b""
