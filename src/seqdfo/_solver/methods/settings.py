"""The constants of the default method.

"Tuned" marks those that were chosen by experiment, on the development problems of docs/search.md.
A *scale* is the size of a change in one variable that should matter to f.
"""

# Scales and transforms

# A bound counts as absent if its distance from x0 is at least this. Solvers' usual stand-ins for
# infinity begin at about 1e19.
HUGE_BOUND = 1e18
# The distance must also be this many times |x0|, as some quantities really are that large.
HUGE_RATIO = 1e8
# A positive range is searched on a logarithmic scale if its bounds have at least this ratio.
DECADES = 1e3
# The largest scale of a logarithm: a factor of 20. A lower bound of 1e-300 only means "positive".
LARGEST_LOG_SCALE = 3.0
# For weights that must reach a total, a logarithmic scale turns linear below this share of x0.
# Tuned on test functions of weights: a larger share finds very small weights less precisely.
LINEAR_SHARE = 0.03
# A logarithm's asymptote lies beyond the bound by this share of its distance, so the bound itself
# can be reached.
BOUND_MARGIN = 0.03
# A scale is measured by probing f if the bounds suggest one this many times larger than x0 does.
DOUBTFUL_RATIO = 100.0
# The most rounds of probing, each with at least ten times the step. x0 gets as many calls first.
PROBE_ROUNDS = 5
# The largest share of the budget that steps from x0 may take.
PROBE_SHARE = 0.25
# Before a wide range is given up, a random search over it gets this share, up to LARGEST_DESIGN.
RANDOM_SEARCH_SHARE = 0.15

# Functions without noise

# f counts as free of noise once this many repeated calls have agreed, and none has differed.
AGREEMENTS = 3
# An agreement does not count if more than this share of the other points have the same value.
COMMON_VALUE_SHARE = 0.1
# The run ends after this many batches in a row without a new point, as a finite domain can run out.
MOST_IDLE_BATCHES = 300

# The global search

# It looks this many scales from x0. The default scale is a quarter of the range.
GLOBAL_REACH = 4.0
# It ends once its model holds this many values, as the time for a fit grows with their cube.
GLOBAL_VALUES = 250
# The space-filling design takes this share of the budget, up to the largest size. Tuned.
DESIGN_SHARE = 0.4
LARGEST_DESIGN = 50
# A prior can replace the design only if its points span this share of every variable's range.
COVERED_SHARE = 0.8
# The lower confidence bound is this many standard deviations below the mean. Tuned.
OPTIMISM = 3.0
# The number of random candidates for the next point, and of those in each generation of moves.
CANDIDATES = 150
# A large budget raises the number of points that are chosen at once up to this.
GLOBAL_BATCH = 25
# With common random numbers, at least this many points are chosen at once, and share a seed. Tuned.
PAIRED_BATCH = 5
# If it lasts to the end of the run, this share of the budget repeats the best points. Tuned.
REPEAT_SHARE = 0.12
# Its answer is x0 unless the model's best point is lower by this many standard deviations. Tuned.
LEAST_EVIDENCE = 1.5
# It hands over early if the noise has less than this share of the variance of its values. A local
# model can then gain precision that a global one cannot. Tuned.
LOW_NOISE = 0.003
# For that, it must have had this share of the budget. Tuned.
LEAST_GLOBAL_SHARE = 0.45
# Its model must also hold this many values for each variable, plus two. Tuned.
LEAST_GLOBAL_VALUES = 8
# The radius with which the local search then starts, as a share of the usual one. Tuned.
HANDOVER_WIDTH = 0.5

# The Gaussian process

# Values above this quantile are compressed logarithmically. Tuned.
WARP_QUANTILE = 0.7
# A value is a penalty if it is this many times further above the least than the next lower one is,
PENALTY_RATIO = 100.0
# and if at least this many different values lie below it.
ORDINARY_VALUES = 5
# Each hyperparameter has a log-normal prior, given by its median and its logarithm's standard
# deviation. These are for the variances of the trend, signal, block effect, noise and failures.
# Tuned.
VARIANCE_PRIORS = (0.2, 2.0), (1.0, 1.0), (0.1, 2.0), (0.01, 1.5), (1.0, 2.0)
# The same for a length scale in one dimension, as a share of the range. Tuned.
LENGTH_PRIOR = 0.35, 1.2
# The hyperparameters are estimated again when the number of values has grown by this factor.
REFIT_GROWTH = 1.15
# One such estimate evaluates the likelihood about this often.
LIKELIHOOD_EVALUATIONS = 12

# Sampling in the trust region

