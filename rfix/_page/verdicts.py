"""What to tell an operator: first of the whole archive, then of each contest."""

from collections.abc import Iterator, Sequence
from typing import Literal, NotRequired, TypedDict

from rfix._archive.results import LOGBOOK, MISSING
from rfix._archive.source import Role
from rfix._archive.write.delivery import Delivery
from rfix._archive.write.outcomes import VHF
from rfix._page.contests import Contest
from rfix._page.downloads import Download
from rfix._page.words import many


class Step(TypedDict):
    text: str
    download: NotRequired[Download]
    action: NotRequired[Literal["follow", "attention", "files"]]


def verdict(contest: Contest) -> str:
    total, fixed, left = len(contest.contacts), contest.count("fixed"), contest.count("left")
    qsos = many(total, "QSO")
    has_own_file = any(file.rewritable for file in contest.files)
    if contest.behind_the_clock:
        done = f"{fixed:,} of {qsos} got their frequency back. " if fixed else ""
        more = many(contest.behind_the_clock, "more" if fixed else "QSO", "more" if fixed else "")
        return f"{done}The log's clock was off: following it would restore {more}."
    if contest.has(Role.LOG) and not has_own_file and not contest.has(Role.ENTRY):
        return f"Only a log has these {qsos}. Add its Cabrillo entry, and that is repaired too."
    if left == total and not contest.has(Role.LOG):
        return f"These {qsos} have only their bands. Add this contest's log to get the frequencies."
    if left == total:
        return f"The log has no frequencies for these {qsos}. If there is a LONGLOG.DAT, add it."
    if all(contact.outcome == VHF for contact in contest.contacts):
        return f"These {qsos} are on VHF, where an entry has only bands. They are in the ADIF."
    if not fixed and not left:
        return f"All {qsos} were right already."
    done = f"{fixed:,} of {qsos} got their frequency back" if fixed else f"Of {qsos}"
    if right := total - fixed - left:
        done += f"{' and' if fixed else ','} {right:,} had it already"
    return f"{done}; {left:,} {'was' if left == 1 else 'were'} left alone." if left else f"{done}."


def steps(batch: Delivery, contests: Sequence[Contest], attention: int) -> list[Step]:
    """What to do next, the most important first. Each QSO is counted once."""
    found = list(_on_own_logbook(batch) if batch.book.missing else _on_contests(batch, contests))
    if withheld := sum(contest.behind_the_clock for contest in contests):
        text = f"A log's clock was off. Following it would restore {many(withheld, 'QSO')}."
        is_all_there_is = not any(contest.count("fixed") for contest in contests)
        found.insert(0 if is_all_there_is else len(found), Step(text=text, action="follow"))
    if attention and len(contests) > 1:
        needs = "needs" if attention == 1 else "need"
        found.append(
            Step(text=f"{many(attention, 'contest')} {needs} attention.", action="attention")
        )
    if unread := sum(file.is_trouble for file in batch.material.files):
        text = f"{many(unread, 'file')} that may hold QSOs could not be used."
        found.append(Step(text=text, action="files"))
    return found


def _on_own_logbook(batch: Delivery) -> Iterator[Step]:
    file, copy = next(
        (file, copy)
        for file, copy in batch.copies.items()
        if file.contents and file.contents.role is Role.LOGBOOK
    )
    place = next(row.output for row in batch.result.rows if row.file == file.name)
    if copy.fixed:
        place = place or LOGBOOK  # for one in a form that rfix does not write
        whose = "its" if copy.fixed == 1 else "their"
        text = f"{many(copy.fixed, 'QSO')} in your logbook got {whose} frequency back. Save it."
        yield Step(text=text, download=Download(path=place, label="Save your mended logbook"))
    elif copy.left:
        lack = "lacks" if copy.left == 1 else "lack"
        text = f"{many(copy.left, 'QSO')} in your logbook {lack} a frequency."
        yield Step(text=f"{text} Add the logs of your old contests to put them back.")
    else:
        yield Step(text="Every QSO in your logbook has its frequency already.")
    if missing := batch.book.offered.total():
        were, them = ("was", "it") if missing == 1 else ("were", "them")
        text = f"{many(missing, 'contest QSO')} {were} never in it: save {them} too."
        yield Step(text=text, download=Download(path=MISSING, label="Save the missing QSOs"))


def _on_contests(batch: Delivery, contests: Sequence[Contest]) -> Iterator[Step]:
    copies = [row.output for row in batch.result.rows if row.fixed]
    if fixed := sum(contest.count("fixed") for contest in contests):
        text = f"{many(fixed, 'QSO')} got {'its' if fixed == 1 else 'their'} frequency back."
        if len(copies) == 1:
            yield Step(text=text, download=Download(path=copies[0], label="Save the repaired copy"))
        else:
            yield Step(text=f"{text} The repaired copies are below, or save everything.")
    elif len(contests) == 1 and not contests[0].behind_the_clock:
        yield Step(text=verdict(contests[0]))
    are = "is" if batch.book.qsos == 1 else "are"
    text = f"{many(batch.book.qsos, 'QSO')} {are} ready for a logbook program, each once."
    yield Step(text=text, download=Download(path=LOGBOOK, label="Save them as ADIF"))
