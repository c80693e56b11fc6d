#import "terms.typ": *
#import "references.typ": ref-to

= Method

*The algorithm.* At the point $x$ with step size $delta$, Algorithm 1 draws a direction $d$ from the
unit sphere and observes $Y = c delta^2 - (F(x) - F(x + delta d))$, where $F$ is $f$ plus noise. Write
$mu$ and $V$ for the mean and variance of $Y$; a step is _good_ if $mu <= 0$. If a test concludes that it
is, the step is taken and $delta$ grows by the factor $gamma$. Otherwise $delta$ shrinks by $theta$. The
test must be _$C$-accurate_: it may reject a good step at most half the time, which is the paper's (2.5),
and accept a bad one with probability at most $C slash mu$, which is (2.6). Here
$C = c delta^2 (1 - theta^2) slash (2 (gamma^2 - theta^2))$. The _fixed_ test takes the sign of a sum
of $V slash C^2$ observations. The _sequential_ test adds observations until the absolute sum reaches
the boundary $V slash (2 e C)$.

*The experiment.* We use $delta_0 = #number(s.delta0)$, $c = #number(s.c)$, $theta = #number(s.theta)$
and $gamma = #number(s.gamma)$, with Gaussian noise of variance $sigma^2$ = #series(variances.map(number)).
@decisions lists what the paper leaves open. The problems (@problems) #if s.instances == 91 [follow
  #ref-to("giovannelli"), and ] are compiled to machine code from S2MPJ #ref-to("s2mpj"), a Python
translation of CUTEst.
#if data.largest_error != none [
  Each is compared with S2MPJ's own evaluation; the largest relative difference is
  #number(data.largest_error).
]

*The measures.* A problem is one instance with one seed. In the profiles that the paper uses #ref-to("more", "dolan"), it is _solved_ once the true
$f$ at the current point is at most $f_L + tau (f_0 - f_L)$, where $f_0$ is the value at the start,
$tau = #value(s.tau)$, and $f_L$ is the least value that the compared solvers reached.
That measure is generous in two ways: the better of two weak solvers solves whatever
it improves at all, and a run gets credit for a point that it later leaves. So we also score the _final_
point, and we also set $f_L$ to a _best-known_ value, which SciPy's L-BFGS-B and Powell's method find on
the true $f$ from the same start. On a non-convex problem that can be a local minimum.
#let known = main.summary.first().known_instances
#if known < s.instances [
  Those shares leave out #counted(s.instances - known, "instance") that #if s.instances - known == 1 [is] else [are]
  unbounded below or without such a value.
]
Brackets give 95% intervals from a bootstrap that resamples whole instances, since the seeds of one
instance are not independent problems. They are not corrected for their number.

*The theory.* A notebook, `verification.html`, derives each constant with SymPy from the step before it,
computes the tests' error rates and sample sizes exactly, and simulates the experiment's own solver
against the bounds. We use standard results of Cantelli, Dubins and Savage, Kingman and Stein, and have not read them at the source.

#figure(
  rows(
    (auto, 1fr),
    ("The paper leaves open", "We decided"),
    (
      ([Variance of $Y$], [$V = 2 sigma^2$, as its Section 2.1 implies: $Y$ holds two independent noisy values.]),
      ([Cost of one $Y$], [Two evaluations. Values at the current point are never reused.]),
      ([Sample sizes], [The fixed size is rounded up. Both tests take at least one observation.]),
      ([The budget ends in a test], [No decision and no move; the budget is never exceeded.]),
      ([A value is NaN or infinite], [The step is rejected, and its evaluations are charged.]),
      ([What is judged], [The true $f$ at the current point, which the solver never sees.]),
      ([Nobody improves on $f_0$], [Unsolved for both tests, and kept in the denominator.]),
      ([Ties], [Both tests count as the fastest.]),
      ([Randomness], [Both tests get the same directions; noise has a stream of its own.]),
    ),
  ),
  caption: [Decisions that we had to make.],
) <decisions>

#let cells = data.problems.map(p => (
  [#p.name#if p.source == "formula" [\*]],
  p.n.map(str).join(", "),
))
#show figure: set block(breakable: data.problems.len() > 60)
#figure(
  rows((auto, 1fr) * 3, ("Problem", "Variables") * 3, cells, size: 8.5pt),
  caption: [The #counted(s.instances, "instance").
    #if data.problems.any(p => p.source == "formula") [
      A star marks a problem that S2MPJ lacks, written from its formula.
    ]],
) <problems>