# A sample has one value at the centre for this many elsewhere, all on one seed if paired. Tuned.
GROUP = 10
# A sample goes at most this share of the way to a bound, because f often blows up there.
TOWARD_BOUND = 0.7
# With a small budget, samples are made smaller to allow this many iterations. Tuned.
FEWEST_ITERATIONS = 20
# A sample has at least (the calls so far) / (this number) points, so long runs need few fits.
MOST_ITERATIONS = 100
# A sample has at least this share of the values in the model, or it would hardly change the model.
SAMPLE_GROWTH = 1 / 8
# The least standard deviation of an integer variable in a sample. A third of the points then round
# to a neighbouring value.
INTEGER_SPREAD = 0.5
# The integer variables are fixed once the region would have shrunk by this factor, if it did not
# have to reach their neighbours, and none of them has moved meanwhile.
INTEGER_PATIENCE = 10.0

# The trust region's model

# A value is forgotten at this many radii from the centre, where its weight has fallen to 1/64.
HORIZON = 2.0
# The archive keeps at most this many coordinates, which bounds its memory.
ARCHIVE_NUMBERS = 2**19
# The model has a full Hessian up to this many variables. Beyond, that needs too much data and time.
FULL_HESSIAN_SIZE = 20
# The model has a diagonal Hessian up to this many variables, and beyond that a single curvature.
DIAGONAL_HESSIAN_SIZE = 300
# Outliers are clipped at this many median absolute deviations, which is 4 standard deviations.
FENCE = 6.0
# A failed call counts as this many median absolute deviations above the median. That is only
# moderately bad, because the failure may be chance. Tuned.
FAILED = 2.0
# The largest relative ridge penalties on the slopes, the mean curvature, the diagonal terms and the
# mixed terms. The first is small, because slopes shrunk to zero would stop the search. Tuned.
LARGEST_PENALTIES = 0.3, 1.0, 30.0, 30.0

# The trust region

# The initial radius, as a multiple of each variable's scale. Tuned.
FIRST_RADIUS = 0.8
# One iteration changes the radius by at most this factor, so most of the last sample stays in use.
GROWTH = 1.5
# It grows by this factor instead if a long step has gained at least the share LINEAR_SHARE of what
# the slope predicts. On a parabola, the minimum is then more than 5 such steps away.
FAST_GROWTH = 3.0
LINEAR_SHARE = 0.9
# Each axis is stretched by this power of the mean curvature over its own. A power of 0.5 would
# equalise the curvatures at once. Tuned.
RESHAPING = 0.4
# To damp a step, this multiple of the gradient's error is added to each curvature. Tuned.
DAMPING = 0.7
# The region widens until the model varies over it by this many standard errors of a slope. Tuned.
RESOLUTION = 10.0
# The same with common random numbers, whose noise in differences shrinks with the region. Tuned.
PAIRED_RESOLUTION = 4.0
# Beyond this many variables the resolution grows like sqrt(n), as the gradient's error does. Tuned.
FEW_VARIABLES = 10
# Residuals of more than this many times the noise show that a quadratic does not fit f. Tuned.
LACK_OF_FIT = 1.5
# Once a model rests on this many values for each variable, further values help little.
SETTLED = 25

# Tests and restarts

# A difference of this many standard errors is significant, as is customary.
SIGNIFICANCE = 2.0
# A single value shows a clear change if it differs by this many standard deviations.
CLEAR = 4.0
# A few new values overrule the result of a whole search only at this many standard errors.
OVERRULING = 3.0
# A truncated test's boundary, in standard deviations of the sum of all its pairs. Between two
# equally good points, the test then finds a significant difference in about 5% of cases (Wald).
BOUNDARY = 0.75
# A step is tested on at most this many pairs, because the model knows more than the test. Tuned.
STEP_PAIRS = 3
# The share of the budget reserved for the last comparison with the baseline. Calls that this
# comparison does not need go to the final estimate.
CLOSING_SHARE = 0.04
# Restarts may take this share of the calls, which raises the incumbent's standard error by 15%.
RESTART_SHARE = 1 / 4
# A restart's radius is up to this many times the first, so that it reaches nearby local minima.
RESTART_WIDTH = 4.0

# Rare losses

# Losses are looked for among this many of the latest values at a search's centres.
REPLICATIONS = 1000
# The test of where losses occur is sized to see this many, if half the calls left pay for that.
LOSSES = 60
# The prior standard deviation of the slope of a loss's log odds, per scale. It allows a sharp edge.
LOSS_TREND = 5.0
# The significance level of that test: its probability of finding a trend where there is none.
LOSS_LEVEL = 0.02

# Warm starts

# A warm start's radius is at least this share of the usual one, as the old optimum may be off.
LEAST_WARM_WIDTH = 0.25
# A warm start tests up to this many steps from the earlier values alone before it samples. Tuned.
UNSAMPLED_STEPS = 5
