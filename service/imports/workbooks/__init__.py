"""Workbooks as requests. `fields`, `layout` and `quoting` also drive the export."""
