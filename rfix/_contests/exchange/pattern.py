"""What one side of a contest is to send."""

from typing import NamedTuple

_NOT_FIELDS = ("rst", "snr", "...")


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


class Parties(NamedTuple):
    """Whose county codes to expect, by the names in counties.tsv."""

    own: tuple[str, ...] = ()
    rivals: tuple[str, ...] = ()  # held on the same weekend
    seen: tuple[str, ...] = ()  # the rivals whose codes this file has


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
