from pathlib import Path

import pytest
from alembic.config import main as alembic
from sqlalchemy import text

from store import schema
from store.database import Database
from workers.settings import Settings

PYPROJECT = str(Path(__file__).parents[2] / "pyproject.toml")


@pytest.fixture(params=["sqlite", "postgres"])
def empty(request, tmp_path, monkeypatch):
    monkeypatch.setenv("SURGEPLAN_DATA_DIR", str(tmp_path))
    if request.param == "postgres":
        url = request.getfixturevalue("postgres").new_database()
        monkeypatch.setenv("SURGEPLAN_DATABASE_URL", url)
    database = Database(Settings().database(), patient=True)
    yield database
    database.close()


def test_alembic_check_passes_after_migrating_and_notices_drift(empty, capsys):
    assert schema.is_behind(empty)
    schema.migrate(empty)
    alembic(["--config", PYPROJECT, "check"])
    with empty.writing() as connection:
        connection.execute(text("ALTER TABLE jobs ADD COLUMN stray TEXT"))
    with pytest.raises(SystemExit):
        alembic(["--config", PYPROJECT, "check"])
    assert "stray" in "".join(capsys.readouterr())


def test_schema_of_a_later_release_is_left_alone(empty):
    schema.migrate(empty)
    with empty.writing() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = 'later'"))
    schema.migrate(empty)
    assert not schema.is_behind(empty)
