"""Builders of small input files, and readers of our output that share no code with rfix."""

import csv
import os
import re
import struct
import subprocess
import sys
from pathlib import Path

import adif_io
import adif_spec

import rfix

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests/data"
TRLOG = ROOT / "fixtures" / "trlog"
TLF = ROOT / "fixtures" / "tlf"
# What every batch writes besides logs.
LISTS = {"report.csv", "changes.csv", "messages.csv", "questions.csv"}


def logged(call, time="12:00", figure=".025", band="20", mode="CW", rest="599  599  14", **long):
    """A TRLog line; with hz=, a LONGLOG.DAT line."""
    date = long.get("date", "29-Nov-03")
    line = f"{band:>3}{mode:<3} {date} {time} {figure:>4}".ljust(29) + f"{call:<15}{rest:<33}1"
    if "hz" in long:
        line += f" Seconds=00 Frequency={long['hz']} NumberSent={long.get('sent', 1)} Radio=One"
    return line


def tlf_line(call, khz="14025.9", exchange="14", number="0001", band="20", points="3"):
    start = f"{band:>3}CW  29-Nov-03 12:00 {number:>4}  {call:<15}599  579  "
    return f"{start}{exchange:<22}{points:>2}  {khz:>7}"


def tr4w_log(version, *qsos, size=0):
    """A .TRW file. Each QSO is a dict that may set call, hz, and single bytes by offset."""
    size = size or {"v1.5": 256, "v1.6": 300, "v1.7": 376}[version]
    records = [(version.encode().ljust(8, b"\0") + b"TR4W LOG FILE").ljust(size, b"\0")]
    for each in qsos:
        data = bytearray(size)
        data[:8] = 3, 11, 29, 12, 0, 30, 3, 0
        struct.pack_into("<i", data, 16, each.get("hz", 14025120))
        struct.pack_into("14p", data, 44, each.get("call", "K1AAA").encode())
        struct.pack_into("<iihh", data, 156 if version == "v1.5" else 200, -1, 1, 599, 579)
        for offset, value in each.get("bytes", {}).items():
            data[offset] = value
        records.append(bytes(data))
    return b"".join(records)


def lines(*rows):
    return "".join(f"{row}\n" for row in rows).encode()


def qso(call, time="1200", freq=14000, mode="CW", sent="599 4", got="599 14", date="2003-11-29"):
    return f"QSO: {freq:>5} {mode} {date} {time} N0CALL        {sent:<10} {call:<13} {got}"


def cabrillo(*rows, contest="CQ-WW-CW"):
    head = ["START-OF-LOG: 3.0", "CALLSIGN: N0CALL", f"CONTEST: {contest}"]
    return lines(*head, *rows, "END-OF-LOG:")


def record(call="K1AAA", **fields):
    base = {"CALL": call, "QSO_DATE": "20031129", "TIME_ON": "1200", "BAND": "20m", "MODE": "CW"}
    values = (base | fields).items()
    return "".join(f"<{k}:{len(v)}>{v}" for k, v in values if v is not None) + "<EOR>"


def adif(*records):
    return lines("Test", "<EOH>", *records)


def qso_lines(data):
    return [
        line for line in data.decode("latin-1").splitlines() if re.match("(X-)?Q(SO|TC):", line)
    ]


def frequencies(data):
    return [line.split()[1] for line in qso_lines(data) if "QTC:" not in line]


def read_adif(data):
    if not data:
        return []
    return [dict(each) for each in adif_io.read_from_string(data.decode("latin-1"))[0]]


def convert(data, **options):
    """cbr2adif's records, each held to the ADIF specification."""
    result = rfix.cabrillo_to_adif(data, **options)
    assert result.data.isascii()
    records = read_adif(result.data)
    for each in records:
        adif_spec.validate(each)
    return records


def merged(paths, **options):
    """A batch that also writes logbook.adi, with every QSO of every file."""
    return rfix.fix_batch(paths, merge=True, **options)


def content(path):
    """Nothing for a file that is not there, as a result with nothing to say is not."""
    return Path(path).read_bytes() if Path(path).exists() else b""


def truth(folder):
    with open(folder / "truth.tsv", newline="") as file:
        return [int(row["hz"]) for row in csv.DictReader(file, delimiter="\t")]


def kinds(result):
    return [problem.kind for problem in result.problems]


def said(result):
    return "\n".join(map(str, result.problems))


def rows_of(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def at_a_terminal(arguments, folder, typed):
    """Run rfix with these answers. On Windows a pipe has to pass for the terminal."""
    if os.name == "nt":
        program = "from rfix.cli import main, prompts\n"
        program += "prompts.has_a_person = lambda: True\nmain.command()"
        options = {"input": f"{typed}\n".encode(), "capture_output": True}
        subprocess.run(
            [sys.executable, "-c", program, *arguments],
            cwd=folder,
            timeout=60,
            check=True,
            **options,
        )
        return
    keyboard, terminal = os.openpty()
    os.write(keyboard, typed.encode())
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    subprocess.run(
        [sys.executable, "-m", "rfix", *arguments], cwd=folder, timeout=60, check=True, **streams
    )
    os.close(keyboard)
    os.close(terminal)
