import pytest


@pytest.fixture
def table(tmp_path):
    """Writes a CSV file whose lines are given with ` / ` between them."""

    def write(text, name="records.csv"):
        path = tmp_path / name
        path.write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
        return path

    return write
