"""Telling what each file of an archive is, and reading those that rfix can."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from pathlib import Path, PurePosixPath

from rfix._archive.read import contents, marks, unread
from rfix._archive.read.file import File, Reading
from rfix._archive.read.walking import Found
from rfix._archive.source import Source
from rfix._core import progress
from rfix._core.problems import Problem, RfixError, without_file
from rfix._files import foreign
from rfix._files.foreign import Foreign
from rfix._files.identity import real_path
from rfix._files.load import EmptyFileError, ForeignFileError, load
from rfix._files.save import TEMPORARY
from rfix._formats.registry import ADIF, ADX, CABRILLO, DATABASE, EDI, detect, read_as

PASSED_OVER = "passed over"
OWN_RESULT = "result of rfix batch"

_EMPTY = "empty file"
_HEAD = 64 * 1024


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


def in_order_of_preference(files: Iterable[File]) -> list[Source]:
    """By role; then the newer, the fuller, and last by content, so that names count for nothing."""

    def preference(file: File) -> tuple[object, ...]:
        assert file.contents
        size = len(file.contents.qsos)
        return file.contents.role, file.is_bare, -file.found.modified, -size, file.digest

    ordered = sorted((file for file in files if file.contents), key=preference)
    return [file.contents for file in ordered if file.contents]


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
        file.path = real_path(found.content)
    try:
        if not found.failure:
            _identify(file, reading)
    except ForeignFileError as error:
        is_binary = error.kind is foreign.BINARY
        _leave_as(file, (is_binary and unread.kind_of_binary(_head(found))) or error.kind)
    except EmptyFileError:
        file.kind, file.why_left, file.is_trouble = _EMPTY, PASSED_OVER, found.is_named
        if found.is_named:
            file.why_left = "this file is empty; if it is your logbook, export that again"
    except contents.ClaimsError as claims:
        file.kind, file.why_left, file.is_trouble = claims.kind, str(claims), True
    except RfixError as error:
        file.why_left, file.is_trouble = without_file(str(error), file.name), True
    except (ArithmeticError, AssertionError, LookupError, RecursionError, TypeError, ValueError):
        # A fault of rfix's own with one odd file must not cost all the others their results.
        file.why_left, file.is_trouble = (
            "rfix cannot make sense of this file, so it is not used",
            True,
        )
    if file.why_left:
        file.text = file.contents = file.rewritable = None
        file.problems = file.conversion_problems = []
    if file.kind != unread.COUNTRY_FILE.name:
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
    if not found.is_named and (is_temporary or marks.is_untouched(data) or marks.is_a_list(data)):
        file.kind, file.why_left = OWN_RESULT, PASSED_OVER
        return
    file.text, file.digest = replace(text, data=b"", journal=b""), sha256(data).digest()
    format = None
    with suppress(RfixError):  # a text with endless lines is no log
        format = detect(text)
    if not format:
        _leave_as(file, unread.kind_of_text(text.head(_HEAD, keeps_tabs=True)))
        return
    file.kind = format.name
    if format is ADIF:
        contents.read_adif(file, text, reading)
    elif format is CABRILLO:
        contents.read_cabrillo(file, text, reading)
    elif format is ADX:
        contents.read_adx(file, text, reading)
    elif format is EDI:
        contents.read_edi(file, text)
    elif format is DATABASE and contents.read_logbook_database(file, text):
        pass
    elif format.read:
        log = read_as(format, text)
        file.contents, file.problems = Source.of_log(log), log.problems
        file.text = replace(file.text, content="")  # a log gets no copy
        contents.describe(file, log.qsos)
    else:
        file.why_left = PASSED_OVER


def _turn_away_by_head(found: Found) -> None:
    """A photo or a film is not read to its end."""
    if not isinstance(found.content, Path):
        return
    head = _head(found)
    try:
        if len(head) == _HEAD and not head.startswith((*foreign.ZIP_SIGNATURES, foreign.SQLITE)):
            load(head, found.name)
    except EmptyFileError:
        pass  # it may only start with blank lines


def _head(found: Found) -> bytes:
    if isinstance(found.content, bytes):
        return found.content[:_HEAD]
    with suppress(OSError), open(found.content, "rb") as file:
        return file.read(_HEAD)
    return b""
