"""Invented contests whose true frequencies are known, edited as people edit them, and the count
of what rfix gets right in them. Shares no code with rfix."""

import random
from collections import Counter
from datetime import timedelta

import rfix
from simulator.contest import EDITS, Contest
from simulator.files import write_file, write_logs

# Each edit alone, and then several at once.
SCENARIOS = {"no edits": (), **{edit: (edit,) for edit in EDITS}, "any five together": None}


def tally(seed: int, edits: tuple[str, ...] | None, time_offset: object) -> Counter[str]:
    """Counts of right, missed, wrong and undecidable (wrong, but the files do not show it)."""
    chance = random.Random(f"{seed} {edits}")
    contest = Contest(chance, set(chance.sample(EDITS, 5) if edits is None else edits))
    logs, (data, written, is_adif) = write_logs(contest), write_file(contest)
    fix = rfix.fix_adif if is_adif else rfix.fix_cabrillo
    try:
        rows = fix(logs, data, time_offset=time_offset).outcomes()
        found = [row.new_frequency if row.outcome in ("fixed", "near") else "" for row in rows]
    except rfix.RfixError:
        found = [""] * len(written)
    counts = Counter[str]()
    for qso, value in zip(written, found, strict=True):
        khz = int(value.replace(".", "")[: value.index(".") + 3] if "." in value else value or 0)
        is_off = abs(qso.file_time - qso.log_time) > timedelta(minutes=2)
        if khz and khz != qso.hz // 1000:
            counts["undecidable" if contest.is_undecidable(qso) else "wrong"] += 1
        elif qso.is_repairable:
            counts["right" if khz else "missed"] += 1
            counts["beyond tolerance"] += is_off and not khz
    return counts
