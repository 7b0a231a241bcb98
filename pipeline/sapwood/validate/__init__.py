"""Pandera schemas and edit checks, giving findings."""
