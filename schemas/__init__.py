"""The wire contract: pydantic models and their validation."""
