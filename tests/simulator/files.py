"""A simulated contest as TRLog and POST would write it."""

from dataclasses import replace

from simulator.contest import EDGES, Contest, Qso


def _line(contest: Contest, qso: Qso, has_letters: bool, is_long: bool) -> str:
    edited = qso.log_is_edited and not is_long
    call, band = (qso.call, qso.band) if edited else (qso.logged_call, qso.logged_band)
    figure = qso.serial if contest.has_serials else f".{qso.logged_hz // 1000 % 1000:03}"
    mode, report = ("SSB", "59") if qso.mode == "PH" else ("CW", "599")
    line = f"{band:3}{mode:3} {qso.log_time:%d-%b-%y %H:%M} {figure:>4}"
    line += f"{qso.computer * has_letters:1} {call:15}{report:5}{report:5}{qso.exchange:23}1"
    if is_long:
        line += f" Seconds=00 Frequency={qso.logged_hz} NumberSent={qso.serial} Radio=RadioOne"
    return f"{line}\n"


def write_logs(contest: Contest) -> list[bytes]:
    chance = contest.chance
    logged = [qso for qso in contest.qsos if qso.in_log]
    computers = [logged]
    if "two computers, two logs" in contest.edits:
        computers = [[qso for qso in logged if qso.computer == name] for name in "AB"]
    elif "two computers, one log" in contest.edits:
        order = chance.choice(("time", "log_time", "computer"))
        logged.sort(key=lambda qso: getattr(qso, order))
    has_letters, logs = chance.random() < 0.5, []
    for qsos in computers:
        if "LOG.DAT" in contest.sources:
            kept = (qso for qso in qsos if qso.in_file or not qso.log_is_edited)
            logs.append([_line(contest, qso, has_letters, is_long=False) for qso in kept])
        if "LONGLOG.DAT" in contest.sources:
            every = contest.earlier + qsos
            logs.append([_line(contest, qso, has_letters, is_long=True) for qso in every])
    return ["".join(log).encode() for log in logs]


def write_file(contest: Contest) -> tuple[bytes, list[Qso], bool]:
    """The entry, its QSOs in its own order, and whether it is ADIF."""
    chance, newest_first = contest.chance, "newest first" in contest.edits
    qsos = sorted((qso for qso in contest.qsos if qso.in_file), key=lambda qso: qso.file_time)
    shown = qsos
    if contest.has_serials and chance.random() < 0.3:  # as POST does
        shown = [replace(qso, serial=number) for number, qso in enumerate(qsos, 1)]
    if newest_first:
        qsos, shown = qsos[::-1], shown[::-1]
    if is_adif := newest_first or chance.random() < 0.3:
        has_exchange = chance.random() < 0.5
        lines = ["Simulated\n<EOH>", *(_record(contest, qso, has_exchange) for qso in shown)]
    else:
        name = "CQ-WPX-CW" if contest.has_serials else "IARU-HF"
        lines = [f"START-OF-LOG: 3.0\nCONTEST: {name}"] + [
            f"QSO: {EDGES[qso.band]:5} {qso.mode} {qso.file_time:%Y-%m-%d %H%M} N0CALL 599 "
            f"{qso.serial if contest.has_serials else 7} {qso.call} 599 {qso.exchange}"
            for qso in shown
        ]
    return "".join(f"{line}\n" for line in lines).encode(), qsos, is_adif


def _record(contest: Contest, qso: Qso, has_exchange: bool) -> str:
    fields = {"CALL": qso.call, "BAND": f"{qso.band}M", "MODE": qso.mode.replace("PH", "SSB")}
    fields |= {"QSO_DATE": f"{qso.file_time:%Y%m%d}", "TIME_ON": f"{qso.file_time:%H%M}"}
    if has_exchange:
        fields |= {"SRX_STRING": qso.exchange, "STX": str(qso.serial) * contest.has_serials}
    return "".join(f"<{name}:{len(v)}>{v}" for name, v in fields.items() if v) + "<EOR>"
