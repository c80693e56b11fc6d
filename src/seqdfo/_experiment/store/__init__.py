"""Keeps finished runs on disk, so that a run is repeated only if something it depends on changed.

A run depends on its settings, and on the files and packages that its job read. `tracker.py` records
those reads, and `reads.py` names and fingerprints them. `kept_runs.py` defines the store's files.
`batches.py` divides the missing runs among jobs, and `export.py` writes a study's trace files from
the store. Start reading at `kept_runs.py`.
"""
