"""Clinical trial exports to SDTM and ADaM, by the rules of the statistical analysis plan."""

__version__ = "0.1.0"
