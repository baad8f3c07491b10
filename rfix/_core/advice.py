"""Messages that end in a remedy. The commands, the batch and the page each offer their own."""

from collections.abc import Mapping
from enum import Enum, auto


class Remedy(Enum):
    FOLLOW_CLOCK = auto()
    MATCH_EXACTLY = auto()
    OVERWRITE = auto()
    LIST_ALL = auto()
    NAME_CONTEST = auto()
    NAME_DIGITAL_MODE = auto()
    NAME_LOGBOOK = auto()
    GIVE_COUNTRY_FILE = auto()


class Advice(str):
    """A message in the commands' words that still knows its two halves."""

    cause: str
    remedy: Remedy


def advice(cause: str, remedy: Remedy, words: str) -> Advice:
    """`words` say how to apply the remedy with a command's options."""
    message = Advice(f"{cause}; {words}" if words else cause)
    message.cause, message.remedy = cause, remedy
    return message


def reworded(message: str, wordings: Mapping[Remedy, str]) -> str:
    """The message with other words for its remedy, if `wordings` has any. They may be empty.

    >>> said = advice("no template is known", Remedy.NAME_CONTEST, "--contest names one")
    >>> print(reworded(said, {Remedy.NAME_CONTEST: "correct the header"}))
    no template is known; correct the header
    """
    if isinstance(message, Advice) and message.remedy in wordings:
        return advice(message.cause, message.remedy, wordings[message.remedy])
    return message
