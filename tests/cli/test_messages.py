"""One message of each kind, on one page. `scripts/test -s` with this file's name prints it."""

import re
import textwrap
from contextlib import suppress
from functools import partial

from helpers import DATA, ROOT, adif, cabrillo, lines, logged, qso, record

import rfix
from rfix.batch import remarks

FIXTURES = ROOT / "fixtures"
WORDS_OF_OURS = re.compile(
    r"\b(?:witness|anchor|template|operation|finding|stock|target|gave way|misfit|leftover)\b"
    r"|\b(?:FREQ|MODE|CONTEST_ID|RST_\w+|[SR]TX_STRING|SRX_STRING|TX_PWR)\b"
)
STARTS_WITH_IT = re.compile(r"^(?:\S+: )?its? ")


def jobs_for(folder):
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    yield partial(rfix.fix_batch, folder)
    for file in files:
        yield partial(rfix.cabrillo_to_adif, file)
        yield partial(rfix.check_cabrillo, file, cty=DATA / "world.dat")
        yield partial(rfix.score_cabrillo, file, cty=DATA / "world.dat")
        yield partial(rfix.export_cabrillo, file, format="CQ-WW-CW", call="N0CALL", sent="4")
        yield from (partial(rfix.import_cabrillo, file, to=to) for to in ("tlf", "xlog"))
        for log in files[:3]:
            yield from (partial(job, log, file) for job in (rfix.fix_cabrillo, rfix.fix_adif))


def rare_jobs():
    """For kinds that no fixture gives."""
    log = lines(logged("K1AAA"), logged("K2BBB", "12:05", ".999"), logged("K3CCC", "12:61"))
    odd = adif(record(BAND="35CM"), record("K2BBB", BAND=""), record("K3CCC", MODE=""))
    yield partial(rfix.fix_batch, {"LOG.DAT": log, "odd.adi": odd + b"<CALL:5", "empty.adi": b""})
    yield partial(rfix.fix_cabrillo, log, cabrillo(qso("K1AAA"), qso("K9ZZZ", freq=1000)))
    yield partial(rfix.fix_cabrillo, log, cabrillo(qso("K1AAA", "1201", freq=14099)))
    yield partial(rfix.cabrillo_to_adif, cabrillo(qso("K1AAA", mode="XX")), phone_mode="TALK")
    own = rfix.fix_batch({"LOG.DAT": log}).files["logbook.adi"]
    yield partial(rfix.fix_batch, {"LOG.DAT": log, "logbook.adi": own})


def all_problems():
    folders = [FIXTURES / "example", *FIXTURES.glob("cases/*/*"), *FIXTURES.glob("trlog/*")]
    folders += [FIXTURES / name for name in ("n1mm", "edi", "wsjtx", "xlog", "adx")]
    for job in (*(job for folder in sorted(folders) for job in jobs_for(folder)), *rare_jobs()):
        with suppress(rfix.RfixError):
            yield from ((job.func, problem) for problem in job().problems)


def test_the_messages_have_plain_words(rfix_cli):
    problems = list(all_problems())
    by_kind = {problem.kind: problem for _, problem in reversed(problems)}
    for kind, problem in sorted(by_kind.items()):
        text = str(problem).replace(f"{FIXTURES}/", "")
        print(textwrap.fill(text, 100, initial_indent=f"{kind:20}", subsequent_indent=" " * 20))

    # What is quoted from a file may have any words, and a fault of ADIF's syntax is in its fields.
    texts = {re.sub('".*?"', "", p.message) for _, p in problems if p.kind != "adif-syntax"}
    assert [
        text for text in texts if WORDS_OF_OURS.search(text) or STARTS_WITH_IT.match(text)
    ] == []
    shown_by_batch = {p.kind for job, p in problems if job is rfix.fix_batch and p.level != "note"}
    assert [kind for kind in shown_by_batch if "of the kind" in remarks.title_of(kind)] == []
