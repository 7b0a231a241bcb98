"""Raw exports to text tables in which each value keeps its position."""
