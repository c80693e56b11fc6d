"""Runs solvers on noisy problems and stores their traces."""
