"""Runs solvers on noisy problems, keeps the runs, and writes their traces."""
