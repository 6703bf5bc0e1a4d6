import openpyxl
import pytest

from reportkit.problems import InputError
from reportkit.records.sources import DataSettings
from reportkit.records.store import Records


@pytest.fixture
def records(tmp_path_factory):
    """Makes Records from files in data/: text, bytes, or {sheet: rows} for a workbook."""

    def make(files, season=2024, **settings):
        folder = tmp_path_factory.mktemp("report")
        (folder / "data").mkdir()
        for name, content in files.items():
            path = folder / "data" / name
            if isinstance(content, dict):
                book = openpyxl.Workbook()
                book.remove(book.active)
                for title, rows in content.items():
                    sheet = book.create_sheet(title)
                    for row in rows:
                        sheet.append(row)
                book.save(path)
            else:
                path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Records(folder, DataSettings(**settings), season)

    return make


@pytest.fixture
def refusal(records):
    """The problems for which a table is refused."""

    def read(table, files, **settings):
        with pytest.raises(InputError) as caught:
            records(files, **settings).table(table)
        return caught.value.problems

    return read
