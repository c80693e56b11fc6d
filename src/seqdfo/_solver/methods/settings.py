"""The search step's constants.

"Tuned" marks those that were chosen on the development families of docs/search.md.
"""

# Scales and transforms
HUGE_BOUND = 1e8  # times max(|x0|, 1): a bound this far off stands for "no bound"
DECADES = 1e3  # a positive range with this ratio is searched in logarithms
LARGEST_LOG_SCALE = 3.0  # a factor of 20: a lower bound of 1e-300 only says "positive"
BOUND_MARGIN = 0.03  # of its distance: logarithms aim past a bound, so that it can be reached
DOUBTFUL_RATIO = 100.0  # of the scale by range to that by size, from which f is asked
PROBE_ROUNDS = 5  # at most, each with ten times the step or more; also the replications at x0
PROBE_SHARE = 0.25  # of the budget, at most

# Sampling
GROUP = 10  # values for each one at the centre, and on each seed. Tuned
TOWARD_BOUND = 0.7  # of the way: f often blows up at a bound, so only a step may go there
FEWEST_ITERATIONS = 20  # that a small budget should allow, at the price of smaller samples. Tuned
MOST_ITERATIONS = 100  # while the calls grow by a factor of e, so that long runs stay quick
SAMPLE_GROWTH = 1 / 8  # of the values in the model: a smaller sample would hardly change it
WHOLE_SPREAD = 0.5  # units, at least, as a deviation: a third of the samples round to a neighbour

# The model
HORIZON = 2.0  # radii, where a value's weight has fallen to 1/64 and it is forgotten
ARCHIVE_NUMBERS = 2**19  # coordinates to keep, which bounds the memory
FULL_HESSIAN_SIZE = 20  # variables up to which a whole Hessian is worth its time and data
DIAGONAL_HESSIAN_SIZE = 300  # and up to which its diagonal is
FENCE = 6.0  # median deviations, 4 standard ones, at which outliers are winsorised
FAILED = 2.0  # median deviations that a failed call counts as: bad, but it may be chance. Tuned
# The largest ridge penalty on slopes, the mean curvature, diagonal and mixed terms, over the weight
# of their data. A slope that could be shrunk to nothing would stop the search. Tuned
LARGEST_PENALTIES = 0.3, 1.0, 30.0, 30.0

# The trust region
FIRST_RADIUS = 0.8  # scales. Tuned
GROWTH = 1.5  # or its inverse, at most, in one iteration: most of the last sample stays in use
RESHAPING = 0.4  # the power of the curvatures' ratios; 0.5 would equalise them at once. Tuned
DAMPING = 0.7  # of the gradient's error is added to each curvature. Tuned
RESOLUTION = 10.0  # standard errors of a slope by which the model should rise in the region. Tuned
PAIRED_RESOLUTION = 4.0  # noise between points on one seed shrinks with the region. Tuned
FEW_VARIABLES = 10  # beyond, the resolution grows as the gradient's error does: as sqrt(n). Tuned
LACK_OF_FIT = 1.5  # times the noise: residuals beyond this show that f is no quadratic. Tuned
SETTLED = 25  # values for each variable in a model, after which more of them help little

# Tests and restarts
SIGNIFICANCE = 2.0  # standard errors, by custom
CLEAR = 4.0  # deviations by which a single value shows a change
OVERRULING = 3.0  # standard errors by which a few values may overrule a whole search
BOUNDARY = 0.75  # deviations of a test's longest sum: by Wald, it then errs in 5% of ties
STEP_PAIRS = 3  # at most, for a step: the model knows more than the test. Tuned
CLOSING_SHARE = 0.04  # of the budget, for the comparison with x0; the final estimate gets the rest
DOUBT_SHARE = 1 / 4  # at most, for that comparison while there is no evidence of a gain
RESTART_SHARE = 1 / 4  # of the calls: the incumbent's standard error grows by only 15%
RESTART_WIDTH = 4.0  # times the first radius, at most, which takes in the valleys next door

# Rare losses
REPLICATIONS = 1000  # the latest values at a search's centres, among which they are sought
LOSSES = 60  # to expect in the test of where they strike, if half the budget left pays for that
LOSS_TREND = 5.0  # the prior deviation of their log odds' slope, per scale: an edge may be sharp
LOSS_LEVEL = 0.02  # the test's chance of seeing a trend where there is none

# Earlier values
LEAST_WARM_WIDTH = 0.25  # times the first radius: an older model's optimum may be a little off
UNSAMPLED_STEPS = 5  # tested steps on earlier values alone, before the first sample. Tuned
