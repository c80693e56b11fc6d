"""Builds the test problems: CUTEst problems from S2MPJ, a few formulas, and users' own.

S2MPJ is a translation of the CUTEst collection into Python. Its evaluation of f is too slow for
thousands of runs, so `compiler/` turns each problem into machine code, and `checking.py` compares
that with S2MPJ's own values. `table.py` reads a CSV table of problems and sizes. `users.py` and
`simulation.py` load users' problems. Start reading at `load_problem` in `problem.py`.
"""
