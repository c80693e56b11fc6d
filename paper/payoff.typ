// The sequential test against the control without a test, by budget, tolerance and variance.
#import "style.typ": *

#let compared(p) = where(p.duels, solver: "sequential", rival: "single").filter(row => row.low != none)
#let solving(p) = where(compared(p), measure: "solved_known_final")
#let ending(p) = where(compared(p), measure: "ends_lower", tau: p.duels.first().tau)

#let payoff-reading(p) = {
  let all = ending(p) + solving(p)
  let best = all.sorted(key: row => row.difference).last()
  [@payoff scores both on the point that they would return at each budget (#size-of(p)). Of its
    #counted(all.len(), "interval"), the sequential test is ahead in #how-many(ahead(all)) and behind in
    #how-many(behind(all)). Its best case of the #all.len() is a lead of #lead(best) in
    #if best.measure == "ends_lower" [ending lower] else [the share solved at $tau$~=~#number(best.tau)], with
    $sigma^2$~=~#number(best.variance) and #count(best.budget) evaluations.]
}

#let payoff-table(p) = {
  let budgets = ending(p).map(row => row.budget).dedup().sorted()
  let line(title, found) = (title,) + budgets.map(budget => shaded(one(found, budget: budget)))
  let body = for variance in ending(p).map(row => row.variance).dedup() {
    let own = where(solving(p), variance: variance)
    (number(variance),) + line([Ends lower], where(ending(p), variance: variance))
    for tolerance in own.map(row => row.tau).dedup() {
      ([],) + line([Solves, $tau$ = #number(tolerance)], where(own, tau: tolerance))
    }
  }
  [#figure(
    rows((auto,) * (2 + budgets.len()), ($sigma^2$, [Budget:]) + budgets.map(count), body, size: 8pt),
    caption: [The sequential test's share of problems minus that of the control without a test (#size-of(p)). A run _ends
      lower_ if its last point within the budget is better than the other's. It _solves_ a problem if that
      point closes all but $tau$ of the gap to the best-known value. Shaded 95% intervals exclude zero.
      They are not corrected for their number.],
  ) <payoff>]
}
