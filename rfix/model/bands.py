"""The amateur bands, and frequencies as whole Hz."""

import re
from dataclasses import dataclass
from functools import lru_cache

KHZ = 1_000
MHZ = 1_000_000


@dataclass(frozen=True, eq=False, slots=True)
class Band:
    name: str  # as in ADIF
    low: int
    high: int
    designators: tuple[str, ...]  # Cabrillo's names for it; above HF the first one is written
    label: str  # the band column of TRLog and TLF
    nominal: tuple[int, ...]  # values that loggers use for the band itself; Xlog's comes first
    is_hf: bool

    def __contains__(self, hz: int) -> bool:
        return self.low <= hz <= self.high


_TABLE = """
2190m  | .1357     | .1378   |                                |     | .136
630m   | .472      | .479    |                                |     |
560m   | .501      | .504    |                                |     |
160m   | 1.8       | 2       | 1.8                            | 160 |
80m    | 3.5       | 4       | 3.5                            | 80  |
60m    | 5.06      | 5.45    |                                | 60  | 5.2 5 5.25
40m    | 7         | 7.3     | 7                              | 40  |
30m    | 10.1      | 10.15   |                                | 30  | 10
20m    | 14        | 14.35   | 14                             | 20  |
17m    | 18.068    | 18.168  |                                | 17  | 18
15m    | 21        | 21.45   | 21                             | 15  |
12m    | 24.89     | 24.99   |                                | 12  | 24
10m    | 28        | 29.7    | 28                             | 10  |
8m     | 40        | 45      |                                |     |
6m     | 50        | 54      | 50                             | 6   |
5m     | 54.000001 | 69.9    |                                |     |
4m     | 70        | 71      | 70                             |     |
2m     | 144       | 148     | 144                            | 2   |
1.25m  | 222       | 225     | 222                            | 222 |
70cm   | 420       | 450     | 432 440                        | 432 | 420 432
33cm   | 902       | 928     | 902 903                        | 902 |
23cm   | 1240      | 1300    | 1.2G 1.2 1.3G                  | 1GH |
13cm   | 2300      | 2450    | 2.3G 2.3 2.4G                  | 2GH |
9cm    | 3300      | 3500    | 3.4G 3.4                       | 3GH |
6cm    | 5650      | 5925    | 5.7G 5.7 5.6G 5.8G             | 5GH |
3cm    | 10000     | 10500   | 10G 10                         | 10G |
1.25cm | 24000     | 24250   | 24G 24                         | 24G |
6mm    | 47000     | 47200   | 47G 47                         |     |
4mm    | 75500     | 81000   | 75G 76G 75 76                  |     |
2.5mm  | 119980    | 123000  | 122G 123G 119G 122 123 119     |     |
2mm    | 134000    | 149000  | 134G 142G 134 142              |     |
1mm    | 241000    | 250000  | 241G 242G 241 242              |     |
submm  | 300000    | 7500000 | LIGHT 300G 300                 | LGT |
"""

_DECIMAL = re.compile(r"(?=\.?\d)(\d{0,12})(?:[.,](\d{0,20}))?", re.ASCII)


@lru_cache(maxsize=8192)
def parse_frequency(text: str, unit: int) -> tuple[int, int]:
    """Read a decimal number of `unit` as (Hz, Hz per last digit); 0 Hz if it is no number.

    The step is never coarser than 1 kHz, since programs drop trailing zeros.
    """
    match = _DECIMAL.fullmatch(text)
    if not match:
        return 0, KHZ
    whole, fraction = match.groups("")
    scale = 10 ** len(fraction)
    return int(whole + fraction) * unit // scale, max(1, min(KHZ, unit // scale))


@lru_cache(maxsize=4096)
def format_mhz(hz: int, step: int) -> str:
    """Write MHz with no more digits than were measured: 14.025 for a step of 1 kHz."""
    decimals = str(hz % MHZ).zfill(6)
    unmeasured = len(str(step)) - 1
    return f"{hz // MHZ}.{decimals[: 6 - unmeasured]}"


def format_khz(hz: int) -> str:
    return f"{hz // KHZ}.{hz % KHZ:03}".rstrip("0").rstrip(".")


def _band(row: str) -> Band:
    name, low, high, designators, label, nominal = (cell.strip() for cell in row.split("|"))
    low_hz, high_hz, *others = (
        parse_frequency(mhz, MHZ)[0] for mhz in (low, high, *nominal.split())
    )
    is_hf = high_hz < 30 * MHZ
    return Band(name, low_hz, high_hz, tuple(designators.split()), label, (*others, low_hz), is_hf)


BANDS = tuple(map(_band, _TABLE.strip().splitlines()))
BY_NAME = {band.name.upper(): band for band in BANDS}
BY_DESIGNATOR = {name: band for band in BANDS for name in band.designators}
BY_NOMINAL = {hz: band for band in BANDS for hz in band.nominal}
# TRLog also has 75 m, and operators edit "144" and "13" into TLF logs.
BY_LABEL = {band.label: band for band in BANDS if band.label} | {
    "75": BY_NAME["80M"],
    "50": BY_NAME["6M"],
    "144": BY_NAME["2M"],
    "23": BY_NAME["23CM"],
    "13": BY_NAME["13CM"],
}


def band_of(hz: int) -> Band | None:
    return next((band for band in BANDS if band.low <= hz <= band.high), None)
