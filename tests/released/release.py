"""Release 0.2.0 (commit 317d0d8): its notebooks, its examples and the results that it gave."""

import csv
import math
import shutil
import tarfile
import tomllib
from fnmatch import fnmatchcase
from pathlib import Path

HERE = Path(__file__).parent


def unpack(folder):
    with tarfile.open(HERE / "0.2.0.tar.xz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            path = folder / member.name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(archive.extractfile(member).read())
    return folder


def with_its_notebooks(release, name, folder):
    """An example as an agency would have it that had copied every notebook."""
    report = Path(shutil.copytree(release / "params" / name, folder / name))
    shutil.copytree(release / "notebooks", report / "notebooks")
    return report


def corrected(name):
    """Patterns of the ids that a later release moved on purpose; moved/ gives each reason."""
    files = (tomllib.loads(path.read_text("utf-8")) for path in (HERE / "moved").glob("*.toml"))
    return [pattern for file in files for pattern in file.get(name, {})]


def differences(release, name, results, chapters=None):
    """Each result of 0.2.0 that is gone, or whose numbers moved for no listed reason."""
    with (release / "results" / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        released = [
            row for row in csv.DictReader(file) if row["chapter"] in (chapters or [row["chapter"]])
        ]
    patterns, found = corrected(name), []
    for row in released:
        now = results.get(row["id"])
        if now is None:
            found.append(f"{row['id']} is gone")
            continue
        for key in ("value", "se", "low", "high"):
            was = float(row[key]) if row[key] else None
            same = was == now[key] or (
                None not in (was, now[key])
                and math.isclose(was, now[key], rel_tol=1e-6, abs_tol=1e-9)
            )
            if not same and not any(fnmatchcase(f"{row['id']}:{key}", p) for p in patterns):
                found.append(f"{row['id']}:{key} was {was} and is {now[key]}")
    return found
