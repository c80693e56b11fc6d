"""One run of the solver, from the first call to the final estimate.

`driver.py` takes batches of points from the method and offers them to `minimize` or `Optimizer`.
`budget.py` counts the calls and the time, and writes each value to the journal. `progress.py`
follows the current point, and estimates f and its standard error there. Start reading at
`driver.py`.
"""
