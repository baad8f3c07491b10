import json
import shutil

import pytest
from helpers import ROOT, TLF, adif, cabrillo, kinds, lines, qso, record, said

import rfix
from rfix.contests import catalog
from rfix.files.load import load
from rfix.scoring import countries
from rfix.scoring.countries import wpx_prefix

WORLD = ROOT / "tests/data/world.dat"
# The first edition of each contest that has rules.
SCORED = {id(t.scoring): t for t in reversed(catalog.every_template()) if t.scoring}.values()


@pytest.mark.parametrize("template", SCORED, ids=lambda template: template.name)
def test_the_worked_example(template):
    example, rows = template.scoring["example"], []
    for text in example["qsos"]:
        freq, mode, rest = text.removeprefix("QTC: ").split(maxsplit=2)
        tag, call = ("QTC:", "") if text.startswith("QTC:") else ("QSO:", example["call"])
        rows.append(f"{tag} {freq} {mode} 2024-{template.month or 11:02}-02 1200 {call} {rest}")
    head = [f"CONTEST: {template.name}", f"CATEGORY-POWER: {example.get('power', 'HIGH')}"]
    result = rfix.score_cabrillo(lines(*head, *rows), cty=WORLD)
    assert result.score == example["score"]
    assert all(problem.level == "note" for problem in result.problems)


@pytest.mark.parametrize(
    ("call", "wanted"),
    [
        *{
            "DL/K1ABC": "DL",
            "KH6ND/W7": "K",
            "R5AF/0": "UA9",
            "NP2R/4": "K",
            "M/K1ABC": "G",
        }.items(),
        *{"KG4AB": "KG4", "KG4W": "K", "KG4USN": "K", "K1ABC/KG4": "KG4", "K1ABC/MM": ""}.items(),
        *{"K9DL/P": "DL", "K9DL": "K", "K1ABC/QRP": "K", "Q1AAA": "", "K1ABC/QQ": "K"}.items(),
    ],
)
def test_where_a_call_is(call, wanted):
    assert countries.read(load(WORLD)).find(call).prefix == wanted


def test_the_two_lists_and_the_two_formats():
    as_csv = lines(
        "I,Italy,248,EU,15,28,43,-13,-1,I =IT9XYZ;",
        "*IT9,Sicily,248,EU,15,28,37,-14,-1,IT9(15) =IT9XYZ;",
    )
    for table_of in map(countries.read, map(load, (WORLD, as_csv))):
        for call in ("IT9AAA", "IT9XYZ"):
            assert (table_of.find(call).prefix, table_of.find(call, wae=True).prefix) == (
                "I",
                "IT9",
            )
    assert (
        countries.read(load(b"K,USA,291,NA,5,8,38,92,5," + b"=K1AAA " * 20000 + b"W;")).find("W1A")[
            0
        ]
        == "K"
    )
    assert countries.read(load(WORLD)).find("UA1ZZ") == ("UA", "AS", "29")


def test_prefixes():
    calls = "WD8ABC 2E0ABC 3DA0XX LY1000A N8BJQ/KH9 SV2/Z35M/P F/G3ABC NP2R/4 K1ABC/MM VP2V/AA7V"
    wanted = "WD8 2E0 3DA0 LY1000 KH9 SV2 F0 NP4 K1 VP2"
    assert list(map(wpx_prefix, calls.split())) == wanted.split()


ENTRY = cabrillo(
    "CLAIMED-SCORE: 100",
    qso("DL1AAA", freq=14025),
    qso("DL1AAA", freq=14026),
    "X-" + qso("JA1AAA", freq=14027),
    qso("G3AAA", freq=10115),
    qso("I1AAA", freq=7025, mode="PH"),
    qso("Q1AAA", freq=7026, got="599 15"),
)


def test_the_command(rfix_cli):
    run = rfix_cli("score", "-", "--cty", WORLD, "-v", stdin=ENTRY)
    printed = [" ".join(line.split()) for line in run.stdout.splitlines()]
    assert printed[2:5] == [
        "Band QSOs Dupes Points Zones Countries",
        "40m 1 0 0 1 0",
        "20m 1 1 3 1 1",
    ]
    assert printed[-2:] == ["Claimed: 100 (rfix counts 91 less, -91.00 %)", "Score: 9"]
    for why in ("dupe of line 5", "X-QSO", "30m is not", "mode PH is not", "lacks Q1AAA"):
        assert why in run.stderr
    assert "dupe of" not in rfix_cli("score", "-", "--cty", WORLD, stdin=ENTRY).stderr
    whole = json.loads(rfix_cli("score", "-", "--cty", WORLD, "--json", stdin=ENTRY).stdout)
    assert (whole["score"], [each["points"] for each in whole["qsos"]]) == (9, [3, 0, 0, 0, 0, 0])
    assert whole["qsos"][0]["new_multipliers"] == [["Zones", "14"], ["Countries", "DL"]]


def test_the_country_file_beside_the_entry(rfix_cli, tmp_path):
    (tmp_path / "in").write_bytes(ENTRY)
    run = rfix_cli("score", "in")
    assert (run.exit_code, run.stdout, "--cty" in run.stderr) == (1, "", True)
    shutil.copy(WORLD, tmp_path / "CTY.DAT")
    assert "Country file: CTY.DAT" in rfix_cli("score", "in").stdout


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (cabrillo(qso("K1AAA"), contest="PACC"), "no scoring rules"),
        (cabrillo(qso("K1AAA", mode="RY"), contest="DARC-WAEDC-RTTY"), "no scoring rules"),
        (cabrillo(qso("K1AAA", sent="PAT MN", got="BOB MA")), "do not fit"),
        (cabrillo(qso("K1AAA")).replace(b"N0CALL", b"Q0CALL"), "entrant's call"),
        (cabrillo(qso("K1AAA", freq=1825, sent="EN34", got="FN42"), contest="STEW-PERRY"), "POWER"),
    ],
)
def test_no_total_is_guessed(entry, message):
    with pytest.raises(rfix.RfixError, match=message):
        rfix.score_cabrillo(entry, cty=WORLD)


