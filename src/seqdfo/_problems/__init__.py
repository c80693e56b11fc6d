"""Test problems: S2MPJ's CUTEst problems, compiled, and a few written from formulas."""
