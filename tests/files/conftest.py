from pathlib import Path

import pytest


@pytest.fixture
def saved(tmp_path):
    """A function that puts text or bytes in a file and returns its path."""

    def save(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def samples():
    return Path(__file__).parent / "samples"


@pytest.fixture
def outside_samples():
    """Other people's files, which are kept beside the repository and not in it."""
    folder = Path(__file__).parents[3] / "shared" / "samples"
    if not folder.is_dir():
        pytest.skip("the files of other programs are not at hand")
    return folder


@pytest.fixture
def workbook(tmp_path):
    """A function that saves sheets, given by name as lists of rows."""

    def save(**sheets):
        import openpyxl

        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save
