"""Working out, from the lines of a file, how its exchanges are laid out."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from rfix.contests.exchange.kinds import KINDS
from rfix.contests.exchange.model import ANY_EXCHANGE, Exchange, Pattern
from rfix.contests.exchange.places import rivals_in
from rfix.contests.exchange.words import Words, is_glued, read_words
from rfix.contests.template import Template
from rfix.formats.cabrillo.read import Cabrillo, QsoLine
from rfix.model.calls import Sender, sender_of
from rfix.model.modes import are_reports, family, is_usual
from rfix.model.qso import Qso
from rfix.model.times import DAY

_Lines = Sequence[tuple[Qso, Exchange, Exchange]]

_FEW = 3  # fewer numbers show no pattern
_MANY = 10  # among so many stations, zones repeat
_BANDS = 6  # where each band counts for itself, a serial occurs up to so often
_SELDOM = 0.25  # miscopying, or two radios, account for no more
_MOSTLY = 0.7  # the rest may be portable or miscopied
_FIXED_KINDS = ("cq", "itu", "power", "age")  # one station sends the same all through
_HIGHEST_ZONE = 90
_ZONES: dict[str, dict[str, Container[int]]] = {
    "cq": {"US": (1, 3, 4, 5, 8, 31), "CA": range(1, 6), "DE": (14,), "PL": (15,), "JP": (25,)},
    "itu": {"US": (1, 6, 7, 8, 11, 61), "CA": (2, 3, 4, 9), "DE": (28,), "PL": (28,), "JP": (45,)},
}

# How many lines must show a habit. The likelier it is to occur by chance, the more.
_MOST, _FOUR_IN_FIVE, _NEARLY_ALL = 0.6, 0.8, 0.9
_BEYOND_CHANCE = 5  # lines
_DECIBELS = re.compile(r"[+-]\d\d?")

_Side = list[tuple[Words, Sender, str]]  # for each line: the words, whose they are, and the mode


# Judging a column of numbers as a whole. One small number does not show what it is.


def doubted_columns(lines: _Lines) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The kinds that the sent column is not, and those that the received column is not."""
    sent, received = [each[1] for each in lines], [each[2] for each in lines]
    sent_doubts, received_doubts = [], []
    serials = _numbers(sent, "nr")
    if len(serials) >= _FEW and not _counts_up(lines, "nr"):
        sent_doubts.append("nr")
        # Then it is some other contest's number, unless the logger merely never counted.
        theirs = _numbers(received, "nr")
        if set(serials) != {1} and theirs and max(theirs) <= _HIGHEST_ZONE:
            received_doubts.append("nr")
    sends_serials = bool(sent) and not sent[0].pattern.has("nr") and _counts_up(lines, "")
    for kind in _FIXED_KINDS:
        if sends_serials and _numbers(sent, kind):
            sent_doubts.append(kind)
        if _numbers(received, kind) and not _looks_like(kind, received, sends_serials):
            received_doubts.append(kind)
    return tuple(sent_doubts), tuple(received_doubts)


def _numbers(side: Sequence[Exchange], kind: str) -> list[int]:
    if not side or not side[0].pattern.has(kind):
        return []
    return [int(word) for exchange in side if (word := exchange.word_of(kind)).isdigit()]


