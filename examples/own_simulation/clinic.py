"""A simulation of one's own: how far apart should a doctor's appointments be?

Visits take a random time. Close appointments keep patients waiting, and distant ones leave the
doctor idle.
"""

import numpy as np

import seqdfo

IDLE_COST = 3  # of a minute, in minutes of a patient's waiting


def session_cost(intervals, seed):
    """One session. All of its random numbers come from the seed."""
    visits = np.random.default_rng(seed).lognormal(np.log(15), 0.5, len(intervals))
    waiting = cost = 0.0
    for visit, interval in zip(visits, intervals, strict=True):
        overrun = waiting + visit - interval
        waiting, idle = max(overrun, 0), max(-overrun, 0)
        cost += waiting + IDLE_COST * idle
    return cost


def appointments(n):
    """The n intervals, in minutes, between n + 1 patients."""
    return seqdfo.Simulation(
        session_cost, x0=np.full(n, 30.0), bounds=[(0, 60)] * n, budget=200 * n
    )
