"""Mapping files, read into typed and checked models."""
