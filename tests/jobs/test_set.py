"""--set, in cbr2adif and adifrfix."""

import pytest
from helpers import adif, cabrillo, convert, lines, logged, qso, read_adif, record

import rfix

PARK = {"my_pota_ref": "US-0001", "MY_GRIDSQUARE": "EN34"}


def test_the_files_own_value_wins_in_cbr2adif():
    file = cabrillo(qso("K1AAA", sent="EN35", got="FN42"), contest="ARRL-VHF-JAN")
    (only,) = convert(file, fields=PARK)
    assert (only["MY_POTA_REF"], only["MY_GRIDSQUARE"]) == ("US-0001", "EN35")


@pytest.mark.parametrize(("overwrite", "grid"), [(False, "EN35"), (True, "EN34")])
def test_adifrfix_replaces_only_when_told(overwrite, grid):
    file = adif(record(MY_GRIDSQUARE="EN35"), record("K2BBB", MY_GRIDSQUARE=""))
    result = rfix.fix_adif(lines(logged("K1AAA")), file, fields=PARK, overwrite=overwrite)
    found = [(each["MY_POTA_REF"], each["MY_GRIDSQUARE"]) for each in read_adif(result.data)]
    assert found == [("US-0001", grid), ("US-0001", "EN34")]


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("MY_GRIDSQUARE=ZZ99", "a locator"),
        ("MY_GRIDSQARE=EN34", "did you mean MY_GRIDSQUARE"),
        ("MY_CQ_ZONE=41", "from 1 to 40"),
        ("MY_POTA_REF=park", "US-0001"),
        ("PROP_MODE=MOON", "EME"),
        ("QSLSDATE=20240230", "a date"),
        ("NOTES=a\nb", "one line"),
        ("CALL=K1AAA", "every record"),
        ("MY_RIG", "FIELD=VALUE"),
    ],
)
@pytest.mark.parametrize("command", ["cbr2adif band-only.cbr", "adifrfix LOG.DAT no-freq.adi"])
def test_a_value_must_be_of_the_fields_type(rfix_cli, naqp, command, setting, message):
    run = rfix_cli(*command.split(), "--set", setting)
    assert (run.exit_code, run.stdout, message in run.stderr) == (2, "", True)
