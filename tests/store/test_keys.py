from sqlalchemy import select

from store import keys
from store.tables import api_keys


def test_service_stays_closed_after_its_last_key_is_revoked(database):
    assert keys.access(database) == (False, None)
    key_id, key = keys.create(database, "north")
    assert keys.access(database, key) == (True, "north")
    assert keys.access(database, key[:-1]) == (True, None)
    assert keys.revoke(database, key) == keys.revoke(database, key_id) == key_id
    assert keys.access(database, key) == (True, None)


def test_nothing_that_is_stored_works_as_a_key(database):
    _, key = keys.create(database, "north")
    with database.reading() as connection:
        stored = [str(value) for value in connection.execute(select(api_keys)).one()]
    assert not any(key[-20:] in value or keys.access(database, value).tenant for value in stored)
