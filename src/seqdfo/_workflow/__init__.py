"""Connects the package to Snakemake.

A run is identified by a digest of its settings, and by the files and packages that its job really
read (`reads`). Finished runs are kept under that identity (`store`), and only the missing ones
become jobs. All that follows is cheap, and is an ordinary rule with inputs and params (`session`).
"""
