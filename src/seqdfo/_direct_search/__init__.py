"""The paper's method: direct search in which a hypothesis test decides whether to accept a step.

The paper is Ding, Rinaldi and Vicente, arXiv:2509.14505, and we use its notation. f is the function
to minimise, and F is one noisy value of it. A step from x to a trial point, with step size delta,
should be accepted if it lowers f by c delta^2. One *observation* costs two evaluations:

    Y = c delta^2 - (F(x) - F(trial))

A test decides from several observations whether E[Y] <= 0. The *accuracy* C bounds its error: if
E[Y] > 0, the test may accept with a probability of at most C / E[Y].

Start reading at `algorithm.py`, which is Algorithm 1, and then `hypothesis_tests.py`. `oracle.py`
supplies the observations and counts the budget, and `simulated_oracles.py` and `noise.py` simulate
the experiment's noise. `variance_estimate.py` and `slack.py` are our own additions.
"""
