#import "terms.typ": *
#import "payoff.typ": payoff-reading, payoff-table
#import "references.typ": ref-to

= Controls <controls>

The paper's comparison leaves two questions. Its sequential test is sized for Gaussian noise but its fixed
test for any noise: what is left of the lead on equal assumptions? And is a test needed at all?

#if controls == none [This run's config leaves out the study `controls`, which answers them.] else [
  We add these rules (#controls.size). Each replaces only the test in Algorithm 1.

  - *No test.* The sign of one observation decides. There is no guarantee.
  - *Both for Gaussian noise.* The least boundary that is $C$-accurate is #quoted("tight_ratio") of the
    paper's, and the least fixed size is #quoted("gaussian_factor", digits: 4) of the paper's.
  - *Both for any noise.* By the Dubins–Savage inequality, as stated in #ref-to("chugg"), a boundary $b$ lets
    a bad step pass with probability at most $1 slash (1 + b mu slash V)$, so $b = V slash C$ gives (2.6). By
    Cantelli's inequality, so does a fixed size of $V slash (4 C^2)$. The notebook derives all four sizes.
    For (2.5), all of them need $Y$ to be symmetric.

  #let first-tau = controls.settings.tau.first()
  #let names = ("solved", "solved_known", "solved_known_final", "above_f0")
  #figure(
    rows(
      (auto,) * 7,
      ($sigma^2$, "Rule", "Solved", "Best known", "Best known, final", [Above $f_0$], "Iterations"),
      where(controls.summary, tau: first-tau).map(row => (
        number(row.variance),
        name(row.solver),
        ..names.map(key => share(row, key)),
        count(row.median_iterations),
      )),
      size: 8.5pt,
    ),
    caption: [Shares of problems for each rule. _Sequential test_ and _Fixed test_ are the paper's. _Solved_ is
      judged against the best of all these rules, so it differs from @shares. _Best known_ is judged against
      best-known values, at any point of a run or at its _final_ point. _Above $f_0$_ ends worse than it
      began. _Iterations_ is the median.],
  ) <control-shares>

  #let shown = (single, gaussian-terms, free-terms, duels("sequential", "fixed_gaussian", "solved")).flatten()
  #let same-pair(row, measure) = duel(controls, row.solver, row.rival, row.variance, measure)
  #let ratio(row) = {
    let found = one(controls.cost_ratios, solver: row.solver, rival: row.rival, variance: row.variance)
    if found.problems == 0 [–] else { rough-interval(found.median, found.low, found.high) }
  }

  #if gaussian-terms.len() > 0 and free-terms.len() > 0 [
    *On equal assumptions* (@pairs) the sequential test is #standing(gaussian-terms) the fixed one when both are
    sized for Gaussian noise, with a lead of #each(gaussian-terms, lead). When both are sized for any noise it is
    #standing(free-terms) it, with #each(free-terms, lead). On problems that both Gaussian tests solve, the
    fixed one needs #each(gaussian-terms, row => [#ratio(row) times the evaluations]).
  ]

  #if single.len() > 0 [
    #let final = duels("sequential", "single", "solved_final")
    #let strictest = duels("sequential", "single", "solved_known_final")
    *Against no test*, by the paper's measure, the sequential test is #standing(single) one observation: it
    solves #each(single, against). Scored on the final point it is #standing(final) it, with
    #series(final.map(against)).
    #if strictest.len() > 0 [
      Scored on the final point and against best-known values, it is #standing(strictest) it, with leads of
      #series(strictest.map(lead)).
    ]
    The share of runs that end above $f_0$ is
    #each(single-worse, row => [#fixed(row.share, digits: 3) against #fixed(row.rival_share, digits: 3)]).
  ]

  #figure(
    rows(
      (auto,) * 7,
      ("Rule", "Rival", $sigma^2$, "Solved", "Lead", "Lead, best known, final", "Cost ratio"),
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
    caption: [Two rules at a time, judged as if no others ran. A _lead_ is the rule's share minus the
      rival's. The _cost ratio_ is the rival's evaluations over the rule's: the median over the problems that
      both solve.],
  ) <pairs>

  #figure(
    image("controls.pdf", width: 92%),
    caption: [Performance and data profiles of the controls, against the best of them all.],
  )
]

#if data.payoffs.len() > 0 [
  *Where a test starts to pay.* With one observation, the step size stops falling once the noise is as large
  as the changes in $f$, and the iterates wander. A test goes on, at a rising cost. Longer runs are too dear
  for every build, so we quote the stored results of the target `extended`.
  #payoff-reading(data.payoffs)

  #payoff-table(data.payoffs)
]
