#import "terms.typ": *
#import "payoff.typ": compared, payoff-reading, payoff-table
#import "references.typ": ref-to

= Controls <controls>

The paper's comparison leaves two questions. Its sequential test is sized for Gaussian noise but its fixed
test for any noise: what is left of the lead when both are sized alike? And is a test needed at all?

#if controls == none [This run's config leaves out the study `controls`, which answers them.] else [
  We add these variants of Algorithm 1 (#controls.size). @control-shares gives their names.

  - *Both sized for Gaussian noise.* The least fixed size that is $C$-accurate is
    #quoted("gaussian_factor", digits: 4) of the paper's. The least boundary that is so at every $delta$ is
    #quoted("tight_ratio") of the paper's. That is a limit for small $delta$: at $delta = 1$,
    #quoted("tight_first_1") of it is enough at variance 1, and #number(data.values.at("tight_first_0.01")) at
    variance 0.01, where one observation is accurate enough.
  - *Both sized for any noise.* A boundary $b$ lets a bad step pass with probability at most
    $1 slash (1 + b mu slash V)$, so $b = V slash C$ gives (2.6). This is a case of the inequality of Dubins and
    Savage, which the notebook proves. It is not the least such boundary (@remarks). By Cantelli's inequality, a fixed
    size of $V slash (4 C^2)$ gives (2.6) too. For (2.5), both need $Y$ to be symmetric.
  - *No test.* The sign of one observation decides, so we also call this control _one observation_. It has no guarantee.
  - *Confirmed.* The last 2% of the budget compares the last point with $x_0$. The run returns $x_0$ unless
    the last point is lower by two standard errors. @slack describes the slack.

  #let names = ("solved", "solved_known", "solved_known_final")
  #figure(
    rows(
      (auto,) * 8,
      ($sigma^2$, "Variant", "Name in configs", "Solved", "Best known", [Best known, \ final], [Above \ $f_0$], "Iterations"),
      where(controls.summary, tau: controls.settings.tau.first()).map(row => (
        number(row.variance),
        name(row.solver),
        raw(row.solver),
        ..names.map(key => share(row, key)),
        fixed(row.above_f0, digits: 3),
        count(row.median_iterations),
      )),
      size: 8pt,
    ),
    placement: auto,
    caption: [Shares of problems (#size-of(controls)). _Sequential test_ and _Fixed test_ are the paper's. _Solved_ is
      judged against the best of all these variants, so it differs from @shares. _Best known_ is judged against
      best-known values, at any point of a run or at its _final_ point. _Above $f_0$_ ends worse than it
      began. _Iterations_ is the median.],
  ) <control-shares>

  #let shown = (gaussian-terms, free-terms, duels("sequential", "fixed_gaussian", "solved"), single).flatten()
  #let same-pair(row, measure) = duel(controls, row.solver, row.rival, row.variance, measure)
  #let ratio(row) = cost-ratio(one(controls.cost_ratios, solver: row.solver, rival: row.rival, variance: row.variance))

  #if gaussian-terms.len() > 0 and free-terms.len() > 0 [
    *Sized alike* (@pairs), the sequential test is #standing(gaussian-terms) the fixed one under the Gaussian
    assumption, with a lead of #each(gaussian-terms, lead). When both are sized for any noise it is
    #standing(free-terms) it, with #each(free-terms, lead).
  ]

  #if single.len() > 0 [
    *Is a test needed?* By the paper's measure, the sequential test is #standing(single) the control without one: it
    solves #each(single, against).
    #if single-final.len() > 0 [
      By the last point against best-known values it is #standing(single-final) that control, whose lead is
      #series(single-final.map(row => lead(flipped(row)))).
    ]
    #if data.uphill.runs > 0 [
      Without a test, #series(single-worse.map(row => percent(row.rival_share))) of the runs end above $f_0$; with the
      sequential test, #series(single-worse.map(row => percent(row.share))) do.
      #if 2 * data.uphill.unmoved > data.uphill.runs [That is mostly because the test does not move.]
      In #count(data.uphill.unmoved) of the #count(data.uphill.runs) cases where the control ends above $f_0$, the sequential
      test accepted no step at all.
      #if confirmed-worse.len() > 0 [
        The final comparison takes the control's share to
        #series(confirmed-worse.map(row => row.rival_share).dedup().map(percent)).
      ]
    ]
  ]

  #if shown != () [#figure(
    rows(
      (auto,) * 7,
      ("Variant", "Rival", $sigma^2$, "Solved", "Lead", [Lead, best \ known, final], "Cost ratio"),
      shown.map(row => (
        name(row.solver),
        name(row.rival),
        number(row.variance),
        [#fixed(row.share) : #fixed(row.rival_share)],
        lead(row),
        lead(same-pair(row, "solved_known_final")),
        ratio(row),
      )),
      size: 8pt,
    ),
    caption: [Two variants at a time, judged as if no others ran (#size-of(controls)). A _lead_ is the variant's share minus the
      rival's. The _cost ratio_ is the rival's evaluations over the variant's: the geometric mean over the problems that
      both solve.],
  ) <pairs>]

  #figure(
    image("controls.pdf", width: 92%),
    placement: auto,
    caption: [Performance and data profiles of the controls, against the best of them all. These profiles score
      a run's best point, so the final comparison does not show in them.],
  )
]

#if data.payoff != none and compared(data.payoff) != () [
  *With a larger budget.* Without a test, the step size stops falling once the noise is as large as the changes
  in $f$, and the iterates wander. A test goes on, at a rising cost, so it should gain with the budget. The
  target `extended` tries that on the instances of up to 50 variables.
  #payoff-reading(data.payoff)

  #payoff-table(data.payoff)
]
