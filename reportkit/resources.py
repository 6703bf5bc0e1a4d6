"""Where the notebooks, templates and examples are, in a checkout or an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_ROOT = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parent

NOTEBOOKS = _ROOT / "notebooks"
TEMPLATES = _ROOT / "templates"
EXAMPLES = _ROOT / "params"


def reports_in(folder: Path) -> list[Path]:
    """The report folders directly inside `folder`, by name."""
    return sorted(path.parent for path in folder.glob("*/report.yaml"))
