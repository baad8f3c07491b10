"""What the files cannot decide, the user can."""

import csv
import io
from pathlib import Path

import pytest
from archives.audit import records_in
from helpers import adif, cabrillo, content, lines, logged, merged, qso, record, rows_of, said

import rfix

CALLS = [f"K{n}AB{chr(65 + n)}" for n in range(8)]
MHZ = [f"14.{11 + n:03}" for n in range(8)]
LATER = record("W9ZZZ", QSO_DATE="20050101", FREQ="14.033", STATION_CALLSIGN="N0CALL")


def contest(calls=CALLS, **fields):
    return [record(call, TIME_ON=f"12{3 * n:02}", **fields) for n, call in enumerate(calls)]


def logbook(*records):
    return adif(*(records or contest()), LATER)


def log(base=11, hour=12, calls=CALLS):
    rows = enumerate(calls)
    return lines(*(logged(call, f"{hour:02}:{3 * n:02}", f".{base + n:03}") for n, call in rows))


def entry(khz=14000, station="N0CALL", header=""):
    rows = (qso(call, f"12{3 * n:02}", khz) for n, call in enumerate(CALLS))
    return cabrillo(*filter(None, [header]), *rows).replace(b"N0CALL", station.encode())


def only(kind, result):
    (question,) = [each for each in result.questions if each.kind == kind]
    return question


def answered(files, kind, choice, **options):
    question = only(kind, merged(files, **options))
    return merged(files, answers={question.id: choice}, **options)


def column(result, file, name="FREQ"):
    records = records_in(result.files.get(file, b""))
    return [each.get(name) for each in records if each["CALL"] != "W9ZZZ"]


TYPED = logbook(record(CALLS[0], FREQ="14.055"), *contest()[1:])
FREQUENCY_DOUBTS = {
    "conflict": ({"mine": logbook(), "a": log(), "b": log(41)}, None, "a", "14.011"),
    "other value": ({"mine": TYPED, "a": log()}, "14.055", "a", "14.011"),
    "stock": ({"mine": logbook(), "a": entry(14025)}, None, "a", "14.025"),
    "other call": (
        {"mine": logbook(), "a": log(calls=["K0ABX", *CALLS[1:]])},
        "14.011",
        "keep",
        None,
    ),
}


@pytest.mark.parametrize("cause", FREQUENCY_DOUBTS)
def test_a_frequency_question(cause):
    files, by_default, choice, by_choice = FREQUENCY_DOUBTS[cause]
    waiting, decided = merged(files), answered(files, "frequency", choice)
    for result, wanted in ((waiting, by_default), (decided, by_choice)):
        mended = records_in(result.files.get("mine", files["mine"]))
        assert mended[0].get("FREQ") == column(result, "logbook.adi")[0] == wanted
    assert {"keep", "a"} <= set(only("frequency", waiting).choices)
    assert only("frequency", decided).answer == choice
    assert [p for p in decided.problems if p.file == "mine" and p.level != "note"] == []


@pytest.mark.parametrize("cause", FREQUENCY_DOUBTS)
def test_answering_with_the_default_changes_no_result(cause):
    files = FREQUENCY_DOUBTS[cause][0]
    waiting = merged(files)
    decided = merged(files, answers={q.id: q.default for q in waiting.questions})
    assert all(decided.files.get(n) == waiting.files.get(n) for n in ("mine", "logbook.adi"))


def test_the_answer_serves_the_entry_too():
    files = {"mine": logbook(), "entry": entry(), "a": log(), "b": log(41)}
    assert b"QSO: 14041" in answered(files, "frequency", "b").files["entry"]


def test_an_answer_outranks_an_option():
    kept = answered({"mine": TYPED, "a": log()}, "frequency", "keep", overwrite=True)
    assert column(kept, "mine")[0] == column(kept, "logbook.adi")[0] == "14.055"
    files = {"mine": logbook(), "a": log(hour=7)}
    assert column(merged(files, time_offset="auto"), "mine") == MHZ
    assert "mine" not in answered(files, "clock", "no", time_offset="auto").files


def test_a_clock_question_holds_for_its_own_contest_only():
    next_year = [each.replace("20031129", "20041127") for each in contest(CALLS[::-1])]
    other_log = log(hour=9, calls=CALLS[::-1]).replace(b"29-Nov-03", b"27-Nov-04")
    files = {
        "mine": logbook(*contest(), *next_year),
        "a": log(hour=7, calls=[*CALLS, "W1NEW"]),
        "b": other_log,
    }
    waiting = merged(files)
    first, second, _ = waiting.questions
    assert (first.date, first.qsos, second.date, second.qsos) == ("2003-11-29", 9, "2004-11-27", 8)
    assert column(waiting, "missing.adi", "TIME_ON") == ["0724"]
    result = merged(files, answers={first.id: "yes"})
    assert column(result, "mine") == MHZ + [None] * 8
    assert column(result, "missing.adi", "TIME_ON") == ["1224"]


