"""The solver for users' own noisy functions: `minimize`, and its ask-and-tell form `Optimizer`.

Both check their arguments (`inputs/`) and then use one driver (`run/`). The driver runs a method
(`methods/`), which asks for batches of points and never calls the function itself. `minimize` has
each batch evaluated by an engine (`workers/`), while `Optimizer` hands it to the user. Every value
can be written to a journal (`journal/`). Start reading at `minimize.py`, and then `run/driver.py`.

Users' pickles name classes in `optimizer.py`, `result.py` and `status.py`, so those must not move.
"""
