"""The optimization methods, which choose the points to evaluate.

`trust_region/` is the default method. `algorithm_1.py` adapts the paper's method for
`search=False`. Neither calls the user's function: both are generators that follow `protocol.py`.
`domain/` handles scales, bounds, integers and constraints, and `settings.py` holds the tuning
constants of the default method. Start reading at `protocol.py`.
"""
