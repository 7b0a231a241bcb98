"""Statistical methods, as typed functions on arrays and DataFrames."""
