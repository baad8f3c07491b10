"""A user who knows the truth, and sees of each question only its columns."""

import re
from collections import Counter

import rfix
from archives.audit import is_true, key_of_contact, key_of_record, records_in
from archives.life import MATE
from archives.papers import LOGBOOK


def wanted(archive):
    return [c for c in archive.contacts if c.station != MATE and c not in archive.not_wanted]


def answer(archive, question):
    if question.kind == "station":
        return "no" if question.station == MATE else "yes"
    if question.kind == "clock":
        return "yes"
    if question.kind == "add":
        had = {contact for contact, _ in archive.records}
        lacking = [each for each in wanted(archive) if each not in had]
        if "another form" in question.question:
            named = re.findall(r"[:;] (\w+) at ", question.question)
            lacking = [each for each in lacking if each.call in named]
        return "yes" if any(f"{c.utc:%Y-%m-%d}" == question.date for c in lacking) else "no"
    return question.default


def run_with_answers(archive, paths):
    """An answer may raise a further question, so this takes a few rounds."""
    answers = {}
    while True:
        result = rfix.fix_batch(paths, answers=answers)
        waiting = [question for question in result.questions if not question.answer]
        if not waiting:
            return result, answers
        answers |= {question.id: answer(archive, question) for question in waiting}


def after_import(archive, files):
    """What is amiss in the logbook, once it is mended and missing.adi is imported."""
    truth = {key_of_contact(each): each for each in wanted(archive)}
    mended, offered = records_in(files[LOGBOOK]), records_in(files.get("missing.adi", b""))
    had, added = set(map(key_of_record, mended)), Counter(map(key_of_record, offered))
    changed = [new for new, (_, old) in zip(mended, archive.records, strict=True) if new != old]
    faults = Counter(
        {
            "doubled": sum(count - (key not in had) for key, count in added.items()),
            "never made, or not the user's": len(added.keys() - truth.keys()),
            "wrong frequency": sum(
                not is_true(each["FREQ"], truth[key_of_record(each)]) for each in changed
            ),
        }
    )
    return +faults, len(truth.keys() - had - added.keys())