def test_a_station_question_is_asked_once_for_each_call():
    files = {"mine": adif(record(QSO_DATE="20010101"), LATER), "a": entry(station="KN0CAL")}
    files["b"] = lines(qso("W1NEW", date="2002-11-23")).replace(b"N0CALL", b"KN0CAL")
    question = only("station", merged(files))
    assert (question.station, question.qsos, question.date) == ("KN0CAL", 9, "2002-11-23")
    result = answered(files, "station", "YES")
    assert column(result, "missing.adi", "STATION_CALLSIGN") == ["KN0CAL"] * 9


@pytest.mark.parametrize(("station", "default"), [("W0CLB", "no"), ("N0CALL", "yes")])
def test_a_teams_qsos_are_the_users_only_under_the_main_call(station, default):
    everyday = record("W9ZZZ", QSO_DATE="20010101", STATION_CALLSIGN="N0CALL")
    files = {
        "mine": logbook(everyday, *contest(STATION_CALLSIGN=station)[:2]),
        "a": entry(station=station, header="OPERATORS: K0OPA K0OPB"),
    }
    question = only("add", merged(files))
    assert (question.default, question.qsos, question.contest) == (default, 6, "CQ-WW-CW")
    assert len(column(answered(files, "add", "yes"), "missing.adi")) == 6
    assert len(column(answered(files, "add", "no"), "missing.adi")) == 0


@pytest.mark.parametrize(
    "as_in_logbook",
    [
        record("N7MC", TIME_ON="1221"),
        record(CALLS[7], TIME_ON="1221", QSO_DATE="20041129"),
    ],
)
def test_what_the_logbook_may_have_is_added_only_on_request(as_in_logbook):
    files = {"mine": logbook(*contest()[:7], as_in_logbook), "a": entry()}
    assert column(merged(files), "missing.adi") == []
    assert column(answered(files, "add", "yes"), "missing.adi", "CALL") == CALLS[7:]


@pytest.mark.parametrize("time", ["0000", None])
def test_a_record_with_no_time_is_a_clock_question(time):
    files = {"mine": logbook(*contest()[:7], record(CALLS[7], TIME_ON=time)), "a": log()}
    waiting, decided = merged(files), answered(files, "clock", "yes")
    assert (column(waiting, "mine"), column(waiting, "missing.adi")) == ([*MHZ[:7], None], [])
    assert (column(decided, "mine"), column(decided, "missing.adi")) == (MHZ, [])
    assert column(decided, "mine", "TIME_ON")[7] == time


def test_a_logged_qso_that_may_be_known_can_be_added():
    files = {"mine": logbook(), "a": log().replace(b"K3ABD", b"K3AXX")}
    assert "K3AXX" not in column(merged(files), "logbook.adi", "CALL")
    result = answered(files, "add", "yes")
    assert column(result, "missing.adi", "CALL") == ["K3AXX"]
    assert "K3AXX" in column(result, "logbook.adi", "CALL")


def test_a_weekly_net_is_no_wrong_date():
    weeks = [contest(QSO_DATE=f"200311{day:02}") for day in (1, 8, 15)]
    files = {"mine": logbook(*weeks[0], *weeks[1]), "a": adif(*weeks[2])}
    assert len(column(merged(files), "missing.adi")) == 8


def test_an_export_with_a_wrong_date_does_not_double_its_entry():
    files = {
        "mine": logbook(record(QSO_DATE="20010101")),
        "a": entry(),
        "b": adif(*contest(QSO_DATE="20030704")),
    }
    assert column(merged(files), "missing.adi", "QSO_DATE") == ["20031129"] * 8


def test_the_logbook_question():
    files = {"big": logbook(), "small": logbook(*contest()[:2])}
    question = merged(files).questions[0]
    assert (question.kind, question.choices, question.default) == (
        "logbook",
        ("big", "small"),
        "big",
    )
    assert len(column(answered(files, "logbook", "small"), "missing.adi")) == 6
    assert merged(files, logbook="big").questions == ()


def test_an_answer_that_is_no_choice_is_an_error():
    with pytest.raises(rfix.OptionError, match='"perhaps" to the question frequency-'):
        answered(FREQUENCY_DOUBTS["conflict"][0], "frequency", "perhaps")


def test_an_answer_that_names_a_file_which_is_gone_waits_again():
    result = answered(FREQUENCY_DOUBTS["conflict"][0], "frequency", "gone.dat")
    assert "mine" not in result.files
    assert 'names "gone.dat"' in said(result) and b",gone.dat," in result.files["questions.csv"]


