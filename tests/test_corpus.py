"""Other people's real files, in the folder named by RFIX_CORPUS."""

import re
from decimal import Decimal

import pytest
from helpers import convert, frequencies, qso_lines, read_adif

import rfix
from rfix.files.load import load
from rfix.formats.adif.read import records
from rfix.formats.cabrillo.file import collected, patch
from rfix.formats.cabrillo.read import read
from rfix.repair.adif import with_values
from rfix.scoring import countries

EDGES = (28000, 21000, 14000, 7000, 3500, 1800)


def every(corpus, pattern):
    paths = sorted(corpus.glob(pattern))
    assert paths
    return paths


def qso_words(path):
    """The words of each QSO line, by line number."""
    text = path.read_bytes().replace(b"\xc2\xa0", b" ").decode("latin-1").upper()
    numbered = enumerate(text.split("\n"), 1)
    return {number: line.split() for number, line in numbered if re.match("(X-)?QSO:", line)}


def test_tlf_pairs_are_restored(corpus):
    def wipe(match):
        return match[1] + str(next(edge for edge in EDGES if edge <= int(match[2]))).encode()

    left = []
    for folder in every(corpus, "pairs/tlf_*"):
        original = (folder / "log.cbr").read_bytes()
        result = rfix.fix_cabrillo(
            folder / "tlf.log", re.sub(rb"(?m)^(QSO: +)(\d+)", wipe, original)
        )
        for row, true in zip(result.outcomes(), frequencies(original), strict=True):
            if row.outcome in ("fixed", "unchanged"):
                assert abs(int(row.new_frequency) - int(true)) <= 1, (folder.name, row)
            else:
                assert row.new_frequency == row.old_frequency
                left.append((row.call, row.outcome))
    assert left == [("DA0HQ", "not-in-log")]  # the one QSO that its tlf.log lacks


def test_cabrillo_comes_back_byte_for_byte(corpus):
    for path in every(corpus, "**/*.cbr"):
        text = load(path)
        entry = read(text)
        file = collected(entry, entry.qso_lines())
        same = [qso.written.FREQ for qso in file.good()]
        assert len(same) == len(qso_words(path)), path.name
        assert patch(file, same) == path.read_bytes(), path.name


def test_adif_comes_back_byte_for_byte(corpus):
    for path in every(corpus, "**/*.adi"):
        text = load(path)
        found = [record for record in records(text, 0) if record.fields]
        assert len(found) == path.read_bytes().lower().count(b"<eor>"), path.name
        edits = ((r.start, r.end, with_values(text, r.start, r.end, {})) for r in found)
        assert text.spliced(edits) == path.read_bytes(), path.name


def test_adif_frequencies_are_restored_from_the_file_itself(corpus):
    for path in every(corpus, "adif/*.adi"):
        wiped = re.sub(rb"(?i)<(FREQ):", rb"<APP_OLD_\1:", path.read_bytes())
        after = load(rfix.fix_adif(path, wiped).data)
        for each in records(after, 0):
            if "FREQ" in each.fields:
                difference = Decimal(each.fields["FREQ"]) - Decimal(each.fields["APP_OLD_FREQ"])
                assert abs(difference) < Decimal("0.000001"), (path.name, each.start)


def test_every_log_is_read_whole(corpus):
    for path in every(corpus, "logs/*"):
        count = len(re.findall(rb"(?m)^.{7}\d\d-\w{3}-\d\d ", path.read_bytes()))
        result = rfix.export_cabrillo(path, format="UNIVERSAL", call="N0CALL", sent="#")
        assert len(qso_lines(result.data)) == count, path.name


def call_index(rows):
    """The worked call's place, by brute force: most distinct words with letters round a digit."""
    indexes = range(6, max(map(len, rows)))
    shape = re.compile(r"(?![A-R]{2}\d\d[A-X]{2}$).*[A-Z]\d+[A-Z].*")
    return max(indexes, key=lambda i: len({w[i] for w in rows if w[i:] and shape.fullmatch(w[i])}))


