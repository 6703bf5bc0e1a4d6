"""Times the writing of one example's documents, apart from running its notebooks.

python -m tests.benchmarks.documents imw-2008
"""

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import pypdf

from reportkit.render import documents
from reportkit.resources import EXAMPLES


def build(name, scratch):
    """Builds the example, keeping what the renderer was given."""
    from reportkit.cli import main

    command = [
        "reportkit",
        "build",
        str(EXAMPLES / name),
        "--to",
        "pdf",
        "--out",
        str(scratch / "built"),
    ]
    with (
        mock.patch.object(documents, "write_documents", wraps=documents.write_documents) as spy,
        mock.patch.object(sys, "argv", command),
        contextlib.suppress(SystemExit),
    ):
        main()
    (scratch / "contents").write_bytes(pickle.dumps(spy.call_args.args[0]))
    return len(pypdf.PdfReader(scratch / "built" / "report.pdf").pages)


def write(scratch, formats, label):
    contents = pickle.loads((scratch / "contents").read_bytes())
    documents.warm_up(formats)
    started, before = time.perf_counter(), sum(os.times()[:4])
    documents.write_documents(contents, formats, scratch / "out", scratch / "-".join(formats))
    wall, cpu = time.perf_counter() - started, sum(os.times()[:4]) - before
    print(f"{','.join(formats):10} {label:12} {wall:5.2f} s, {cpu:5.2f} s of CPU")


def main(name):
    with tempfile.TemporaryDirectory() as scratch:
        print(f"{name}: {build(name, Path(scratch))} pages")
        for formats in ("html,pdf", "docx,xlsx"):
            for label in ("empty cache", "full cache"):
                # A new process each time, since Typst remembers layouts.
                subprocess.run(
                    [sys.executable, "-m", __spec__.name, scratch, formats, label], check=True
                )


if __name__ == "__main__":
    if len(sys.argv) == 4:
        write(Path(sys.argv[1]), sys.argv[2].split(","), sys.argv[3])
    else:
        main(sys.argv[1])
