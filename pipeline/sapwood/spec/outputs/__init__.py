"""outputs/*.yaml and report.yaml: the tables, listings and figures of a study."""
