"""SimOpt's integer problems with at most bounds, and solvers that are told which they are."""

from functools import partial
from itertools import count

import adapters
import numpy as np
import PyNomad
import testbed
from mrg32k3a.mrg32k3a import MRG32k3a
from simopt.models import dualsourcing, example, hotel, ironore

import seqdfo

# Each with its integer variables. That of IRONORE-1 is the stock at which the mine stops.
PROBLEMS = {
    "DUALSOURCING": (dualsourcing.DualSourcingMinCost(), [True] * 2),
    "EXAMPLE": (example.Example2Problem(), [True] * 4),
    "IRONORE": (ironore.IronOreMaxRev(), [False, True, False, False]),
    "HOTEL": (hotel.HotelRevenue(), [True] * 56),
}


def replication(name, x, seed):
    """To be minimised. It rounds, since pycma answers with a mean."""
    problem, whole = PROBLEMS[name]
    point = tuple(round(v) if flag else v for v, flag in zip(x.tolist(), whole, strict=True))
    streams = [MRG32k3a(s_ss_sss_index=[0, k, int(seed)]) for k in range(problem.model.n_rngs)]
    problem.model.factors.update(problem.vector_to_factor_dict(point))
    for part in problem.model, problem:
        part.before_replicate(streams)
    return -problem.minmax[0] * float(problem.replicate(point).objectives[0].value())


def simulation(name, n):
    problem = PROBLEMS[name][0]
    return seqdfo.Simulation(
        partial(replication, name),
        problem.factors["initial_solution"],
        bounds=list(zip(problem.lower_bounds, problem.upper_bounds, strict=True)),
        replications=testbed.REPLICATIONS,
    )


DUALSOURCING, EXAMPLE, IRONORE, HOTEL = (partial(simulation, name) for name in PROBLEMS)


def integrality(x0):
    """A study tells a solver only the start."""
    (whole,) = (
        w for p, w in PROBLEMS.values() if np.array_equal(p.factors["initial_solution"], x0)
    )
    return whole


def search(fun, x0, *, budget, bounds, rng, callback, paired=False, **_):
    options = {"budget": budget, "bounds": bounds, "rng": rng, "callback": callback}
    return seqdfo.minimize(fun, x0, integrality=integrality(x0), paired=paired, **options).x


def pycma(fun, x0, *, bounds, rng, callback, paired=False, **_):
    whole = np.flatnonzero(integrality(x0)).tolist()
    strategy = adapters.evolution_strategy(x0, bounds, rng, integer_variables=whole)
    for generation in count():
        points = strategy.ask()
        strategy.tell(points, [fun(x, generation if paired else None) for x in points])
        callback(np.clip(strategy.result.xfavorite, *np.transpose(bounds)))


def nomad(fun, x0, *, budget, bounds, rng, **_):
    whole = integrality(x0)

    def blackbox(point):
        point.setBBO(str(fun(np.array([*map(point.get_coord, range(len(x0)))]))).encode())
        return 1

    lower, upper = np.transpose(bounds)
    vectors = {
        "BB_INPUT_TYPE": np.where(whole, "I", "R"),
        "LOWER_BOUND": lower,
        "UPPER_BOUND": np.where(upper < np.inf, upper.astype(str), "-"),
        "INITIAL_FRAME_SIZE": np.ceil(adapters.scale_of(x0, bounds)),
    }
    settings = [f"{name} ( {' '.join(map(str, vector))} )" for name, vector in vectors.items()]
    settings += ["BB_OUTPUT_TYPE OBJ", "DISPLAY_DEGREE 0", f"MAX_BB_EVAL {budget}"]
    settings += [f"SEED {1 + rng.integers(10_000)}"]
    # Once it has converged, it circles among cached points until it crashes.
    settings += ["MAX_ITERATIONS 200"]
    return PyNomad.optimize(blackbox, x0.tolist(), [], [], settings)["x_single_best"]
