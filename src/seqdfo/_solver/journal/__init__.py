"""The journal: a file with every call of a run, from which an interrupted run is resumed.

`journal.py` decides what is written, and checks that a file belongs to the problem. `replay.py`
gives the stored values back to the method. `file.py` reads and appends lines with checksums,
`locking.py` keeps a second process out, and `resumed_noise.py` notices noise that is drawn twice.
Start reading at `replay.py`.
"""
