"""What the page calls: the batch job, with its result laid out for showing. It runs in Pyodide."""

import json
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from io import BytesIO
from pathlib import PurePosixPath
from typing import Any

import rfix
from rfix._core import progress
from rfix._core.bands import BANDS, KHZ, MHZ, parse_frequency
from rfix._core.problems import DETAILS, Problem, counted, printable
from rfix._jobs.archive import walking as inputs
from rfix._jobs.archive.unread import COUNTRY_FILE, DEFINITION
from rfix._jobs.batch.results import LOGBOOK, REPORT
from rfix._jobs.score.text import table
from rfix._match.matcher import TimeOffset
from rfix._match.outcomes import DIFFERS, FIXED, LABELS, NEAR, UNCHANGED, VHF

ARCHIVE = "rfix-results.zip"

_MOST_MESSAGES = 200
_IN_THE_PAGES_WORDS = (
    (r"use --time-offset auto(?:, or --time-offset -?\d+)?", "tick \u201cFollow the clock\u201d"),
    (r"^--power\b", "Power"),
    (r"; -v lists them|, or use --exact", ""),
    (
        r"download cty.dat from country-files.com.*",
        "add cty.dat, from country-files.com, to the files",
    ),
    (r"(?<!\S)(--[a-z-]+)", r"the rfix program's \1"),
)
_View = dict[str, Any]