def test_rules_that_were_only_read_say_so(rfix_cli):
    entry = cabrillo(qso("G4AAA", sent="599 1", got="599 2 EU-005"), contest="RSGB-IOTA")
    assert "not checked against real claims" in rfix_cli("score", "-", stdin=entry).stdout


def by_definition(extra, *rows):
    definition = (ROOT / "tests/data/party.txt").read_bytes() + lines(*extra.split())
    entry = (
        qso(call, freq=khz, sent="599 1 HUR", got=f"599 1 {place}") for call, khz, place in rows
    )
    return rfix.score_cabrillo(cabrillo(*entry), definition=definition, cty=WORLD)


LISTED = "MULT1_TYPE=CUSTOM MULT1_FIELD=RECINFO MULT1_COUNT=PER_BAND"
ROWS = (
    ("K1AAA", 7025, "HUR"),
    ("K2BBB", 7026, "HURON"),
    ("K1AAA", 3525, "HUR"),
    ("K1AAA", 7027, "ERI"),
)


@pytest.mark.parametrize(
    ("extra", "score"),
    [
        ("", 4),
        (LISTED, 4 * 2),
        (f"{LISTED} DOUBLE_QSO=PER_BAND_MODE_RECINFO", 5 * 3),
        (f"{LISTED} MULT1_EXCEPTION=DEST->CALL:^K2;VALUE:TWO", 4 * 3),
        (f"{LISTED} MULT1_EXCEPTION=DEST->CALL:^K1;NONE", 4 * 1),
        (f"{LISTED} SCORE_TOTAL_FX=$FIELDVALUE.Points+10*$FIELDVALUE.Mult1", 4 + 10 * 2),
        ("MULT2_TYPE=WPX MULT2_COUNT=ALL MULT2_FIELD=FROM_WPX", 4 * 2),
    ],
)
def test_a_definition(extra, score):
    assert by_definition(extra, *ROWS).score == score


@pytest.mark.parametrize(
    "extra",
    ["MULT1_FX=x", "MULT_SUM=ALL", "MULT1_TYPE=GRID", "DOUBLE_QSO=HOURLY", "SCORE_TOTAL_FX=exit()"],
)
def test_a_key_that_is_not_understood_is_named(extra):
    with pytest.raises(rfix.RfixError, match=extra.partition("=")[0]):
        by_definition(extra, *ROWS)


def test_export_claims_and_check_compares():
    log = adif(record("DL1AAA", SRX_STRING="14", RST_SENT="599", RST_RCVD="599"))
    options = {"format": "CQ-WW-CW", "call": "N0CALL", "sent": "4", "cty": WORLD}
    entry = rfix.export_cabrillo(log, score=True, **options).data
    assert b"\nCLAIMED-SCORE: 6\nQSO:" in entry
    assert "claim" not in kinds(rfix.check_cabrillo(entry, cty=WORLD))
    checked = rfix.check_cabrillo(entry.replace(b"SCORE: 6", b"SCORE: 7"), cty=WORLD)
    assert checked.passed and "is 7, and rfix counts 6" in said(checked)


def test_import_fills_tlfs_columns_as_tlf_does():
    ours = rfix.import_cabrillo(TLF / "input/cqww.cbr", to="tlf", cty=WORLD)
    theirs = (TLF / "tlf-1.5git/import-cqww/IMPORT_cqww.log").read_bytes()
    pairs = enumerate(zip(ours.data.splitlines(), theirs.splitlines(), strict=True))
    assert [at for at, (one, other) in pairs if one != other] == [4, 5]  # an X-QSO, and phone


# The score by the rules with the corpus's country file, and why it is not the claim.
DIFFERENCES = {
    "cq-wpx-cw_kb4dx": (14545635, "the logger's country file had KL2A and NP4H in the USA"),
    "cq-wpx-ssb_wr3z": (14917195, "one point; probably another country file"),
    "cq-ww-cw_w3lpl": (23764166, "the country file lacks TO4A, which was on Martinique"),
    "iaru-hf_ki2d": (159664, "two points; the cause is not known"),
    "naqp-rtty_ki2d": (49542, "the claim is 358 x 139, not 359 x 138; the cause is not known"),
}


def test_real_claims(corpus):
    found, wanted = {}, {}
    for path in sorted(corpus.glob("scores/*.cbr")):
        definition = corpus / "dxlog/SA10MC.txt" if path.name.startswith("sa10m") else None
        result = rfix.score_cabrillo(path, cty=corpus / "CTY.DAT", definition=definition)
        found[path.stem] = result.score
        wanted[path.stem] = DIFFERENCES.get(path.stem, [result.claimed])[0]
        assert abs(result.score - result.claimed) < result.claimed / 100, path.name
    assert len(found) == 20
    assert found == wanted


def test_a_damaged_country_is_not_passed_over():
    rows = "K,United States,291,NA,5,8,37,91,5,K W;,\nKH6,Hawaii,110,{},31,61,21,157,10,KH6;,\n"
    assert countries.read(load(rows.format("OC").encode())).find("KH6AA").prefix == "KH6"
    with pytest.raises(rfix.RfixError, match=r"KH6.* is damaged"):
        countries.read(load(rows.format("0C").encode()))
