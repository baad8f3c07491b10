"""The manual's commands and examples, run as written."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, frequencies, read_adif

import rfix

README = (ROOT / "README.md").read_text("utf-8")
PAGES = {
    path: path.read_text("utf-8")
    for path in (ROOT / "README.md", ROOT / "CHANGELOG.md", *ROOT.glob("docs/*.md"))
}
SESSIONS = [
    block.splitlines()
    for _, text in sorted(PAGES.items())
    for block in re.findall(r"(?s)```console\n(.*?)```", text)
]
needs_bash = pytest.mark.skipif(os.name != "posix", reason="needs bash")


def blocks(text, language):
    found = re.findall(rf"(?s)```{language}\n(.*?)```", text)
    assert found
    return found


def bash(script, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    options = {"cwd": folder, "env": os.environ | {"PATH": path}, "check": True}
    return subprocess.run(["bash", "-ec", script], stdout=subprocess.PIPE, **options).stdout


@needs_bash
def test_the_readmes_first_command():
    run, test = blocks(README, "sh")[0].splitlines()
    assert test == "scripts/test"
    assert frequencies(bash(run, ROOT)) == ["14255", "14255", "21301", "7228", "3850", "1910"]


@needs_bash
@pytest.mark.parametrize("session", SESSIONS, ids=lambda session: session[0][:30])
def test_each_console_example_prints_what_the_manual_shows(session, tmp_path):
    """A line of three dots stands for any lines."""
    for folder in ("fixtures", "tests/data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    commands = [line[2:] for line in session if line.startswith("$ ")]
    printed = bash("\n".join(["exec 2>&1", *commands]), tmp_path).decode().replace("\r", "")
    shown = [line for line in session if not line.startswith("$ ")]
    patterns = (r"(?:.*\n)+" if line == "..." else f"{re.escape(line)}\n" for line in shown)
    assert re.fullmatch("".join(patterns), printed)


def test_the_walk_throughs_files_hold_what_it_says():
    files = rfix.fix_batch(ROOT / "fixtures/example").files
    mended, missing = read_adif(files["my-logbook.adi"]), read_adif(files.get("missing.adi", b""))
    assert (len(mended), sum("FREQ" in each for each in mended), len(missing)) == (817, 767, 90)


def test_the_api_page(naqp, monkeypatch):
    page = (ROOT / "docs/api.md").read_text()
    monkeypatch.chdir(naqp)
    exec(blocks(page, "python")[0], {})
    assert read_adif((naqp / "out.adi").read_bytes())[0]["FREQ"] == "14.255"
    assert [name for name in rfix.__all__ if f"`{getattr(rfix, name).__name__}" not in page] == []


def test_the_readme_lists_every_page():
    pages = {f"docs/{path.name}" for path in (ROOT / "docs").iterdir()}
    assert set(re.findall(r"\((docs/.*?)\)", README)) == pages


def test_every_link_leads_somewhere():
    def anchors(text):
        titles = re.findall(r"(?m)^#+ (.*)", text)
        return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}

    for path, text in PAGES.items():
        for name, anchor in re.findall(r"\]\(([\w/.]*\.md|)(?:#([\w-]+))?\)", text):
            target = (path.parent / name).resolve() if name else path
            assert not anchor or anchor in anchors(PAGES[target]), (path.name, name, anchor)
            assert target in PAGES
