"""The datasets in forms that others open."""
