#import "terms.typ": *
#import "payoff.typ": compared, ending, solving

= Two controls that the paper lacks <controls>

#if controls == none [This run's config leaves out the study `controls`, which makes these comparisons.] else [
  #if gaussian-terms != () [
    *#if lead-shrinks [Part of the lead comes from unequal assumptions.] else [The tests can be compared on equal terms.]*
    The paper sizes its sequential test for Gaussian noise, but its fixed test for any noise. Under Gaussian noise, the fixed test can do
    with #percent(data.values.gaussian_factor) of its sample. When both tests are as small as that assumption allows, the
    sequential test is #standing(gaussian-terms) the fixed one, with a lead of #each(gaussian-terms, lead).
    #if free-terms != () [When both are sized for any noise, it is #standing(free-terms) it#if fair [ too] (@pairs).]
  ]

  #if single != () [
    *#if no-test-wins [At this budget, using no test solves more problems.] else [A test can be compared with none.]*
    This control accepts a step whenever one observation is negative, and so it makes many more iterations. By the
    paper's measure, the sequential test is #standing(single) it: the shares are #each(single, against).
    #if data.payoff != none and compared(data.payoff) != () [
      Without a test, the step size stops falling once the noise hides the changes in $f$, so a larger budget should favour the test.
      #let larger = compared(data.payoff).filter(row => row.measure == "solved" and row.budget > s.budget)
      #let last-points = ending(data.payoff) + solving(data.payoff)
      We tried ten times the budget on #counted(data.payoff.instances, "instance").
      By the paper's measure, the sequential test is #if behind(larger) == larger [still] else [not always] behind.
      Judged by its last point (@payoff), it is #if ahead(last-points) == () [never] else [sometimes] significantly
      ahead#if behind(last-points.filter(row => row.budget > s.budget)) == () [, but at the larger budget it is no longer significantly behind].
    ]
  ]

  #if single != () and data.uphill.runs > 0 [
    *Without a test, some runs end above their start.* Their share is #each(single-worse, row => in-percent(row.rival_share)).
    #if 2 * data.uphill.unmoved > data.uphill.runs [The sequential test mostly avoids it by not moving at all on those problems.]
    #if confirmed-worse != () [
      A _final comparison_ is a cheaper guard. It spends the last #calc.round(100 * data.closing_share)% of the budget on comparing the last point with the start,
      and returns the start unless the last point is lower by two standard errors. We call such a run _confirmed_. The share
      that ends above the start is then #series(confirmed-worse.map(row => row.rival_share).dedup().map(percent)).
    ]
  ]

  #figure(
    image("controls.pdf", width: 92%),
    placement: auto,
    caption: [All variants of Algorithm 1, with 95% intervals (#size-of(controls)). The first two are the paper's, and @slack
      describes the slack. On the left, the best of all variants sets the target, so the shares are lower than between two.],
  )
]
