import sys
from collections import Counter

from simulator import SCENARIOS, tally


def row(name: str, default: Counter[str], auto: Counter[str]) -> str:
    size = auto["right"] + auto["missed"]
    within = default["missed"] - default["beyond tolerance"]
    return (
        f"{name:26}{size:8}{default['wrong']:7}{default['undecidable']:7}"
        f"{default['missed'] / size:9.2%}{within / size:9.2%}"
        f"{auto['wrong']:9}{auto['undecidable']:7}{auto['missed'] / size:9.2%}"
    )


def main(contests: int) -> None:
    print(f"{'':34}{'By default':^32}{'With --time-offset auto':>25}")
    print(f"{'Edits':26}{'QSOs':>8}  wrong  undec   missed  in tol.    wrong  undec   missed")
    totals = Counter[str](), Counter[str]()
    for name, edits in SCENARIOS.items():
        seeds = range(contests * (10 if edits is None else 1))
        counts = [
            sum((tally(s, edits, offset) for s in seeds), Counter()) for offset in (0, "auto")
        ]
        print(row(name, *counts), flush=True)
        for total, more in zip(totals, counts, strict=True):
            total.update(more)
    print(row("All", *totals))
    print("\nundec: wrong, where the files cannot show it")
    print("in tol.: missed, among the QSOs whose two times are within --tolerance")


main(int(sys.argv[1]) if sys.argv[1:] else 30)