class _Files(Mapping[str, bytes]):
    """Read when asked for, so that a folder's photos are never all in memory."""

    def __init__(self, names: Sequence[str], read: Callable[[str], bytes]) -> None:
        self._names, self._read = list(names), read

    def __getitem__(self, name: str) -> bytes:
        return self._read(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def run(
    names: Sequence[str],
    read: Callable[[str], bytes],
    power: str,
    follows_clock: bool,
    tell: Callable[[str], None],
) -> tuple[str, dict[str, bytes]]:
    """The view as JSON, and the files to download by their paths."""
    files, watts = _Files(names, read), power.strip() or None
    token = progress.listener.set(tell)
    try:
        offset: TimeOffset = "auto" if follows_clock else 0
        result = rfix.fix_batch(files, power=watts, time_offset=offset, outcomes=True)
        view, downloads = _view(result, files, watts)
    except rfix.RfixError as error:
        view, downloads = {"error": _plain(str(error))}, {}
    finally:
        progress.listener.reset(token)
    return json.dumps(view), downloads


def _view(
    result: rfix.BatchResult, files: Mapping[str, bytes], power: str | None
) -> tuple[_View, dict[str, bytes]]:
    downloads = dict(result.files)
    messages: dict[str, list[Problem]] = {}
    for problem in result.problems:
        messages.setdefault(problem.file, []).append(problem)
    entries = sorted((row for row in result.rows if row.is_entry), key=lambda row: row.date)
    lone = [row.file for row in entries if row.what.startswith("Cabrillo") and not row.output]
    cty = [row.file for row in result.rows if COUNTRY_FILE.name == row.what][:1] if lone else []
    wanted = {*lone, *cty}
    found = {each.name: each for each in inputs.given(files) if each.name in wanted} if lone else {}
    contests, entry_names = [], {row.file for row in entries}
    for row in entries:
        about = (row.file, *(name for name in row.partners if name not in entry_names))
        contest = _contest(row, [problem for name in about for problem in messages.get(name, ())])
        if each := found.get(row.file):
            table_of = found[cty[0]] if cty else None
            _add_lone(contest, each, table_of, power, downloads)
        contests.append(contest)
    view = {
        "summary": _headline(entries),
        "detail": result.summary,
        "contests": contests,
        "downloads": [
            {"path": path, "label": label}
            for path, label in (
                (ARCHIVE, "Everything"),
                (LOGBOOK, "Logbook"),
                (REPORT, "Report"),
            )
            if path in downloads or path == ARCHIVE
        ],
        "others": [_other(row, row.file in cty) for row in result.rows if not row.is_entry],
    }
    return view, downloads | {ARCHIVE: _zipped(downloads)}


def _plain(message: str) -> str:
    for pattern, words in _IN_THE_PAGES_WORDS:
        message = re.sub(pattern, words, message)
    return printable(message)


def _headline(entries: Sequence[rfix.BatchFile]) -> str:
    mended = sum(row.fixed or 0 for row in entries)
    files = counted(len(entries), "entry", "entries")
    if not mended:
        return f"{files} read; no frequency was restored"
    return f"{mended:,} {'frequency' if mended == 1 else 'frequencies'} restored in {files}"


def _verdict(row: rfix.BatchFile) -> tuple[str, str]:
    """One plain sentence, and whether it is good, mixed or bad news."""
    qsos, mended, left = counted(row.qsos or 0, "QSO"), row.fixed or 0, row.left or 0
    if not left and not mended:
        return f"All {qsos} were right already.", "good"
    done = f"{mended} of {qsos} got their frequency back"
    done += f" and {row.already_right} had it already" if row.already_right else ""
    if not left:
        return f"{done}; none was left.", "good"
    if not row.partners:
        return f"No log here has these QSOs, so {left} of {qsos} stay without a frequency.", "bad"
    rest = f"{left} {'was' if left == 1 else 'were'} left alone"
    return f"{done}; {rest}.", "mixed" if mended or row.already_right else "bad"


def _messages(problems: Sequence[Problem], file: str) -> list[_View]:
    shown = sorted(
        (p for p in problems if p.kind not in DETAILS), key=lambda p: (p.file != file, p.line)
    )
    listed = [
        {
            "place": printable(
                " ".join([*[p.file] * (p.file != file), *[f"line {p.line}"] * bool(p.line)])
            ),
            "text": _plain(p.message),
            "isNote": p.level == "note",
        }
        for p in shown[:_MOST_MESSAGES]
    ]
    more = {"place": "", "text": f"and {len(shown) - _MOST_MESSAGES:,} more", "isNote": True}
    return listed + [more] * (len(shown) > _MOST_MESSAGES)


def _contest(row: rfix.BatchFile, problems: Sequence[Problem]) -> _View:
    verdict, tone = _verdict(row)
    unit = KHZ if row.what.startswith("Cabrillo") else MHZ
    used = {each.band for each in row.outcomes}
    return {
        "title": printable(
            " ".join(filter(None, (row.contest, row.date[:4]))) if row.contest else row.date
        ),
        "about": [printable(part) for part in (row.file, row.station, row.date) if part],
        "logs": [printable(name) for name in row.partners],
        "verdict": verdict,
        "tone": tone,
        "messages": _messages([p for p in problems if p.kind != NEAR], row.file),
        "nearMatches": _messages([p for p in problems if p.kind == NEAR], row.file),
        "downloads": [{"path": row.output, "label": "Repaired copy"}] if row.output else [],
        "bands": [band.name for band in reversed(BANDS) if band.name in used],
        "unit": "kHz" if unit == KHZ else "MHz",
        "qsos": [_qso(each, unit) for each in row.outcomes],
    }


def _qso(each: rfix.QsoOutcome, unit: int) -> list[object]:
    """Line, time, call, band, old and new value, outcome, state, and kHz if it has a real one."""
    state = {FIXED: "fixed", NEAR: "fixed", UNCHANGED: "right", VHF: "right"}.get(
        each.outcome, "left"
    )
    has_value = each.outcome in (FIXED, NEAR, UNCHANGED, DIFFERS)
    khz = parse_frequency(each.new_frequency, unit)[0] / KHZ if has_value else 0
    values = map(printable, (each.old_frequency, each.new_frequency))
    return [each.line, each.utc, each.call, each.band, *values, LABELS[each.outcome], state, khz]


def _add_lone(
    contest: _View,
    entry: inputs.Found,
    cty: inputs.Found | None,
    power: str | None,
    downloads: dict[str, bytes],
) -> None:
    """A Cabrillo file with no log can still be converted, checked and scored."""

    def opened(each: inputs.Found) -> BytesIO:
        file = BytesIO(each.content if isinstance(each.content, bytes) else b"")
        file.name = each.name
        return file

    def offer(ending: str, label: str, data: bytes) -> None:
        path = str(PurePosixPath(entry.place).with_suffix("")) + ending
        path = entry.place + ending if path in downloads else path
        downloads[path] = data
        contest["downloads"].append({"path": path, "label": label})

    try:
        offer(".adi", "As ADIF", rfix.cabrillo_to_adif(opened(entry), power=power).data)
    except rfix.RfixError:
        return  # the batch has said why
    checked = rfix.check_cabrillo(opened(entry), cty=opened(cty) if cty else None)
    findings = sorted(checked.problems, key=lambda problem: problem.line)
    offer("-check.txt", "Check", "".join(f"{p}\n" for p in (*findings, checked.summary)).encode())
    verdict = (
        "A sponsor's robot should accept it" if checked.passed else "A sponsor's robot would object"
    )
    faults_first = [p for p in findings if p.level != "note"] or [
        p for p in findings if p.kind != "band-only"
    ]
    contest["check"] = {
        "verdict": f"{verdict} ({checked.summary}).",
        "messages": _messages(faults_first, entry.name),
    }
    try:
        scored = rfix.score_cabrillo(opened(entry), cty=opened(cty) if cty else None)
    except rfix.RfixError as error:
        contest["score"] = {
            "verdict": f"No score: {_plain(str(error).removeprefix(f'{entry.name}: '))}.",
            "table": "",
            "messages": [],
        }
    else:
        offer("-score.txt", "Score", table(scored).encode())
        cautions = [p for p in scored.problems if p.level != "note"]
        but = ", but see the details" if cautions or scored.unchecked else ""
        contest["score"] = {
            "verdict": f"It scores {scored.score:,}{but}.",
            "table": table(scored),
            "messages": _messages(cautions, entry.name),
        }


def _other(row: rfix.BatchFile, is_used: bool) -> _View:
    remark = f"used for {', '.join(row.partners)}" if row.partners else _plain(row.remark)
    if DEFINITION.name == row.what:
        remark = "a browser cannot run its patterns, so it is not used; the rfix program can"
    return {
        "file": printable(row.file),
        "what": row.what,
        "remark": "used for scoring" if is_used else printable(remark),
    }


def _zipped(files: Mapping[str, bytes]) -> bytes:
    data = BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for path, content in files.items():
            archive.writestr(path, content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return data.getvalue()
