"""Working out, from the lines of a file, how its exchanges are laid out."""

from collections.abc import Sequence
from dataclasses import dataclass

from rfix._cabrillo.read import Cabrillo, QsoLine
from rfix._calls import country
from rfix._contests.template import Template
from rfix._exchange.pattern import ANY_EXCHANGE, Pattern
from rfix._exchange.words import Exchange, read_exchange
from rfix._rst import are_reports, is_usual

Words = tuple[str, ...]
_Side = list[tuple[Words, str]]  # for each line, the words and the sender's country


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

    def read(self, line: QsoLine) -> tuple[Exchange, Exchange]:
        sent, received, _ = self.split(line)
        return (
            read_exchange(self.sent, sent, country(line.own_call)),
            read_exchange(self.received, received, country(line.qso.call)),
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
        exchange = read_exchange(pattern, words, country(line.qso.call))
        return last in "01" and not exchange.missing and last in exchange.strays


def work_out(cabrillo: Cabrillo, template: Template) -> Layout:
    """The reading of the template that suits the file best: with reports or not, and so on."""
    sample = cabrillo.sample
    together = _reports_together(cabrillo, template)
    has_transmitter = not together and _has_transmitter(sample)
    plain = Layout(reports_together=together, has_transmitter=has_transmitter)
    splits = [(plain.split(line), line) for line in sample]
    sent = [(words, country(line.own_call)) for (words, _, _), line in splits]
    received = [(words, country(line.qso.call)) for (_, words, _), line in splits]
    has_reports = are_reports(
        _first_words([words for words, _ in sent], sample),
        _first_words([words for words, _ in received], sample),
    )
    return Layout(
        _best(template.sent, sent, has_reports),
        _best(template.received, received, has_reports),
        together,
        has_transmitter,
    )


def _first_words(side: Sequence[Words], sample: list[QsoLine]) -> list[tuple[str, str]]:
    """Each line's would-be report, without an exchange joined on by a hyphen or a slash."""
    return [
        (words[0][0] + words[0][1:].replace("/", "-").partition("-")[0], line.qso.mode)
        for words, line in zip(side, sample, strict=True)
        if words
    ]


def _reports_together(cabrillo: Cabrillo, template: Template) -> bool:
    """Whether most lines have no report before the worked call, and two after it."""
    exchange = min(each.required for each in template.received)
    seconds = [
        (line.received[1], line.qso.mode)
        for line in cabrillo.sample
        if len(line.received) >= 2 + exchange
        and len(line.received[0]) == len(line.received[1])
        and are_reports(*([(word, line.qso.mode)] for word in line.received[:2]))
        and not (line.sent and is_usual(line.sent[0], line.qso.mode))
    ]
    # In another program's file, the second word is more likely an age or a serial.
    return len(seconds) > 0.6 * len(cabrillo.sample) and (cabrillo.by_post or are_reports(seconds))


def _has_transmitter(sample: list[QsoLine]) -> bool:
    ending = [line for line in sample if line.received[-1:] in (("0",), ("1",))]
    if len(ending) < 0.9 * len(sample):
        return False
    longer = sum(len(line.received) > len(line.sent) > 0 for line in ending)
    return 2 * longer > len(ending) or (
        len(ending) >= 5 and any(len(line.received) > 2 for line in ending)
    )


def _best(patterns: tuple[Pattern, ...], side: _Side, has_reports: bool) -> Pattern:
    """Loggers add and drop reports freely, so each pattern is tried both ways."""
    stated = sorted(patterns, key=lambda pattern: pattern.report != has_reports)
    choices = [*stated, *(pattern._replace(report=not pattern.report) for pattern in stated)]
    # A few serials may look like reports by chance; a whole column of them does not.
    if has_reports and len(side) >= 5:
        choices = [pattern for pattern in choices if pattern.report]
    best, fewest = choices[0], 1 + len(side) * 100
    for pattern in choices:
        readings = [read_exchange(pattern, *words) for words in side if words[0]]
        faults = sum(2 * len(each.strays) + len(each.missing) for each in readings)
        # Dropping the report that a template asks for is a fault too.
        faults += len(readings) * (pattern not in stated and not pattern.report)
        if faults < fewest:
            best, fewest = pattern, faults
        if not faults:
            break
    return best


def _is_short(pattern: Pattern, exchange: Exchange) -> bool:
    return len(exchange.placed) < pattern.required


def fits(layout: Layout, sample: list[QsoLine]) -> bool:
    """Whether the lines belong to the contest that the layout was made from."""
    readings = [layout.read(line) for line in sample]
    misfits = sum(
        bool(sent.strays or received.strays)
        or (
            bool(sent.words)
            and _is_short(layout.sent, sent)
            and _is_short(layout.received, received)
        )
        for sent, received in readings
    )
    if 2 * misfits > len(sample):
        return False
    # Zones and serials have the same shape, but one's own zone stays and one's serial moves on.
    serials = [sent.fields["SRX"] for sent, _ in readings if "SRX" in sent.fields]
    zones = {sent.fields.get("CQZ") or sent.fields.get("ITUZ") for sent, _ in readings}
    numbers = [int(received.fields.get("SRX", 0)) for _, received in readings]
    stuck = len(serials) >= 10 and len(set(serials)) == 1 and max(numbers) <= 90
    return not stuck and len(zones) <= max(3, len(sample) / 2)
