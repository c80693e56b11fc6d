"""Makes the calls of the user's function for `minimize`, in this process or in others.

An *engine* takes a pending batch, calls the function at each of its points, and gives every value
to the budget as soon as it arrives. `selection.py` chooses the engine from the argument `workers`,
`engines.py` defines them, and `pool.py` adds local processes with a timeout. `calls.py` holds the
objects that travel to a worker and back, and `reseeding/` keeps the workers' noise independent.
Start reading at `engines.py`.
"""
