"""Each command with its input, its command line, and all that it prints."""
# ruff: noqa: E501

import shlex
from pathlib import Path
from textwrap import dedent

import pytest

import rfix

FILES = {
    "old/LOG.DAT": """\
 20CW  29-Nov-03 12:00 .025  K1AAA          599  599  05                     3
 40CW  29-Nov-03 12:07 .012  DL2BBB         599  599  14                     3
""",
    "old/in.cbr": """\
START-OF-LOG: 3.0
CALLSIGN: N0CALL
CONTEST: CQ-WW-CW
CATEGORY-OPERATOR: SINGLE-OP
QSO: 14000 CW 2003-11-29 1200 N0CALL 599 4 K1AAA 599 05
QSO:  7000 CW 2003-11-29 1207 N0CALL 599 4 DL2BBB 599 14
END-OF-LOG:
""",
    "mine.adi": """\
<CALL:5>K1AAA <QSO_DATE:8>20031129 <TIME_ON:4>1200 <BAND:3>20m <MODE:2>CW <EOR>
<CALL:5>W9ZZZ <QSO_DATE:8>20040601 <TIME_ON:4>0900 <BAND:2>2m <MODE:2>FM <EOR>
""",
    "cty.dat": """\
United States: 5: 8: NA: 38: 92: 5: K: K,N,W;
Germany: 14: 28: EU: 51: -10: -1: DL: DL;
""",
}


@pytest.fixture
def screen(rfix_cli):
    Path("old").mkdir()
    for name, text in FILES.items():
        Path(name).write_bytes(text.encode())

    def run(line, wanted):
        done = rfix_cli(*shlex.split(line))
        shown = (done.stdout + done.stderr).replace("\\", "/").replace(rfix.__version__, "x.y.z")
        assert list(map(str.rstrip, shown.splitlines())) == dedent(wanted).strip("\n").split("\n")

    return run


def test_cbrfrfix(screen):
    screen(
        "cbrfrfix old/LOG.DAT old/in.cbr",
        """
        START-OF-LOG: 3.0
        CALLSIGN: N0CALL
        CONTEST: CQ-WW-CW
        CATEGORY-OPERATOR: SINGLE-OP
        QSO: 14025 CW 2003-11-29 1200 N0CALL 599 4 K1AAA 599 05
        QSO:  7012 CW 2003-11-29 1207 N0CALL 599 4 DL2BBB 599 14
        END-OF-LOG:
        2 QSOs: 2 fixed""",
    )


def test_adifrfix(screen):
    screen(
        "adifrfix old/LOG.DAT mine.adi",
        """
        <CALL:5>K1AAA <QSO_DATE:8>20031129 <TIME_ON:4>1200 <BAND:3>20m <MODE:2>CW <FREQ:6>14.025<RST_SENT:3>599<RST_RCVD:3>599<EOR>
        <CALL:5>W9ZZZ <QSO_DATE:8>20040601 <TIME_ON:4>0900 <BAND:2>2m <MODE:2>FM <EOR>
        mine.adi: no log holds 1 QSO of this file, from 2004-06-01, so nothing was changed there; if you have a log of those days, add it
        mine.adi: note: this file lacks 1 QSO that the log has in the same period (DL2BBB at 2003-11-29 12:07); use -v to list them
        2 QSOs: 1 fixed, 1 not in the log""",
    )


def test_cbr2adif(screen):
    screen(
        "cbr2adif old/in.cbr",
        """
        Converted from Cabrillo by rfix
        <ADIF_VER:5>3.1.7 <PROGRAMID:4>rfix <PROGRAMVERSION:5>x.y.z <EOH>
        <CALL:5>K1AAA <QSO_DATE:8>20031129 <TIME_ON:4>1200 <BAND:3>20m <MODE:2>CW <RST_RCVD:3>599 <SRX_STRING:2>05 <CQZ:1>5 <STATION_CALLSIGN:6>N0CALL <RST_SENT:3>599 <STX_STRING:1>4 <MY_CQ_ZONE:1>4 <CONTEST_ID:8>CQ-WW-CW <EOR>
        <CALL:6>DL2BBB <QSO_DATE:8>20031129 <TIME_ON:4>1207 <BAND:3>40m <MODE:2>CW <RST_RCVD:3>599 <SRX_STRING:2>14 <CQZ:2>14 <STATION_CALLSIGN:6>N0CALL <RST_SENT:3>599 <STX_STRING:1>4 <MY_CQ_ZONE:1>4 <CONTEST_ID:8>CQ-WW-CW <EOR>
        2 QSO lines in, 2 records out""",
    )


def test_batch(screen):
    screen(
        "batch old mine.adi -o new",
        """
        Your logbook is mine.adi: 2 QSOs, 2003-11-29 to 2004-06-01.
              1  got their frequency back
              0  were right already
              1  were left as they are
        1 QSO can be added to your logbook: see new/missing.adi.
        1 other file got a repaired copy.
        What to do next:
          1. See what was changed, and what was left, in new/changes.csv.
          2. Your mended logbook is new/mine.adi. Do not import it: that doubles QSOs or loses data.
          3. If your program can update QSOs from ADIF, back up and import new/changed.adi. If not, first read "Into your logbook program" in the manual: a new logbook loses data.
          4. Import new/missing.adi into your logbook program, once.""",
    )
    lists = {"changes.csv", "messages.csv", "questions.csv", "report.csv"}
    results = {"mine.adi", "changed.adi", "missing.adi", "in.cbr"}
    assert {path.name for path in Path("new").iterdir()} == results | lists


def test_export(screen):
    screen(
        "export old/LOG.DAT --format CQ-WW-CW --call N0CALL --sent 4 --header CATEGORY=CHECKLOG",
        """
        START-OF-LOG: 3.0
        CREATED-BY: rfix x.y.z
        CALLSIGN: N0CALL
        CONTEST: CQ-WW-CW
        CATEGORY: CHECKLOG
        QSO: 14025 CW 2003-11-29 1200 N0CALL        599 4      K1AAA         599 05
        QSO:  7012 CW 2003-11-29 1207 N0CALL        599 4      DL2BBB        599 14
        END-OF-LOG:
        2 QSOs in, 2 QSO lines out""",
    )


def test_import(screen):
    screen(
        "import old/in.cbr --to tlf --cty cty.dat",
        """
         20CW  29-Nov-03 12:00 0001  K1AAA          599  599  05            K    05  0
         40CW  29-Nov-03 12:07 0002  DL2BBB         599  599  14            DL   14  3
        2 QSO lines in, 2 QSOs out""",
    )


def test_check(screen):
    screen(
        "check old/in.cbr",
        """
        old/in.cbr:5: note: K1AAA: 14000 is band-only; cbrfrfix can put in the exact frequency
        old/in.cbr:6: note: DL2BBB: 7000 is band-only; cbrfrfix can put in the exact frequency
        2 QSO lines: 0 faults, 2 notes""",
    )


def test_score(screen):
    screen(
        "score old/in.cbr --cty cty.dat",
        """
        N0CALL CQ-WW-CW

        Band   QSOs  Dupes  Points  Zones  Countries
        40m       1      0       3      1          1
        20m       1      0       0      1          1
        --------------------------------------------
        Total     2      0       3      2          2

        Country file: cty.dat
        Score: 12
        2 QSO lines: 2 counted, 0 dupes, 0 left aside""",
    )
