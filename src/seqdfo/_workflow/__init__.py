"""Connects the package to Snakemake.

Only the runs that the store lacks become jobs (`_experiment/store.py`). All that follows from them
is cheap, and is an ordinary rule with inputs and params (`steps.py`).
"""
