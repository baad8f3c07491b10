"""python -m archives WHAT ...

write FOLDER CONTESTS, write-doubtful FOLDER CONTESTS, or one of the shapes with FOLDER SIZE;
audit SEEDS; harms SEEDS [FOLDER OF A REAL YEAR]; each-harm SEEDS FOLDER.
"""

import sys
import tempfile
from collections import Counter
from itertools import product
from pathlib import Path

import rfix
from archives import audit, harms, papers, shapes, troubles, user


def audit_many(seeds):
    faults, qsos, restored, restorable = Counter(), 0, 0, 0
    for seed in range(seeds):
        archive = papers.invent(seed)
        with tempfile.TemporaryDirectory() as folder:
            archive.write(Path(folder))
            result = rfix.fix_batch([Path(folder, "old"), Path(folder, papers.LOGBOOK)], merge=True)
        found = audit.audit(archive, result.files, papers.LOGBOOK)
        faults += found.faults
        qsos += len(archive.contacts)
        restored, restorable = restored + found.restored, restorable + found.restorable
    print(f"{seeds} archives, {qsos:,} QSOs; faults: {dict(faults) or 'none'}")
    print(f"restored in the general logbook: {restored:,} of {restorable:,}")


def audit_doubts(seeds):
    faults, lacking, questions = Counter(), Counter(), []
    for seed in range(seeds):
        archive = troubles.invent(seed, contests=32, size=270)
        with tempfile.TemporaryDirectory() as folder:
            archive.write(Path(folder))
            paths = [Path(folder, "old"), Path(folder, papers.LOGBOOK)]
            results = {"no answers": rfix.fix_batch(paths)}
            results["true answers"], _ = user.run_with_answers(archive, paths)
        questions.append(len(results["no answers"].questions))
        for name, result in results.items():
            found, still_lacking = user.after_import(archive, result.files)
            faults += found
            lacking[name] += still_lacking
    print(f"{seeds} doubtful archives; faults: {dict(faults) or 'none'}")
    print(f"QSOs still lacking: {dict(lacking)}; questions: {min(questions)} to {max(questions)}")


def audit_harms(seeds, year=None):
    for order in ("by time", "mixed within minutes"):
        total, corrected = Counter(), Counter()
        for seed in range(seeds):
            with tempfile.TemporaryDirectory() as name:
                folder = Path(name)
                sound = (
                    harms.of_a_real_year(Path(year), folder)
                    if year
                    else harms.invented(seed, folder)
                )
                trial = harms.Trial(sound, folder)
                for some in (harms.COMMON, list(harms.HARMS), harms.combined()):
                    total.update(trial.figures(some, order, seed))
                    corrected.update(trial.corrected(some, order, seed))
        print(f"{order}: {dict(total)}; with correct: {dict(corrected)}")


def audit_each_harm(seeds, year):
    with tempfile.TemporaryDirectory() as name:
        trial = harms.Trial(harms.of_a_real_year(Path(year), Path(name)), Path(name))
        for order, harm in product(("by time", "mixed within minutes"), harms.HARMS):
            total = sum((trial.figures([harm], order, seed) for seed in range(seeds)), Counter())
            print(f"{order}, {harm}: {dict(total)}", flush=True)


if sys.argv[1] in shapes.SHAPES:
    shapes.SHAPES[sys.argv[1]](int(sys.argv[3])).write(Path(sys.argv[2]))
elif sys.argv[1] == "harms":
    audit_harms(int(sys.argv[2]), *sys.argv[3:])
elif sys.argv[1] == "each-harm":
    audit_each_harm(int(sys.argv[2]), sys.argv[3])
elif sys.argv[1] == "write":
    papers.invent(1, int(sys.argv[3])).write(Path(sys.argv[2]))
elif sys.argv[1] == "write-doubtful":
    troubles.invent(1, contests=int(sys.argv[3]), size=270).write(Path(sys.argv[2]))
else:
    audit_many(int(sys.argv[2]))
    audit_doubts(int(sys.argv[2]))
