"""Answers are the user's work: none is lost, and none is used for QSOs that he has not seen."""

import shutil
from pathlib import Path

from archives.audit import records_in
from helpers import rows_of


def test_the_answers_of_release_8ab02ad_keep_their_effect(case, rfix_cli):
    case("answers", "--version")
    Path("out").mkdir()
    shutil.copy("by-8ab02ad/questions.csv", "out")
    for _ in range(2):
        run = rfix_cli("batch", "in", "-o", "out")
        assert run.exit_code == 0
        for name in ("my-logbook.adi", "missing.adi"):
            then, now = (Path(folder, name).read_bytes() for folder in ("by-8ab02ad", "out"))
            assert records_in(now) == records_in(then)
        assert "typed from paper" in [row["My notes"] for row in rows_of("out/questions.csv")]
