"""Working out, from the lines of a file, how its exchanges are laid out."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from rfix._contests.exchange import counties
from rfix._contests.exchange.kinds import KINDS
from rfix._contests.exchange.model import Exchange
from rfix._contests.exchange.pattern import ANY_EXCHANGE, Pattern
from rfix._contests.exchange.words import Words, is_glued, read_words
from rfix._contests.template import Template
from rfix._core.calls import Sender, sender_of
from rfix._core.modes import family
from rfix._core.rst import are_reports, is_usual
from rfix._entry import columns
from rfix._formats.cabrillo.read import Cabrillo, QsoLine

# How many lines must show a habit. The likelier it is to occur by chance, the more.
_MOST, _FOUR_IN_FIVE, _NEARLY_ALL = 0.6, 0.8, 0.9
_BEYOND_CHANCE = 5  # lines
_DECIBELS = re.compile(r"[+-]\d\d?")

_Side = list[tuple[Words, Sender, str]]  # for each line: the words, whose they are, and the mode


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
    parties = parties._replace(seen=counties.rivals_in(codes, parties))
    doubts = columns.doubts([(each.line.qso, each.sent, each.received) for each in contacts])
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
