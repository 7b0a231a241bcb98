"""Mappings to ordered SQL, run in DuckDB."""
