"""Files as people save them give the same result as clean ones."""

import codecs
import itertools
import re

import pytest
from helpers import TLF, TRLOG, adif, cabrillo, convert, kinds, lines, logged, qso, record, said

import rfix

CQWW = TRLOG / "cqww-cw"
TITLE = "Journal de José, Malmö\n\n"


def mixed_line_ends(text):
    ends = itertools.cycle(["\r\n", "\r", "\r\n", "\n"])
    return re.sub("\n", lambda _: next(ends), text).encode()


def entab(text, width=8):
    """As an editor does it: the blanks up to each tab stop become a tab."""
    pieces = (re.findall(f".{{1,{width}}}", line) for line in text.split("\n"))
    tabbed = ([re.sub("  +$", "\t", p) if len(p) == width else p for p in line] for line in pieces)
    return "\n".join(map("".join, tabbed)).encode()


SAVED = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: (TITLE + text).replace("\n", "\r\n").encode("utf-16"),
    "utf-16, big end first": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16, no mark": lambda text: text.encode("utf-16-le"),
    "utf-16, half a character more": lambda text: text.encode("utf-16") + b"\x1a",
    "code page 437": lambda text: (TITLE + text).encode("cp437"),
    "code page 1252": lambda text: (TITLE + text).encode("cp1252"),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "mixed line ends": mixed_line_ends,
    "Ctrl-Z": lambda text: text.rstrip("\n").encode() + b"\x1a" * 40,
    "form feeds": lambda text: text.replace("\n", "\n\f").encode(),
    "tabs": entab,
    "tabs of four": lambda text: entab(text, 4),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "no-break spaces, 1252": lambda text: text.replace(" ", "\xa0").encode("cp1252"),
    "lower case": lambda text: text.lower().encode(),
    "blank rows": lambda text: text.replace("\n", "\n \n\n").encode(),
    "no final newline": lambda text: text.rstrip("\n").encode(),
    "four-digit years": lambda text: re.sub(
        r"(-[A-Z][a-z]{2}-)(\d\d )", r"\g<1>20\2", text
    ).encode(),
}
saved = pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)


def text_of(data):
    return data.decode().replace("\r\n", "\n")


LOGS = {
    "LOG.DAT": (CQWW / "LOG.DAT").read_bytes(),
    "LONGLOG.DAT": (CQWW / "LONGLOG.DAT").read_bytes(),
    "TLF": (TLF / "tlf-1.5git/export-cqww/cqww.log").read_bytes(),
    "Xlog": rfix.import_cabrillo(TLF / "input/cqww.cbr", to="xlog").data,
    "ADIF": (TLF / "tlf-1.5git/export-cqww/cqww.adi").read_bytes(),
}


@saved
@pytest.mark.parametrize("name", LOGS)
def test_logs(name, save):
    clean, other = (
        rfix.export_cabrillo(log, format="CQWW", call="N0CALL", sent="4")
        for log in (LOGS[name], save(text_of(LOGS[name])))
    )
    assert (other.data, kinds(other)) == (clean.data, kinds(clean))


@saved
def test_cabrillo_comes_back_as_it_was_saved(save, rfix_cli):
    before = (CQWW / "band-only.cbr").read_bytes()
    after = rfix.fix_cabrillo(CQWW / "LOG.DAT", before).data
    run = rfix_cli("cbrfrfix", CQWW / "LOG.DAT", "-", stdin=save(text_of(before)))
    assert run.stdout_bytes == save(text_of(after)) != save(text_of(before))
    assert convert(save(text_of(before))) == convert(before)


@saved
def test_adif_comes_back_as_it_was_saved(save):
    before = (CQWW / "no-freq.adi").read_bytes()
    after = rfix.fix_adif(CQWW / "LOG.DAT", before).data
    result = rfix.fix_adif(CQWW / "LOG.DAT", save(text_of(before)))
    assert result.data.lower() == save(text_of(after)).lower()


def test_tabs_that_lost_the_columns_keep_frequency_and_reports():
    for log in (LOGS["LOG.DAT"], LOGS["TLF"]):
        file = rfix.cabrillo_to_adif(
            rfix.export_cabrillo(log, format="CQWW", call="N0CALL", sent="4").data
        ).data
        bare = re.sub(rb"<(FREQ|RST_\w+):\d+>\S+ ", b"", file)
        assert (
            rfix.fix_adif(re.sub(rb"  +", b"\t", log), bare).data == rfix.fix_adif(log, bare).data
        )


@pytest.mark.parametrize("codec", ["utf-8", "cp1252", "cp437"])
def test_names_become_ascii_and_a_guessed_code_page_is_named(codec):
    file = (
        cabrillo(qso("XE1AAA", sent="PAT MN", got="José XE"), contest="NAQP-CW")
        .decode()
        .replace("CONTEST:", "NAME: Jürgen Müller, Köln\nCONTEST:")
        .encode(codec)
    )
    assert convert(file)[0]["NAME"] == "JOSE"
    assert ("read as code page" in said(rfix.cabrillo_to_adif(file))) == (codec != "utf-8")


def test_line_numbers_hold_across_blocks_and_line_ends():
    rows = [*[qso("K1AAA")] * 3000, qso("K2BBB", "2500")]
    for end in (b"\n", b"\r\n", b"\r"):
        result = rfix.cabrillo_to_adif(cabrillo(*rows).replace(b"\n", end))
        assert [problem.line for problem in result.problems] == [3004]
        file = adif(record(), record("K2BBB")).replace(b"\n", end)
        assert [p.line for p in rfix.fix_adif(lines(logged("K1AAA")), file).problems] == [4]


def test_a_file_cut_off_within_a_qso_is_reported():
    assert kinds(rfix.cabrillo_to_adif(cabrillo(qso("K1AAA"), qso("K2BBB"))[:-14])) == ["cut-off"]
