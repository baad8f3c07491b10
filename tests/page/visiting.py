"""The page's calls, without a browser."""

import json

from rfix.page import inputs
from rfix.page.visit import Visit


def alone(files, turn=1):
    return [inputs.Given("", name, 0, turn, data) for name, data in files.items()]


def chosen(*paths, turn=1):
    """Files and folders of a disk, as a browser hands them over."""
    given = []
    for path in paths:
        folder = path.name if path.is_dir() else ""
        for file in filter(type(path).is_file, path.rglob("*") if folder else [path]):
            name = file.relative_to(path).as_posix() if folder else file.name
            given.append(inputs.Given(folder, name, file.stat().st_mtime, turn, file.read_bytes()))
    return given


def choices(answers=None, turn=5, **more):
    numbered = {name: (choice, turn, "") for name, choice in (answers or {}).items()}
    nothing = {"saved": 0, "logbook": "", "added": [], "noWal": [], "power": "", "fill": False}
    return {"answers": numbered} | nothing | more


def visit(given, **more):
    return Visit(inputs.sort_out(given), choices(**more))


def review(visit):
    """With each row's details added."""
    while "percent" in (found := visit.review()):
        pass
    for number, contest in enumerate(found["contests"]):
        contest["details"] = visit.details(number)
    return found


def questions(state):
    groups = (*state["questions"], *state["additions"])
    return [question for group in groups for question in group["questions"]]


def offers(visit):
    found = visit.offers()
    in_steps = [link for step in found["steps"] for link in step["links"]]
    return [*in_steps, *found["copies"], *found["answers"], *found["more"]]


def all_text(visit):
    shown = visit.state(), visit.offers(), review(visit), visit.changes("", False, 0)
    return json.dumps(shown)
