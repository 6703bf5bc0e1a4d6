"""What an editor counts in built reports: daggers, near-empty pages and repeated sentences.

python -m tests.benchmarks.editorial output/* [--list]

A page is near-empty if its ink ends within the top quarter of the text block; the title page does
not count. A sentence is one of six words or more in a paragraph, list, caption or note of
report.html, and is repeated if the same words came earlier. Needs pdftoppm (poppler).
"""

import argparse
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pypdf
from bs4 import BeautifulSoup
from PIL import Image

MOST_EMPTY_PAGES, MOST_REPEATED, MOST_DAGGERS = 2, 0.03, 59
_DOTS_PER_INCH = 18
_SENTENCE_END = re.compile(r"(?<=[a-z\d)%]{2}[.!?])(?<!et al\.)\s+(?=[A-Z\d])")


def near_empty_pages(pdf: Path) -> list[int]:
    """Counted from the title page, as a viewer counts them."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            ["pdftoppm", "-gray", "-r", str(_DOTS_PER_INCH), pdf, f"{folder}/p"], check=True
        )
        pages = [np.array(Image.open(path)) for path in sorted(Path(folder).iterdir())]
    blocks = [page[_DOTS_PER_INCH:-_DOTS_PER_INCH].min(axis=1) < 225 for page in pages]
    return [n for n, inked in enumerate(blocks, 1) if n > 1 and not inked[len(inked) // 4 :].any()]


def sentences(html: Path) -> list[str]:
    page = BeautifulSoup(html.read_text(encoding="utf-8"), "html.parser").main
    blocks = page.select("p:not(.reference), caption, figcaption")
    texts = (" ".join(block.get_text().split()) for block in blocks)
    return [each for text in texts for each in _SENTENCE_END.split(text) if each.count(" ") >= 5]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--list", action="store_true", help="print each repeated sentence")
    options, failed = parser.parse_args(), False
    print("report | pages | summary pages | near-empty pages | repeated sentences | daggers")
    for folder in (each for each in options.folders if (each / "report.pdf").is_file()):
        texts = [page.extract_text() for page in pypdf.PdfReader(folder / "report.pdf").pages]
        empty = near_empty_pages(folder / "report.pdf")
        counts = Counter(sentences(folder / "report.html"))
        repeated = 1 - len(counts) / counts.total()
        daggers = sum(text.count("†") for text in texts)
        summary = sum(text.startswith("Executive summary") for text in texts)
        print(f"{folder.name} | {len(texts)} | {summary} | {empty} | {repeated:.1%} | {daggers}")
        failed |= (
            len(empty) > MOST_EMPTY_PAGES or repeated >= MOST_REPEATED or daggers > MOST_DAGGERS
        )
        for sentence, count in counts.most_common() if options.list else ():
            if count > 1:
                print(f"    {count} times: {sentence}")
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
