"""Stage order, locking, atomic publishing and the manifest."""
