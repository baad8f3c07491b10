"""What one side of a contest is to send, and an exchange that was read by that pattern."""

from typing import NamedTuple

from rfix.contests.exchange.kinds import KINDS, PLACE_KINDS
from rfix.contests.exchange.places import Parties
from rfix.model.calls import Sender

_NOT_FIELDS = ("rst", "snr", "...")

EMPTY = "-"  # keeps the place of an item that is lacking


class Field(NamedTuple):
    kinds: tuple[str, ...]  # keys of KINDS; the first that has a meaning for the word wins
    optional: bool = False
    placeholder: str = ""  # what those write who have nothing to put here

    @classmethod
    def parse(cls, text: str) -> "Field":
        kinds, _, placeholder = text.strip("[]").partition("=")
        return cls(tuple(kinds.split("/")), text.startswith("["), placeholder)

    def __str__(self) -> str:
        return ("[{}]" if self.optional else "{}").format("/".join(self.kinds))


class Pattern(NamedTuple):
    """One side's exchange. The last two members come from the file, not from the contest."""

    report: bool
    fields: tuple[Field, ...] = ()
    open_ended: bool = False
    parties: Parties = Parties()
    glued: bool = False  # the report and the next item are one word
    doubted: tuple[str, ...] = ()  # kinds that the file's column is not, whatever their shape

    @classmethod
    def parse(cls, text: str) -> "Pattern":
        """Read the notation of the contest tables, such as `rst nr [iota]` or `rst sp/nr ...`."""
        words = text.split()
        fields = tuple(Field.parse(word) for word in words if word not in _NOT_FIELDS)
        return cls("rst" in words or "snr" in words, fields, "..." in words)

    @classmethod
    def alternatives(cls, text: str) -> tuple["Pattern", ...]:
        """As parse(), where `[rst]` stands for one pattern without a report and one with."""
        texts = dict.fromkeys(text.replace("[rst]", report) for report in ("", "rst"))
        return tuple(map(cls.parse, texts))

    @property
    def required(self) -> int:
        """How many fields every station must send."""
        return sum(not field.optional for field in self.fields)

    def has(self, kind: str) -> bool:
        return any(kind in field.kinds for field in self.fields)

    def __str__(self) -> str:
        words = ["rst"] if self.report else []
        words += map(str, self.fields)
        if self.open_ended:
            words.append("...")
        return " ".join(words)


ANY_EXCHANGE = (Pattern.parse("rst ..."), Pattern.parse("..."))


class Item(NamedTuple):
    word: str
    kind: str
    values: dict[str, str] | None  # its ADIF fields; None if it has only the kind's shape


class Exchange(NamedTuple):
    """What one station sent."""

    pattern: Pattern
    sender: Sender
    report: str
    words: tuple[str, ...]  # those after the report as written, hyphens for an empty field too
    items: tuple[Item | None, ...]  # for each field of the pattern, what is certainly in it
    strays: tuple[str, ...]  # words that fit no field
    missing: tuple[str, ...]  # what the contest asks for and the words lack
    is_whole: bool  # every word is one of the items, or two of them
    in_order: bool = True
    joined: bool = False  # two items were written as one word

    @property
    def text(self) -> str:
        return " ".join(word for word in self.words if word.strip(EMPTY))

    @property
    def faults(self) -> int:
        """A word that fits nothing speaks more against a reading than one that is lacking."""
        return 2 * len(self.strays) + len(self.missing)

    @property
    def fields(self) -> dict[str, str]:
        """By ADIF's names for the station worked. A zone that was sent beats a derived one."""
        fields: dict[str, str] = {}
        for item in reversed(self.items):
            if item and item.values and item.kind not in self.pattern.doubted:
                fields |= item.values
        return fields

    def word_of(self, *kinds: str) -> str:
        for item in self.items:
            if item and item.kind in kinds:
                return item.word
        return ""

    def to_words(self) -> list[str]:
        """Each item once, in the contest's order and spelling; or as written, if in doubt."""
        if not self.is_whole:
            return list(self.words)
        words = [
            KINDS[item.kind].spell(item.word) if item else stand_in(field, self.sender)
            for field, item in zip(self.pattern.fields, self.items, strict=True)
        ]
        while words and not words[-1]:
            words.pop()
        return [word or EMPTY for word in words]

    def columns(self, count: int) -> list[str]:
        """The words dealt out to a form's columns, an item each; the last takes what is left."""
        if self.is_whole and count == len(self.items):
            return [item.word if item else "" for item in self.items]
        return deal([word if word.strip(EMPTY) else "" for word in self.words], count)


def deal(words: list[str], count: int) -> list[str]:
    padded = words + [""] * (count - len(words))
    return [*padded[: count - 1], " ".join(padded[count - 1 :]).strip()] if count else []


def expects_place(field: Field, sender: Sender) -> bool:
    """Whether this station must fill the field with a state, province or section."""
    return sender.country in ("US", "CA") and field.kinds[0] in PLACE_KINDS


def stand_in(field: Field, sender: Sender) -> str:
    """DX would be a false answer for a station that has a state."""
    return "" if expects_place(field, sender) and not sender.is_overseas else field.placeholder
