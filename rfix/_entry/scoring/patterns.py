"""Running the regular expressions of a definition, with a time limit.

A running match cannot be stopped from inside Python on every system, so they run in a second
process: this file, as a script. It uses nothing but the standard library.
"""

import faulthandler
import json
import re
import subprocess
import sys
import warnings
from collections.abc import Collection, Mapping

SERVE = "--serve-patterns"  # how rfix.exe, which has no scripts, is started as that process

_SECONDS_EACH = 2
_MOST_TIME_OUTS = 2

# For each pattern, the values in which it is found; or why it could not be run.
Verdicts = dict[str, set[str] | str]


def search_all(values: Mapping[str, Collection[str]]) -> Verdicts:
    verdicts: Verdicts = {}
    for _ in range(_MOST_TIME_OUTS):
        jobs = [(pattern, list(values[pattern])) for pattern in values if pattern not in verdicts]
        if not jobs:
            break
        child = subprocess.run(
            _second_process(),
            input=json.dumps(jobs).encode(),
            capture_output=True,
            check=False,
        )
        answers = [json.loads(line) for line in child.stdout.splitlines()]
        answers.append(f"it takes longer than {_SECONDS_EACH} seconds")  # if one is left
        for (pattern, _), answer in zip(jobs, answers, strict=False):
            verdicts[pattern] = answer if isinstance(answer, str) else set(answer)
    return dict.fromkeys(values, "earlier ones took too long") | verdicts


def _second_process() -> list[str]:
    is_exe = getattr(sys, "frozen", False)
    return [sys.executable, SERVE] if is_exe else [sys.executable, "-I", "-S", __file__]


def _search(pattern: str, values: list[str]) -> list[str] | str:
    if re.search(r"(?<!\\)-\[[^\]]*\]\]", pattern):
        return "subtracting from a class is not supported"
    # .NET's spellings of named groups and of the end of the text.
    pattern = re.sub(r"\(\?<(?=\w)", "(?P<", pattern)
    pattern = re.sub(r"\\k<(\w+)>", r"(?P=\1)", pattern)
    pattern = re.sub(r"\\.", lambda escape: escape[0].replace("z", "Z"), pattern)
    try:
        return list(filter(re.compile(pattern, re.IGNORECASE).search, values))
    except (re.error, RecursionError, OverflowError) as error:
        return f"it is not valid ({error})"


def serve() -> None:
    warnings.simplefilter("ignore")
    for pattern, values in json.load(sys.stdin):
        faulthandler.dump_traceback_later(_SECONDS_EACH, exit=True)
        print(json.dumps(_search(pattern, values)), flush=True)


if __name__ == "__main__":
    serve()
