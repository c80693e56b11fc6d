#import "terms.typ": *

= Results <results>

== The paper's experiment

#let lead-in(measure) = at-each(v => lead(duel(main, "sequential", "fixed", v, measure)))
#let ratios = main.cost_ratios.filter(row => row.problems > 0)

@shares gives the shares, and the figures give the whole profiles. The sequential test's lead in the
share solved is #lead-in("solved").
#if main.summary.first().known_instances > 0 [
  Against best-known values it is #lead-in("solved_known").
]
#if data.always_fastest [
  The sequential test solves, and is the fastest on, nearly every problem that either test improves at all. What
  it lacks of a full share is therefore the problems where neither improves on the start. So we judge whether
  the gap grows with the noise by the lead in the share solved.
]
#if ratios.len() > 0 [
  On the problems that both solve, the fixed test needs
  #each(ratios, row => [#cost-ratio(row) times the evaluations (#counted(row.problems, "problem"))]), in the
  geometric mean.
]

#figure(
  rows(
    (auto,) * 8,
    ($sigma^2$, "Test", "Solved", "Fastest", "Final", "Best known", [Above \ $f_0$], [Nobody \ improves]),
    main.summary.map(row => (
      number(row.variance),
      name(row.solver),
      ..("solved", "fastest", "solved_final", "solved_known").map(key => share(row, key)),
      fixed(row.above_f0, digits: 3),
      fixed(row.unimproved),
    )),
    size: 8.5pt,
  ),
  caption: [Shares of the #counted(s.instances * s.seeds, "problem") (#size-of(main)), by the variance $sigma^2$ of the
    noise. _Solved_ is the paper's measure, and _fastest_ is solved with the fewest evaluations. _Final_
    scores each run's last point, with $f_L$ the lower of the two last values. That target can be easier, so
    this share can exceed _solved_. _Best known_ scores against best-known values. _Above $f_0$_ ends
    worse than it began. Where _nobody improves_ on the start, neither test can score.],
) <shares>

The tests differ in how many iterations the budget buys. At the first step size the fixed test needs about
#number(calc.round(data.first_size)) $sigma^2$ observations for one decision, each costing two
evaluations out of #count(s.budget), whether or not the answer is obvious (@samples). It finishes a median of
#at-each(v => counted(row-of(main, "fixed", v).median_iterations, "iteration")). The sequential test
finishes #series(variances.map(v => count(row-of(main, "sequential", v).median_iterations))).

#for f in data.figures {
  let counterpart = if f.name.starts-with("figure") [, our version of the paper's Figure
    #f.name.slice(7).replace("_", ".")]
  figure(
    image(f.name + ".pdf", width: 92%),
    caption: [Performance and data profiles at variance #number(f.variance)#counterpart. Higher is better.],
  )
}

#figure(
  image("sample_sizes.pdf", width: 92%),
  caption: [What a decision costs. Each point averages the finished tests at one step size over all
    problems. Only steep problems, whose decisions are easy, reach the smallest step sizes, so the slope
    here is not that within a run.],
) <samples>

== The order of the sample size <order>

Under Gaussian noise, if the true decrease is of order $delta^r$ with $r in (0, 2]$, the paper shows that a sequential
decision costs $O(delta^(-2-r))$ observations on average. Its Section 2.4 adds that the test often stops early when the algorithm is “far from
stationarity” and the decrease is of order $delta$, where the cost is $O(delta^(-3))$. It does not claim that order
for a whole run.
#if s.gamma * s.theta > 1 [
  Nor does the algorithm keep it. While the decrease is of order $delta$, half of all
  directions succeed, and $delta$ grows. It is steady only when a share
  $log(1 slash theta) slash log(gamma slash theta) = #fixed(calc.ln(1 / s.theta) / calc.ln(s.gamma / s.theta))$
  of the steps is accepted, which needs the terms in $delta$ and $delta^2$ to be of one size. That is $r = 2$,
  for which the paper's own formula gives $delta^(-4)$.
]

#if early == none or late == none [
  The notebook measures both regimes on a quadratic, and the target `extended` on the run's own problems.
] else [
  #let far = phase("far")
  @orders measures the regimes apart; we quote its longer runs. We choose a first step so small that the first test takes
  thousands of observations, and follow the run while $delta$ grows. The decrease is then of order $delta$, and the exponent of
  the cost is #interval(..early.exponent).
  #if far != none [
    From the paper's $delta_0$, a typical decision far from stationarity takes only
    #counted(calc.round(far.observations.first()), "observation"), so the test does stop early. But the decrease there is
    of order $delta^2$: for decisions of ten observations or more, the exponent is #interval(..far.exponent).
  ]
  Late in a run it is #interval(..late.exponent), and over a whole run #interval(..phase("whole").exponent).
  #let own = data.along_runs.filter(row => row.phase != "small_first_step")
  These are near to $-4$, though #own.filter(row => row.exponent.at(1) > -4).len() of the #own.len() intervals from the
  paper's $delta_0$ exclude it. On the late decisions that we fit, the
  paper's fixed test would spend #rough(late.saving.first()) times as much, and one that is sized for
  Gaussian noise #rough(late.gaussian_saving.first()) times. That factor grows with the curvature of $f$: on the
  notebook's unit quadratic the two are #rough(data.values.run_saving) and #rough(data.values.run_gaussian_saving).

  #let phases = (small_first_step: "From a small first step", far: "Far from stationarity", late: "Late", whole: "Whole run")
  #figure(
    rows(
      (auto,) * 8,
      ("Decisions", "Budget", [Sample \ size], [Runs \ fitted], [Exponent of $delta$ \ in the cost], [Exponent $r$ \ in $abs(mu)$])
        + ([Saving on \ #name("fixed")], [Saving on \ #name("fixed_gaussian")]),
      data.along_runs.map(row => (
        phases.at(row.phase),
        count(row.budget),
        count(calc.round(row.observations.first())),
        count(row.runs),
        interval(..row.exponent),
        interval(..row.r),
        rough(row.saving.first()),
        rough(row.gaussian_saving.first()),
      )),
      size: 8pt,
    ),
    caption: [The sequential test within a run, on the problems of at most ten variables (#size-of(late), both
      variances; from the target `extended`). Entries are medians over runs. A point is _far from stationarity_ while
      $norm(nabla f)$ is at least a tenth of its first value, and _late_ otherwise. _Sample size_ is the median of one
      decision. Exponents are slopes on logarithmic axes, over the step sizes at which a decision typically takes ten
      observations or more. A _saving_ is what a fixed test would spend on those decisions, over what the sequential
      test did.],
  ) <orders>
]
