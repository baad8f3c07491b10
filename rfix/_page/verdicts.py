"""What became of one contest, in a sentence or two."""

from rfix._archive.source import Role
from rfix._archive.write.outcomes import VHF
from rfix._page.contacts import FIXED, LEFT
from rfix._page.contests import Contest
from rfix._page.words import many


def verdict(contest: Contest) -> str:
    total, fixed, left = len(contest.contacts), contest.count(FIXED), contest.count(LEFT)
    qsos = many(total, "QSO")
    has_own_file = any(file.rewritable for file in contest.files)
    if contest.behind_the_clock:
        done = f"{fixed:,} of {qsos} got their frequency back. " if fixed else ""
        waiting = many(contest.behind_the_clock, "QSO")
        return f"{done}The log has {waiting} at other times: see the question about its clock."
    if left == total and contest.has(Role.LOG):
        return f"The log has no frequencies for these {qsos}. {_where_else(contest)}"
    if contest.has(Role.LOG) and not has_own_file and not contest.has(Role.ENTRY):
        return f"Only a log has these {qsos}. Add its Cabrillo entry, and that is repaired too."
    if left == total:
        return f"These {qsos} have only their bands. Add their log to get the frequencies."
    if all(contact.outcome == VHF for contact in contest.contacts):
        return f"These {qsos} are on VHF, where an entry has only bands. They are in the ADIF."
    if not fixed and not left:
        return f"All {qsos} were right already."
    done = f"{fixed:,} of {qsos} got their frequency back" if fixed else f"Of {qsos}"
    if right := total - fixed - left:
        done += f"{' and' if fixed else ','} {right:,} had it already"
    return f"{done}; {left:,} {'was' if left == 1 else 'were'} left alone." if left else f"{done}."


def _where_else(contest: Contest) -> str:
    logs = [file.contents.log for file in contest.files if file.contents and file.contents.log]
    if all(log.format == "trlog" for log in logs):
        return "If TRLog also wrote a LONGLOG.DAT, add that file."
    return "Probably no radio was connected to the logger."
