"""The peers, each with the signature of a study's solver."""

from functools import partial
from itertools import count

import numpy as np
import testbed  # first, as it chooses SimOpt's generator

# isort: split
import PyNomad
from cma import CMAEvolutionStrategy, NoiseHandler
from pybads import BADS
from simopt.experiment.run_solver import _run_mrep
from simopt.problem import Objective, RepResult
from simopt.solvers.astrodf import ASTRODF
from simopt.solvers.neldmd import NelderMead

NELDER_MEAD_REPLICATIONS = 30  # its default
NOISE_HANDLER_CALLS = [1, 1, 30]  # least, first and most calls a point, as in pycma's example
BADS_PILOT = 10  # calls that estimate `noise_size`; they are charged
BADS_PLAUSIBLE = 2  # scales on either side; with two bounds, that is as wide as the box


def scale_of(x0, bounds):
    """A quarter of the range, or else half of |x0|, or of the way to a bound, or else 1."""
    lower, upper = np.transpose(bounds)
    scale = np.ones(len(x0))
    for guess in np.minimum(x0 - lower, upper - x0) / 2, abs(x0) / 2, (upper - lower) / 4:
        scale = np.where((guess > 0) & (guess < np.inf), guess, scale)
    return scale


def _seed(rng):
    return int(rng.integers(2**31))


def _run_in_simopt(solver, fun, x0, budget, bounds, rng, callback):
    """Its problem keeps its bounds and its random solutions, but gets its values from `fun`."""
    problem = type(testbed.problem(testbed.starting_at(x0)))(fixed_factors={"budget": budget})
    # Set afterwards, as the constructor of DYNAMNEWS-1 takes only integers.
    problem.factors["initial_solution"] = tuple(x0.tolist())
    problem.gradient_available = False

    def inside(x):
        """ASTRO-DF can step past a bound on which it stands."""
        return np.clip(x, *np.transpose(bounds))

    def simulate(solution, replications=1):
        if solver.recommended_solns:
            callback(inside(solver.recommended_solns[-1].x))
        for _ in range(replications):
            seed = solution.n_reps if solver.config.crn_across_solns else None
            value = fun(inside(solution.x), seed)
            solution.add_replicate_result(RepResult([Objective(-problem.minmax[0] * value)]))

    problem.simulate = simulate
    recommended, _ = _run_mrep(solver, problem, _seed(rng))
    return inside(recommended["solution"].iloc[-1])


def astro_df(fun, x0, *, budget, bounds, rng, callback, paired=False, **_):
    factors = {"crn_across_solns": paired, "use_gradients": False}
    return _run_in_simopt(ASTRODF(fixed_factors=factors), fun, x0, budget, bounds, rng, callback)


def nelder_mead(fun, x0, *, budget, bounds, rng, callback, paired=False, **_):
    """It refuses a budget that its first simplex would use up, so that gets at most half."""
    replications = min(NELDER_MEAD_REPLICATIONS, budget // (2 * (len(x0) + 1)))
    factors = {"crn_across_solns": paired, "r": replications}
    return _run_in_simopt(NelderMead(fixed_factors=factors), fun, x0, budget, bounds, rng, callback)


def evolution_strategy(x0, bounds, rng, **options):
    """pycma does not support one variable, so a second is added that has no effect."""

    def padded(vector):
        return np.resize(vector, max(2, len(vector))).tolist()

    options |= {
        "bounds": [padded(side) for side in np.transpose(bounds)],
        "CMA_stds": padded(scale_of(x0, bounds)),
        "seed": 1 + _seed(rng),  # 0 would mean the clock
        "verbose": -9,
    }
    return CMAEvolutionStrategy(padded(x0), 1.0, options)


def pycma(fun, x0, *, bounds, rng, callback, paired=False, **_):
    """Answers with its mean, as its docs advise under noise. Paired: one seed a generation."""
    strategy, n = evolution_strategy(x0, bounds, rng), len(x0)
    for generation in count():
        points, call = strategy.ask(), partial(fun, seed=generation if paired else None)
        strategy.tell(points, [call(x[:n]) for x in points])
        callback(strategy.result.xfavorite[:n])


def pycma_noise_handler(fun, x0, *, bounds, rng, callback, **_):
    strategy, n = evolution_strategy(x0, bounds, rng), len(x0)
    handler = NoiseHandler(strategy.N, maxevals=NOISE_HANDLER_CALLS)

    def padded(x):
        return fun(x[:n])

    while True:
        points, values = strategy.ask_and_eval(padded, evaluations=handler.evaluations)
        strategy.tell(points, values)
        callback(strategy.result.xfavorite[:n])
        strategy.sigma *= handler(points, values, padded, strategy.ask)


def pybads(fun, x0, *, budget, bounds, rng, **_):
    lower, upper = np.transpose(bounds)
    reach = np.where(np.isfinite(upper - lower), np.inf, BADS_PLAUSIBLE * scale_of(x0, bounds))
    plausible = np.maximum(x0 - reach, lower), np.minimum(x0 + reach, upper)
    noise = float(np.std([fun(x0) for _ in range(BADS_PILOT)], ddof=1))
    options = {
        "uncertainty_handling": True,
        "noise_size": noise or None,
        "max_fun_evals": budget - BADS_PILOT,
        "random_seed": _seed(rng),
        "display": "off",
        "show_tips": False,
    }
    return BADS(fun, x0, lower, upper, *plausible, options=options).optimize()["x"]


def nomad(fun, x0, *, budget, bounds, rng, **_):
    """NOMAD 4 documents no setting for noise."""

    def blackbox(point):
        x = np.array([point.get_coord(i) for i in range(point.size())])
        point.setBBO(str(fun(x)).encode())
        return 1

    def listed(vector):
        return "( " + " ".join(str(v) if np.isfinite(v) else "-" for v in vector) + " )"

    lower, upper = np.transpose(bounds)
    settings = [
        "BB_OUTPUT_TYPE OBJ",
        "DISPLAY_DEGREE 0",
        f"MAX_BB_EVAL {budget}",
        f"LOWER_BOUND {listed(lower)}",
        f"UPPER_BOUND {listed(upper)}",
        f"INITIAL_FRAME_SIZE {listed(scale_of(x0, bounds))}",
        f"SEED {1 + rng.integers(10_000)}",
    ]
    return PyNomad.optimize(blackbox, x0.tolist(), [], [], settings)["x_single_best"]
