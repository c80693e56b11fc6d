#import "style.typ": *
#let s = data.settings
#let checks(start) = data.verification.filter(row => row.claim.starts-with(start))
#let with-verdict(word) = data.verification.filter(row => row.verdict == word)
#let erratum = checks("(2.10) and").first()
#let by-formula = data.problems.filter(p => p.source == "formula").map(p => p.name)
#let always-fastest = data.summary.all(row => row.solver != "sequential" or (
  calc.abs(row.fastest + row.unimproved - 1) < 0.01
))

#show: article.with(
  "[Re] Sequential test sampling for stochastic derivative-free optimization",
  [A replication with seqdfo of A. Ding, F. Rinaldi and L. N. Vicente, arXiv:2509.14505],
)

*Summary.* When a function is seen only through noise, direct search must decide from samples
whether a step is good enough. The paper lets a sequential hypothesis test decide, in place of a
sample of fixed size, and proves a bound on the number of iterations. We rebuilt the method from the
text and made #count(data.summary.map(row => row.runs).sum()) runs (#data.size).
#for f in data.figures {
  let of(solver) = data.summary.find(row => row.variance == f.variance and row.solver == solver)
  [At variance #number(f.variance) the sequential test solves #fixed(of("sequential").solved) of the
    problems and the fixed test #fixed(of("fixed").solved). ]
}
Of #data.verification.filter(row => row.verdict != "measured").len() checks on the theory,
#with-verdict("holds").len() hold and #with-verdict("false as printed").len() found a statement that
needs a small repair.
#if data.drift <= 0 [
  *The values of $theta$ and $gamma$ in this run violate the drift condition, so Theorem 3.1 does
  not apply to it.*
]

= Claims and verdicts

#figure(
  rows(
    (1fr, auto, auto),
    ("Claim", "Evidence", "Verdict"),
    data.claims.map(row => (row.claim, [#lead(row) in share #row.measure], verdict(row.verdict)))
      + (
        checks("Theorem 3.1").map(row => (
          row.claim,
          [#row.ours\; paper: #row.paper],
          verdict(row.verdict),
        )),
        ([Inequality (2.10) and Proposition 2.1], [@erratum], verdict(erratum.verdict)),
      ),
  ),
  caption: [The main claims. Differences are sequential minus fixed, with 95% intervals; a claim
    holds if its interval lies above zero. @theory has every check on the theory.],
)

#if always-fastest and data.figures.len() > 1 [
  The share fastest is at its ceiling: at every variance the sequential test is the fastest on nearly every
  problem that anybody solves. So its change with the variance mostly counts the problems that nobody
  solves, and the share solved is the better measure of whether the gap grows.
]

= Method

*The algorithm.* At the point $x$ with step size $delta$, Algorithm 1 draws a direction $d$ from the
unit sphere and observes $Y = c delta^2 - (F(x) - F(x + delta d))$, where $F$ is $f$ plus noise. If a
test concludes that $E[Y] <= 0$, the step is taken and $delta$ grows by the factor $gamma$. Otherwise
$delta$ shrinks by $theta$. The test must accept a good step at least half the time, and a bad one
with probability at most $C slash E[Y]$, where
$C = c delta^2 (1 - theta^2) slash (2 (gamma^2 - theta^2))$. The _fixed_ test takes the sign of a sum
of $m = "Var"(Y) slash C^2$ observations. The _sequential_ test adds observations until the absolute
sum reaches $"Var"(Y) slash (2 e C)$.

*The experiment.* We use $delta_0 = #number(s.delta0)$, $c = #number(s.c)$, $theta = #number(s.theta)$
and $gamma = #number(s.gamma)$, with Gaussian noise of variance #value(s.variances.rev()). A problem
is one instance with one seed. It is solved at the first evaluation count where the true $f$ at the
current point is at most $f_L + tau (f_0 - f_L)$, with $tau = #value(s.tau)$ and $f_L$ the least value
that either test reached. Intervals come from a bootstrap that resamples whole instances, since the
seeds of one instance are not independent problems.

*The problems* (@problems) are compiled to machine code from S2MPJ, a Python translation of CUTEst.
#if data.largest_error != none [
  Each is compared with S2MPJ's own evaluation at three points; the largest relative difference is
  #number(data.largest_error).
]

#figure(
  rows(
    (auto, 1fr),
    ("The paper leaves open", "We decided"),
    (
      ([Variance of $Y$], [$2 sigma^2$, as $Y$ holds two independent noisy values.]),
      ([Cost of one $Y$], [Two evaluations. Values at the current point are never reused.]),
      ([Sample sizes], [$m$ is rounded up. Both tests take at least one observation.]),
      ([The budget ends in a test], [No decision and no move; the budget is never exceeded.]),
      ([A value is NaN or infinite], [The step is rejected, and its evaluations are charged.]),
      ([What is judged], [The true $f$ at the current point, which the solver never sees.]),
      ([Nobody improves on $f_0$], [Unsolved for both tests, and kept in the denominator.]),
      ([Ties], [Both tests count as the fastest.]),
      ([Randomness], [Both tests get the same directions; noise has a stream of its own.]),
    ),
  ),
  caption: [Decisions that we had to make.],
)

