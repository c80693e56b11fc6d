"""The default method of `minimize`: a trust-region method on regression models. Not in the paper.

Each iteration samples f in an ellipsoid (`region.py`), fits a quadratic to the nearby values
(`archive.py`, `model.py`, `regression.py`), and tests the step to its minimiser with the paper's
sequential test (`acceptance.py`). `local_search.py` is that iteration. `method.py` runs it, adds
`warm_start.py`, `restarts.py` and `rare_losses.py`, and decides whether the answer beats x0. All of
them call f through `objective.py`. Start reading at `local_search.py`, beside docs/search.md.
"""
