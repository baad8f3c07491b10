"""What one side of a contest is to send."""

from typing import NamedTuple


class Field(NamedTuple):
    kinds: tuple[str, ...]  # keys of KINDS; the first that has a meaning for the word wins
    optional: bool = False


class Pattern(NamedTuple):
    """One side's exchange."""

    report: bool
    fields: tuple[Field, ...] = ()
    open_ended: bool = False

    @classmethod
    def parse(cls, text: str) -> "Pattern":
        """Read the notation of contests.toml, such as `rst nr [iota]` or `rst sp/nr ...`."""
        words = text.split()
        fields = tuple(
            Field(tuple(word.strip("[]").split("/")), word.startswith("["))
            for word in words
            if word not in ("rst", "...")
        )
        return cls("rst" in words, fields, "..." in words)

    @property
    def required(self) -> int:
        """How many fields every station must send."""
        return sum(not field.optional for field in self.fields)

    def __str__(self) -> str:
        names = [("[{}]" if f.optional else "{}").format("/".join(f.kinds)) for f in self.fields]
        return " ".join(["rst"] * self.report + names + ["..."] * self.open_ended)


ANY_EXCHANGE = (Pattern.parse("rst ..."), Pattern.parse("..."))
