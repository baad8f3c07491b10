import pytest
from helpers import DATA, cabrillo, lines, qso, said

import rfix

GOOD = qso("K1AAA", freq=14025)


def findings(result, level):
    return [(problem.line, problem.kind) for problem in result.problems if problem.level == level]


@pytest.mark.parametrize(
    ("freqs", "notes"),
    [((7000, 7012, 14025), 0), ((7000, 7000, 14025, 14026, 14027), 2), ((7000, 14000), 2)],
)
def test_a_lone_band_edge_among_exact_frequencies_is_taken_as_real(freqs, notes):
    rows = (qso(f"K{n}AAA", freq=freq) for n, freq in enumerate(freqs))
    assert said(rfix.check_cabrillo(cabrillo(*rows))).count("cbrfrfix") == notes


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        (qso("K2BBB", "2500", 14025), "unreadable"),
        (qso("K2BBB", freq=14500), "frequency"),
        (qso("K2BBB", freq=10115), "band"),
        (qso("K2BBB", freq=14025, mode="PH"), "mode"),
        (qso("K2BBB", freq=14025, got=""), "received"),
        (qso("K2BBB", freq=14025, got="599"), "received"),
        (qso("K2BBB", freq=14025, got="599 41"), "received"),
        (qso("K2BBB", freq=14025, got="599 05 MA"), "received"),
        (qso("K2BBB", freq=14025, sent="599 MN"), "sent"),
    ],
)
def test_faults(line, kind):
    result = rfix.check_cabrillo(cabrillo(GOOD, line))
    assert findings(result, "error") == [(5, kind)]
    assert not result.passed


def test_missing_headers():
    result = rfix.check_cabrillo(lines("START-OF-LOG: 3.0", "CALLSIGN:", GOOD, "END-OF-LOG:"))
    assert [p.message.split(":")[0] for p in result.problems if p.level == "error"] == [
        "CALLSIGN",
        "CONTEST",
    ]


def test_a_state_is_no_section():
    file = cabrillo(
        qso("K1AAA", freq=14025, sent="1 A 77 MN", got="2 B 66 MA"), contest="ARRL-SS-CW"
    )
    assert '"MA" in the received exchange is no section' in said(rfix.check_cabrillo(file))


def test_notes_do_not_fail(rfix_cli):
    file = cabrillo(GOOD, qso("K1AAA", freq=7025), qso("K1AAA"), "X-" + qso("K1AAA", freq=10115))
    assert findings(rfix.check_cabrillo(file), "note") == [
        (6, "dupe"),
        (7, "band"),
        (0, "no-category"),
    ]
    assert rfix_cli("check", "-", "--strict", stdin=file).exit_code == 0
    assert rfix_cli("check", "-", stdin=cabrillo(qso("K1AAA", freq=1000))).exit_code == 3


def party(call, got="599 1 ERI", freq=7025, sent="599 1 HUR", mode="CW"):
    return qso(call, freq=freq, sent=sent, got=got, mode=mode)


@pytest.fixture
def check():
    def run(*rows, extra="", cty=DATA / "cty.dat"):
        definition = extra.encode() + (DATA / "party.txt").read_bytes()
        return rfix.check_cabrillo(
            cabrillo(*rows, contest="LAKES-CW"), definition=definition, cty=cty
        )

    return run


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (party("K2BBB", "599"), "RCVD is missing, but mandatory"),
        (party("K2BBB", "599 1"), "RECINFO is missing, but mandatory"),
        (party("K2BBB", "599 X1 ERI"), "not numeric"),
        (party("K2BBB", "599 12345 ERI"), "maximum length of 4"),
        (party("K2BBB", "599 1 ER"), "minimum length of 3"),
        (party("K2BBB", "599 1 XYZ"), "not in the multiplier list"),
        (party("K2BBB", "599 1 ONT"), "not in the multiplier list"),
        (
            party("K2BBB", sent="599 2 HURX"),
            'own exchange "HURX" does not match CFG_MULT_RGX_CHECK',
        ),
        (party("K2BBB", freq=14025), "20m is not in this contest"),
        (party("K2BBB", mode="RY"), '"RY" is not in this contest'),
    ],
)
def test_definition_faults(check, line, message):
    result = check(party("K1AAA"), line)
    assert message in said(result)
    assert {line for line, _ in findings(result, "error")} == {5}


def test_what_a_definition_allows(check):
    result = check(
        party("K1AAA", "599 1 HURON"),
        party("K2BBB", "599 1 MICH"),
        party("K3CCC", "599 1 ONT", sent="599 3 DX"),
        party("DL1AAA", "599 7"),
    )
    assert result.passed
    assert "FIELD_RECINFO_FX_CHECK is unchecked: this is a C# expression" in said(result)


@pytest.mark.parametrize(
    ("line", "points"),
    [
        (party("K1AAA/QRP"), 10),
        (party("K1AAA", freq=3525), 2),
        (party("K1AAA"), 1),
        (party("DL1AAA/W1"), 1),
        (party("DL1AAA"), 5),
        (party("K9DL"), 5),
        (party("DL1AAA", mode="PH"), 3),
        (party("VE3AAA"), 3),
        ("X-" + party("VE3AAA"), 0),
    ],
)
def test_points_go_by_the_first_rule_that_holds(check, line, points):
    assert check(line).points == points
    assert check(line, line).points == points


def test_without_countries_no_total_is_guessed(check):
    result = check(party("K1AAA"), cty=None)
    assert (result.points, result.passed) == (None, True)
    assert "--cty" in said(result)
    assert check(party("K1AAA/QRP"), cty=None).points == 10


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("^(A|AA)+(A|AA)+(A|AA)+$(?<!A)", "longer than 2 seconds"),
        ("([", "not valid"),
        ("[A-Z-[Q]]", "not supported"),
    ],
)
def test_a_bad_regular_expression_is_reported(check, pattern, message):
    extra = f"FIELD_RECINFO_RGX_CHECK={pattern}\n"
    result = check(party("K1AAA", "599 1 " + "A" * 60), extra=extra)
    assert message in said(result)
    assert result.points == 1


def test_dot_net_spellings(check):
    extra = "FIELD_RCVD_RGX_CHECK=DEST->RCVD:^(?<d>\\d)\\k<d>\\z\n"
    assert check(party("K1AAA", "599 11 ERI"), extra=extra).passed
    assert not check(party("K1AAA", "599 12 ERI"), extra=extra).passed


def test_the_points_come_last(rfix_cli):
    files = ("--definition", DATA / "party.txt", "--cty", DATA / "cty.dat")
    run = rfix_cli("check", "-", *files, stdin=cabrillo(party("K1AAA"), party("DL1AAA")))
    assert (run.exit_code, run.stdout) == (0, "QSO points: 6\n")
    assert run.output.endswith("QSO points: 6\n")