#let cells = data.problems.map(p => (
  [#p.name#if p.source == "formula" [\*]],
  p.n.map(str).join(", "),
))
#figure(
  rows((auto, 1fr) * 3, ("Problem", "n") * 3, cells, size: 8.5pt),
  caption: [The #s.instances instances.
    #if by-formula.len() > 0 [A star marks a problem that S2MPJ lacks, written from its formula.]],
) <problems>

= Results

#figure(
  rows(
    (auto,) * 6,
    ("Variance", "Test", "Solved", "Fastest", "Mean iterations", "Nobody improves"),
    data.summary.map(row => (
      number(row.variance),
      row.solver,
      share(row, "solved"),
      share(row, "fastest"),
      fixed(row.mean_iterations, digits: 1),
      fixed(row.unimproved),
    )),
  ),
  caption: [Shares of the #count(s.instances * s.seeds) problems, with 95% intervals. The last column
    is the share on which neither test found a point below $f_0$; no solver can score on those.],
) <shares>

@shares gives the shares, and the figures give the whole profiles. The tests differ in how many
iterations the budget buys. At the first step size the fixed test needs about
#number(calc.round(data.first_size)) $sigma^2$ observations for one decision, each costing two
evaluations out of #count(s.budget), whether or not the answer is obvious. The sequential test stops
as soon as it is (@samples).

#for f in data.figures {
  let counterpart = if f.name.starts-with("figure") [, our version of the paper's Figure
    #f.name.slice(7).replace("_", ".")]
  figure(
    image(f.name + ".pdf"),
    caption: [Performance and data profiles at variance #number(f.variance)#counterpart.],
  )
}

#figure(
  image("sample_sizes.pdf"),
  caption: [What a decision costs. Each point averages the finished tests at one step size. Only steep
    problems, whose decisions are easy, reach the smallest step sizes.],
) <samples>

= The theory

A notebook, `verification.html`, derives each constant of Theorem 3.1 with SymPy from the step before
it and compares the result with the printed formula. It then simulates the solver of the experiment
against each bound. We take as given the renewal theorem of Blanchet, Cartis, Menickelly and
Scheinberg, which the paper cites for its last step.

#show figure.where(kind: table): set block(breakable: true)
#figure(
  rows(
    (1.45fr, auto, 1fr, auto),
    ("Claim", "Paper", "Ours", "Verdict"),
    data.verification.map(row => (row.claim, row.paper, row.ours, verdict(row.verdict))),
    size: 8.5pt,
  ),
  caption: [The notebook's checks. ± gives a 95% interval.],
) <theory>

== An erratum for (2.10) <erratum>

Wald's approximation (2.9) to the mean sample size can be written as
$ E[m] approx sigma^2 / (2 e C mu) tanh(mu / (2 e C)), $
where $sigma^2$ now stands for $"Var"(Y)$ and $mu$ for $E[Y]$. The paper bounds it by
$sigma^2 slash (4 e^2 C^2) dot min(1, e C slash abs(mu))$. As $abs(mu)$ grows the $tanh$ tends to 1,
so the left side tends to twice the right. At $sigma = 1$, $C = 0.01$ and $mu = 30 C$ the bound promises
#erratum.paper observations, but #erratum.ours.replace("; simulated", " and simulation gives")
(@bound). Writing $min(1, 2 e C slash abs(mu))$ repairs the inequality and the constant in
Proposition 2.1. The orders in $delta$, which are the point of the proposition, are not affected.

#figure(
  image("erratum.pdf", width: 90%),
  caption: [The mean sample size of the sequential test, and the bound before and after the repair.],
) <bound>

== An unstated assumption

The induction in Appendix B starts from $Delta_0 >= Delta_epsilon$, which the theorem does not
assume. Without it the bound cannot hold for every $Delta_0$: the step size grows by at most $gamma$
an iteration, so the time to cover a fixed distance is unbounded as $Delta_0 -> 0$, while the bound
stays finite. For a given $Delta_0$ the condition is met by every small $epsilon$, so the rate
$O(n slash epsilon^2)$ stands.

= Deviations and limits

- The paper's source holds no figure images and we found no code by its authors. We could test its
  claims, but not compare our curves with theirs.
- The size of the gap depends on our decisions above, and on the fixed test being sized by a bound
  for any noise while the sequential test is sized for Gaussian noise. The target `extended` measures
  both effects.
- Shares are relative: $f_L$ is the better of two weak solvers, not the minimum of $f$.
- S2MPJ lacks BDEXP and BOXPOWER of the paper's table, so seqdfo writes them from formulas. BOXPOWER's
  exponent, 20, follows sif2jax's description and has not been checked against CUTEst. BDEXP's bounds
  are dropped, as Algorithm 1 has none.
- ARGLINA has $2n$ equations unless the table says otherwise. DQRTIC and QUARTC are the same function;
  the paper lists both.
- Several of the paper's problems lie outside the theorem's assumptions: the quartic ones have no
  global Lipschitz constant for the gradient, and BDEXP is unbounded below.

= Provenance

#provenance
