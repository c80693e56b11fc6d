"""The domain of the default method: scales, bounds, integer variables and constraints.

The method works on *points*, whose coordinates are measured from x0 in each variable's scale.
`scales.py`, `linear_sizes.py` and `probing.py` choose the scales.
`transform.py` maps a point to the user's x.
`feasible_set.py` moves samples and steps to points that satisfy the bounds, the constraints and
integrality, with the help of `projection.py` and `integer_program.py`. `start.py` does so for an
infeasible x0. Begin with `transform.py`.
"""