def test_every_qso_line_gives_a_record_or_is_named(corpus):
    lost = []
    for path in every(corpus, "**/*.cbr"):
        rows = qso_words(path)
        named = [p.line for p in rfix.cabrillo_to_adif(path).problems if p.level == "error"]
        index = call_index(list(rows.values()))
        wanted = [words[index] for number, words in rows.items() if number not in named]
        assert [each["CALL"] for each in convert(path)] == wanted, path.name
        lost += [rows[number][1] for number in named]
    assert lost == ["1400"]  # typed for 14000, which is not ours to guess


# Fields in which the other logger's ADIF is at fault, or says more than its Cabrillo can.
FAULTS = {
    "n1mm_arrldx_ki2d": {"RX_PWR"},  # KW and K, which are not numbers
    "n1mm_rro_yo2arm": set(),
    "tr4w_fqp": {"CALL"},  # KG1S/MON is KG1S there
    "tr4w_wpx_cw": {"SRX_STRING"},  # another QSO's serial, in two of six records
}


@pytest.mark.parametrize("name", FAULTS)
def test_we_agree_with_the_loggers_own_adif(corpus, name):
    folder, differing = corpus / "pairs" / name, set()
    theirs = read_adif((folder / "log.adi").read_bytes())
    for ours, other in zip(convert(folder / "log.cbr"), theirs, strict=True):
        other["TIME_ON"] = other["TIME_ON"][:4]
        if "FREQ" in ours:
            assert abs(Decimal(ours.pop("FREQ")) - Decimal(other["FREQ"])) < Decimal("0.001")
        for field in ours.keys() & other.keys():
            # TR4W starts the exchange strings with the report.
            value = re.sub(r"^599? ", "", other[field]).upper()
            if ours[field].upper().lstrip("0") != value.lstrip("0"):
                differing.add(field)
    assert differing == FAULTS[name]


def test_sa10_entries_are_read_checked_and_scored(corpus):
    definition, cty = corpus / "dxlog/SA10MC.txt", corpus / "CTY.DAT"
    table, faulty = countries.read(load(cty)), []

    def points(own, call):
        """The contest's rule, as its definition's comments word it."""
        here, there = table.find(own, wae=True), table.find(call, wae=True)
        if call.endswith(("/MM", "/AM")):
            return 2
        if here.prefix == there.prefix:
            return 0
        return 4 if (here.continent == "SA") != (there.continent == "SA") else 2

    for path in every(corpus, "cabrillo/sa10_*"):
        rows = qso_words(path)
        result = rfix.check_cabrillo(path, definition=definition, cty=cty)
        once_a_mode = {(words[5], words[8], words[2]) for words in rows.values()}
        assert result.points == sum(points(own, call) for own, call, _ in once_a_mode), path.name
        faults = {p.line for p in result.problems if p.level != "note" and p.kind == "received"}
        faulty += [rows[line][9] for line in faults]
        zones = [int(each["CQZ"]) for each in convert(path, definition=definition) if "CQZ" in each]
        assert zones == [int(words[10]) for line, words in rows.items() if line not in faults]
    assert faulty == ["2"]  # one received report is a single digit


@pytest.mark.parametrize(
    ("call", "country"),
    [
        ("LU1AAA", ("LU", "SA")),
        ("KH6AAA", ("KH6", "OC")),
        ("IT9AAA", ("I", "EU")),
        ("KG4AB", ("KG4", "NA")),
        ("KG4ABC", ("K", "NA")),
        ("UA3AAA/9", ("UA9", "AS")),
        ("EA8/DL1AAA/P", ("EA8", "AF")),
    ],
)
def test_the_real_country_file(corpus, call, country):
    assert countries.read(load(corpus / "CTY.DAT")).find(call)[:2] == country
