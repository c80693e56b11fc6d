"""Runs solvers that are not ours: a user's own, and those of other packages, the "peers".

Such code may ignore its budget, crash, hang, or keep state between runs. `supervisor.py` gives it
the function and the callback, and guards against the first three. `loading.py` imports a solver,
checks its signature and isolates its runs. `peers.py` adapts pycma, noisyopt and Py-BOBYQA to the
signature that a study expects. Start reading at `supervisor.py`.
"""
