"""API keys. Only their hashes are stored."""

import hashlib
import re
import secrets
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import bindparam, func, insert, or_, select, update

from store.database import Database, now
from store.tables import api_keys

OPEN_TENANT = "default"
"""Owns the jobs that are posted before any key exists."""

KEY_PATTERN = re.compile(r"sp_[0-9a-f]{8}_[0-9a-f]+")

# Revoked keys stay in the table, so that revoking the last one does not open the service.
_ANY_KEY = select(api_keys.c.id).exists()
_ACCESS = select(
    _ANY_KEY,
    select(api_keys.c.tenant)
    .where(api_keys.c.digest == bindparam("digest"), api_keys.c.revoked_at.is_(None))
    .scalar_subquery(),
)


class KeyRecord(NamedTuple):
    id: str
    tenant: str
    created_at: datetime
    revoked_at: datetime | None


class Access(NamedTuple):
    needs_key: bool
    tenant: str | None
    """The owner of the key that was shown, if it is valid."""


def create(database: Database, tenant: str) -> tuple[str, str]:
    """The id of a new key, and the key, which cannot be recovered later."""
    key_id = secrets.token_hex(4)
    key = f"sp_{key_id}_{secrets.token_hex(24)}"
    with database.writing() as connection:
        row = {"id": key_id, "tenant": tenant, "digest": _digest(key)}
        connection.execute(insert(api_keys).values(created_at=now(connection)), row)
    return key_id, key


def records(database: Database) -> list[KeyRecord]:
    query = select(*(api_keys.c[field] for field in KeyRecord._fields)).order_by("created_at")
    with database.reading() as connection:
        return [KeyRecord(*row) for row in connection.execute(query)]


def revoke(database: Database, id_or_key: str) -> str | None:
    """The id of the key, now revoked, or `None` if there is no such key."""
    with database.writing() as connection:
        key_id: str | None = connection.scalar(
            update(api_keys)
            .where(or_(api_keys.c.id == id_or_key, api_keys.c.digest == _digest(id_or_key)))
            .values(revoked_at=func.coalesce(api_keys.c.revoked_at, now(connection)))
            .returning(api_keys.c.id)
        )
    return key_id


def access(database: Database, key: str = "") -> Access:
    with database.reading() as connection:
        return Access(*connection.execute(_ACCESS, {"digest": _digest(key)}).one())


def _digest(key: str) -> str:
    # A key holds 192 random bits, so a slow password hash would add delay and no safety.
    return hashlib.sha256(key.encode()).hexdigest()
