"""Holding a record to ADIF's own data export of version 3.1.7."""

import json
import re
from datetime import datetime
from decimal import Decimal
from functools import cache
from importlib.util import find_spec
from pathlib import Path

SHAPES = {
    "String": r"[ -~]+",
    "Enumeration": r"[ -~]+",
    "Boolean": r"[YN]",
    "Integer": r"\d+",
    "PositiveInteger": r"\d+",
    "Number": r"\d+(\.\d+)?",
    "POTARefList": r"[A-Z]+-\d{4,5}",
    "Date": r"(19[3-9]|[2-9]\d\d)\d{5}",
    "Time": r"([01]\d|2[0-3])[0-5]\d",
    "GridSquare": r"[A-R]{2}(\d\d([A-X]{2}(\d\d)?)?)?",
    "IOTARefNo": r"(NA|SA|EU|AF|OC|AS|AN)-(?!000)\d{3}",
}


@cache
def spec():
    path = Path(find_spec("adif_mcp").origin).parent / "resources/spec/317/all.json"
    return json.loads(path.read_text("utf-8-sig"))["Adif"]


@cache
def writable(enumeration):
    rows = spec()["Enumerations"][enumeration]["Records"]
    return {key.upper(): row for key, row in rows.items() if not row.get("Import-only")}


def validate(record):
    assert {"CALL", "QSO_DATE", "TIME_ON", "BAND"} <= record.keys()
    datetime.strptime(record["QSO_DATE"], "%Y%m%d")
    for name, value in record.items():
        if not name.startswith("APP_"):
            _validate_field(name, value, record)
    if "FREQ" in record:
        band = writable("Band")[record["BAND"].upper()]
        low, high = (Decimal(band[f"{edge} Freq (MHz)"]) for edge in ("Lower", "Upper"))
        assert low <= Decimal(record["FREQ"]) <= high


def _validate_field(name, value, record):
    field = spec()["Fields"]["Records"][name]
    assert not field.get("Import-only"), name
    assert re.fullmatch(SHAPES[field["Data Type"]], value), (name, value)
    if "Minimum Value" in field:
        assert Decimal(value) >= Decimal(field["Minimum Value"]), (name, value)
    if "Maximum Value" in field:
        assert Decimal(value) <= Decimal(field["Maximum Value"]), (name, value)
    enumeration = field.get("Enumeration", "").partition("[")[0]
    if name.endswith("STATE"):
        value = f"{value}.{record[name.replace('STATE', 'DXCC')]}"
    if name.endswith("CNTY"):  # ADIF's own list has only Alaska; the others are TQSL's
        assert re.fullmatch(rf"{record[name.replace('CNTY', 'STATE')]},\w.*", value), value
    elif enumeration:
        assert value.upper() in writable(enumeration), (name, value)
    if name == "SUBMODE":
        assert writable("Submode")[value]["Mode"] == record["MODE"]