def _counts_up(lines: _Lines, kind: str) -> bool:
    """Whether the sent items of a kind, or else the first numbers sent, rise on each band."""
    runs: dict[object, list[tuple[int, int]]] = {}
    words = []
    for qso, sent, _ in sorted(lines, key=lambda each: each[0].minute):
        word = sent.word_of(kind) if kind else next(filter(str.isdecimal, sent.words), "")
        if word.isdecimal() and len(word) < 7:
            runs.setdefault((qso.band, qso.minute // DAY), []).append((qso.minute, int(word)))
            words.append(word)
    numbers = sorted(set(map(int, words)))
    if len(words) < _FEW:
        return len(numbers) == 2 and numbers[1] == numbers[0] + 1 and words[0].startswith("00")
    steps = [step for run in runs.values() for step in pairwise(run)]
    falls = sum(a[0] < b[0] and a[1] > b[1] for a, b in steps)
    is_varied = len(numbers) > 1 if kind else len(numbers) >= max(_FEW, len(words) / _BANDS)
    seldom_falls = falls <= _SELDOM * (len(steps) + 1)
    return is_varied and seldom_falls


def _looks_like(kind: str, received: Sequence[Exchange], sends_serials: bool) -> bool:
    """`sends_serials` says that the other side is not the contest's, so this needs proof."""
    numbers = _numbers(received, kind)
    too_big = sum(
        any(map(str.isdecimal, each.strays)) and not each.word_of(kind) for each in received
    )
    if too_big > 1 and too_big > _SELDOM * len(numbers):
        return False
    if kind == "power":
        return _look_like_watts(received, sends_serials)
    if not sends_serials:
        return True
    zones = _ZONES.get(kind, {})
    known = [
        int(word) in zones[each.sender.country]
        for each in received
        if each.sender.country in zones and (word := each.word_of(kind))
    ]
    if known:
        return sum(known) >= _MOSTLY * len(known)
    often_repeat = len(set(numbers)) <= len(numbers) / 2
    return len(numbers) >= _MANY and not too_big and often_repeat


def _look_like_watts(received: Sequence[Exchange], sends_serials: bool) -> bool:
    numbers = _numbers(received, "power")
    if len(numbers) >= _FEW and all(b - a in (1, 2) for a, b in pairwise(numbers)):
        return False
    powers = [word for each in received if (word := each.word_of("power"))]
    if len(powers) < _FEW:
        return not sends_serials
    return sum(map(_is_usual_power, powers)) > len(powers) / 2


def _is_usual_power(word: str) -> bool:
    """Such as KW, 100, 99 or 3."""
    return not word.isdigit() or int(word) % 5 == 0 or int(word) % 100 == 99 or int(word) < 5


class Contact(NamedTuple):
    line: QsoLine
    sent: Exchange
    received: Exchange
    transmitter: str


@dataclass(frozen=True)
class Layout:
    sent: Pattern = ANY_EXCHANGE[0]
    received: Pattern = ANY_EXCHANGE[0]
    reports_together: bool = False  # POST puts the sent report after the worked call
    has_transmitter: bool = False

    def split(self, line: QsoLine) -> tuple[Words, Words, str]:
        """The words sent, the words received, and the transmitter's digit."""
        sent, received = line.sent, line.received
        if self.reports_together:
            sent, received = received[:1] + sent, received[1:]
        if received and len(received[-1]) == 1 and self._ends_in_transmitter(received, line):
            return sent, received[:-1], received[-1]
        return sent, received, ""

    def read(self, line: QsoLine) -> Contact:
        sent, received, transmitter = self.split(line)
        mode = family(line.qso.mode)
        return Contact(
            line,
            read_words(self.sent, sent, sender_of(line.own_call), mode),
            read_words(self.received, received, sender_of(line.qso.call), mode),
            transmitter,
        )

    def _ends_in_transmitter(self, words: Words, line: QsoLine) -> bool:
        """The digit looks like a serial, so it goes only if the exchange has no use for it."""
        last, pattern = words[-1], self.received
        if last not in "0123456789":
            return False
        if self.has_transmitter and last in "01":
            return True
        if pattern.open_ended:
            return False
        if len(words) > pattern.report + len(pattern.fields):
            return True
        exchange = read_words(pattern, words, sender_of(line.qso.call), family(line.qso.mode))
        return last in "01" and not exchange.missing and last in exchange.strays


def work_out(cabrillo: Cabrillo, template: Template) -> Layout:
    """The reading of the template that suits the file best: with reports or not, and so on."""
    return work_out_with_sample(cabrillo, template)[0]


def work_out_with_sample(cabrillo: Cabrillo, template: Template) -> tuple[Layout, list[Contact]]:
    """Also gives the first lines as that layout reads them, if the template has an exchange."""
    sample = cabrillo.sample
    together = _reports_together(cabrillo, template)
    has_transmitter = not together and _has_transmitter(sample)
    plain = Layout(reports_together=together, has_transmitter=has_transmitter)
    splits = [(plain.split(line), line, family(line.qso.mode)) for line in sample]
    sent = [(words, sender_of(line.own_call), mode) for (words, _, _), line, mode in splits]
    received = [(words, sender_of(line.qso.call), mode) for (_, words, _), line, mode in splits]
    first_words = _first_words(sent, sample), _first_words(received, sample)
    in_decibels = any(_DECIBELS.fullmatch(word) for side in first_words for word, _ in set(side))
    has_reports = in_decibels or are_reports(*first_words)
    patterns = (
        _best(template.sent, sent, has_reports),
        _best(template.received, received, has_reports),
    )
    layout = replace(plain, sent=patterns[0], received=patterns[1])
    if not template.knows_exchange:
        return layout, []

    contacts = [layout.read(line) for line in sample]
    if (settled := _zones_or_serials(template, contacts)) is not template:
        return work_out_with_sample(cabrillo, settled)
    codes = {each.received.word_of("loc") for each in contacts}
    parties = layout.received.parties
    parties = parties._replace(seen=rivals_in(codes, parties))
    doubts = doubted_columns([(each.line.qso, each.sent, each.received) for each in contacts])
    final = replace(
        layout,
        sent=layout.sent._replace(doubted=doubts[0], parties=parties),
        received=layout.received._replace(doubted=doubts[1], parties=parties),
    )
    return final, contacts if final == layout else [final.read(line) for line in sample]


def _zones_or_serials(template: Template, contacts: list[Contact]) -> Template:
    """Where a contest changed from one to the other, what the entrant sent settles both sides."""
    with_zones = tuple(p for p in template.received if p.has("itu") and not p.has("nr"))
    with_serials = tuple(p for p in template.received if p.has("nr") and not p.has("itu"))
    if not with_zones or not with_serials:
        return template
    sent = Counter(word for each in contacts if (word := each.sent.word_of("itu", "nr")))
    if not sent:
        return template
    usual, count = sent.most_common(1)[0]
    is_zone = 2 * count > sent.total() and KINDS["itu"].fits(usual)
    patterns = with_zones if is_zone else with_serials
    return replace(template, sent=patterns, received=patterns)


def _first_words(side: _Side, sample: Sequence[QsoLine]) -> list[tuple[str, str]]:
    """Each line's would-be report, without an exchange joined on by a hyphen or a slash."""
    return [
        (words[0][0] + words[0][1:].replace("/", "-").partition("-")[0], line.qso.mode)
        for (words, _, _), line in zip(side, sample, strict=True)
        if words
    ]


def _reports_together(cabrillo: Cabrillo, template: Template) -> bool:
    """Whether most lines have no report before the worked call, and two after it."""
    exchange = min(each.required for each in template.received)
    seconds = [
        (line.received[1], line.qso.mode)
        for line in cabrillo.sample
        if len(line.received) >= 2 + exchange and _has_both_reports_after_the_call(line)
    ]
    # In another program's file, the second word is more likely an age or a serial.
    return len(seconds) > _MOST * len(cabrillo.sample) and (
        cabrillo.by_post or are_reports(seconds)
    )


def _has_both_reports_after_the_call(line: QsoLine) -> bool:
    mode, (first, second, *_) = line.qso.mode, line.received
    if len(first) != len(second) or (line.sent and is_usual(line.sent[0], mode)):
        return False
    return are_reports([(first, mode)], [(second, mode)])


def _has_transmitter(sample: list[QsoLine]) -> bool:
    ending = [line for line in sample if line.received[-1:] in (("0",), ("1",))]
    if len(ending) < _NEARLY_ALL * len(sample):
        return False
    longer = sum(len(line.received) > len(line.sent) > 0 for line in ending)
    return 2 * longer > len(ending) or (
        len(ending) >= _BEYOND_CHANCE and any(len(line.received) > 2 for line in ending)
    )


def _best(patterns: tuple[Pattern, ...], side: _Side, has_reports: bool) -> Pattern:
    """Loggers add and drop reports freely, so each pattern is tried both ways."""
    side = [each for each in side if each[0]]
    distinct = Counter(side)  # most stations send what many others do
    glued_lines = sum(n for (words, _, mode), n in distinct.items() if is_glued(words[0], mode))
    glued = len(side) > 1 and glued_lines >= _FOUR_IN_FIVE * len(side)
    is_digital = all(mode == "digital" for _, _, mode in distinct)
    has_reports = has_reports or glued
    stated = list(patterns)
    if has_reports or not is_digital:
        stated.sort(key=lambda pattern: pattern.report != has_reports)
    choices = [*stated, *(pattern._replace(report=not pattern.report) for pattern in stated)]
    # A few serials may look like reports by chance; a whole column of them does not.
    if has_reports and len(side) >= _BEYOND_CHANCE:
        choices = [pattern for pattern in choices if pattern.report]
    best, fewest = choices[0], 1 + len(side) * 100
    for pattern in choices:
        tried, faults = pattern._replace(glued=glued), 0
        for each, count in distinct.items():
            reading = read_words(tried, *each)
            misordered = len(patterns) - 1 if not reading.in_order else 0
            faults += count * (reading.faults + misordered)
        # Dropping the report that a template asks for is a fault too.
        if pattern not in stated and not pattern.report:
            faults += len(side)
        if faults < fewest:
            best, fewest = pattern, faults
        if not faults:
            break
    return best._replace(glued=glued)


def do_not_fit(sample: Sequence[Contact]) -> tuple[bool, bool]:
    """Whether most lines' sent exchange, and their received one, is not the layout's."""
    sent = received = 0
    for _, mine, theirs, _ in sample:
        is_odd = bool(mine.strays) or (bool(mine.words) and _is_short(mine))
        sent += bool(mine.strays)
        is_junk = bool(theirs.strays) and not theirs.joined  # that is a cut island
        received += is_junk or (is_odd and _is_short(theirs))
    return 2 * sent > len(sample), 2 * received > len(sample)


def _is_short(exchange: Exchange) -> bool:
    return sum(map(bool, exchange.items)) < exchange.pattern.required
