"""A first draft of a study's mappings, from its export.

A guess is written out and marked. A choice that the export does not settle is marked and left out, so that
whatever needs it fails by name. No value of the data goes into the mappings, which are kept in git.
"""