def test_ids_never_change():
    """They are in users' files. This one starts with a digest of its cause and first QSO."""
    from hashlib import sha256

    digest = sha256(b"add: absent\nN0CALL\n2003-11-29 12:06 K2ABC 20m").digest()
    letters = "".join(chr(ord("a") + byte % 26) for byte in digest[:8])
    result = merged({"mine": logbook(*contest()[:2]), "a": entry()})
    assert only("add", result).id.startswith(f"add-{letters}")


@pytest.fixture
def folder(rfix_cli):
    """A scratch folder in which the logbook, and two logs that conflict, were run once."""
    Path("old").mkdir()
    Path("mine.adi").write_bytes(logbook())
    for name, data in (("Köln", log()), ("=b", log(41))):
        Path("old", name).write_bytes(data)

    def run(*more):
        return rfix_cli("batch", "old", "mine.adi", "-o", "out", *more)

    run()
    return run


def save(rows, separator=",", encoding="utf-8", change=str):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    writer.writerows([list(rows[0]), *(row.values() for row in rows)])
    Path("out/questions.csv").write_bytes(change(text.getvalue()).encode(encoding))


def answer(choice, **more):
    save([row | {"answer": choice} | more for row in rows_of("out/questions.csv")])


def first_frequency():
    return records_in(Path("out/mine.adi").read_bytes())[0].get("FREQ")


@pytest.mark.parametrize(
    ("separator", "encoding", "change"),
    [
        (",", "utf-8-sig", str),
        (";", "cp1252", str),
        ("\t", "utf-16", str.upper),
        (";", "utf-8", lambda text: f"sep=;\r\n{text};;;\r\n"),
    ],
)
def test_the_file_is_read_as_spreadsheets_save_it(folder, separator, encoding, change):
    (row,) = rows_of("out/questions.csv")
    save([dict(reversed((row | {"answer": " köln "}).items()))], separator, encoding, change)
    assert (folder().exit_code, first_frequency()) == (0, "14.011")
    assert [(r["id"], r["answer"]) for r in rows_of("out/questions.csv")] == [(row["id"], "Köln")]


def test_text_stays_text_in_a_spreadsheet(folder):
    answer("=b")
    for _ in range(2):
        assert (folder().exit_code, first_frequency()) == (0, "14.041")
    for name in ("questions", "changes", "messages"):
        cells = [cell for row in rows_of(f"out/{name}.csv") for cell in row.values()]
        assert [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))] == []


def test_answers_and_notes_are_never_lost(folder):
    answer("Köln", Note="as on my card")
    Path("old/=b").rename("b")
    folder()
    (row,) = rows_of("out/questions.csv")
    assert (row["answer"], row["Note"], row["kind"]) == ("Köln", "as on my card", "frequency")
    Path("b").rename("old/c")
    folder()
    assert (first_frequency(), rows_of("out/questions.csv")[0]["Note"]) == (
        "14.011",
        "as on my card",
    )


def test_a_renamed_file_makes_its_question_wait_again(folder):
    answer("Köln")
    Path("old/Köln").rename("old/a")
    for _ in range(2):
        run = folder()
        assert (run.exit_code, content("out/mine.adi")) == (0, b"")
        assert 'names "Köln"' in run.stderr and "1 question waits" in run.stderr


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda: answer("Kõln.dat"), 'questions.csv:2: the answer "Kõln.dat"'),
        (lambda: answer("keep", id=""), "has no id"),
        (lambda: Path("out/questions.csv").write_bytes(b"PK\3\4\0\0\xff"), "save it as CSV"),
    ],
)
def test_answers_that_cannot_be_used_stop_the_run(folder, spoil, message):
    spoil()
    before = Path("out/questions.csv").read_bytes()
    run = folder("--power", 5)
    assert (run.exit_code, Path("out/questions.csv").read_bytes()) == (1, before)
    assert message in run.stderr and b"TX_PWR" not in content("out/mine.adi")


def test_the_lists(folder):
    answer("Köln")
    folder()
    changes = rows_of("out/changes.csv")
    assert list(changes[0])[-3:] == ["source_line", "other_changes", "file"]
    assert [(row["file"], row["outcome"], row["new_frequency"]) for row in changes] == [
        ("mine.adi", "fixed", mhz) for mhz in MHZ
    ]
    problems = rfix.fix_batch(["old", "mine.adi"], output="out").problems
    assert rows_of("out/messages.csv") == [
        {name: str(getattr(p, name)) for name in ("file", "line", "kind", "message", "level")}
        for p in problems
    ]


def test_asking_needs_a_terminal(folder):
    assert (folder("--ask").exit_code, folder("--ask", "--dry-run").exit_code) == (2, 2)
