import pytest

from reportkit.render.documents import write_documents
from tests.render import sample


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """The folder that holds the sample report in every format."""
    base = tmp_path_factory.mktemp("sample")
    contents = sample.full_report(base / "report", draft=True)
    formats = ["html", "pdf", "docx", "xlsx"]
    assert write_documents(contents, formats, base / "out", base / "cache") == []
    return base / "out"


@pytest.fixture
def render(tmp_path):
    """Writes a small report into `render.out`, and gives the warnings."""

    def write(formats=("html",), **given):
        contents = sample.contents(tmp_path / "report {é}", **given)
        return write_documents(contents, formats, write.out, tmp_path / "cache", write.names)

    write.out, write.names = tmp_path / "out", {}
    return write
