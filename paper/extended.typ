#import "style.typ": *

#show: article.with(
  "Sequential test sampling: the further studies",
  [A companion to seqdfo's replication of A. Ding, F. Rinaldi and L. N. Vicente, arXiv:2509.14505],
)

The paper makes claims that it does not plot, and a replication makes choices that the paper does
not. Each study here changes the main experiment (#data.size) in a few settings and tests one claim.

*How a verdict is reached.* A study compares its first solver with each of the others, at every
variance and $tau$, in the share of problems solved and in the share on which a solver is the fastest.
A comparison _holds_ if the 95% bootstrap interval on the lead lies above zero, is _contradicted_ if
it lies below, and is otherwise _inconclusive_. A claim of the kind "no worse than" uses the share
solved, and a margin in place of zero. Intervals are not corrected for their number. Shares compare
only within a study, because "solved" is measured against the best of that study's solvers.

*The size of the lead.* The paper reports no significant change in the relative performance of its
two tests. A claim below asks only that their order stays. The column _Lead_ asks more: it says
_smaller_ or _larger_ if an interval on the lead in the share solved lies clear of the main
experiment's at the nearest variance, and _varies_ if both happen.

= Verdicts

#rows(
  (auto, 1fr, auto, auto, auto),
  ("Study", "Claim", "Verdict", "Hold", "Lead"),
  data.studies.map(s => (
    link(label(s.study), s.study),
    s.claim,
    verdict(s.verdict),
    [#s.supported of #s.comparisons],
    s.lead,
  )),
)

#figure(
  image("overview.pdf", width: 100%),
  caption: [The sequential test's lead over the second solver of each study, with 95% intervals. The
    order of the two can stay the same while the size of the lead changes greatly.],
)

= Provenance

#provenance

#for s in data.studies {
  let rival(row, measure) = s.leads.find(l => (
    (l.variance, l.tau, l.rival, l.measure) == (row.variance, row.tau, row.solver, measure)
  ))
  let cell(found) = if found == none [] else if found.verdict == "holds" { lead(found) } else {
    [#lead(found)#text(rgb("#a84400"), weight: "bold")[ †]]
  }
  let crashes = s.summary.filter(row => row.crashed > 0 and row.tau == s.summary.first().tau)
  pagebreak(weak: true)
  [
    #heading(s.study) #label(s.study)
    #s.claim *Verdict:* #verdict(s.verdict).

    #text(size: 9pt)[#s.size.#if s.changes.len() > 0 [ Changed: #listing(s.changes).]
      #if s.margin != none [Margin #number(s.margin).]
      #if s.leads.any(l => l.verdict != "holds") [† marks a comparison that does not hold.]
      #for row in crashes [
        #row.solver crashed in #row.crashed of #row.runs runs at variance #number(row.variance); their
        traces count up to the crash.
      ]]

    #rows(
      (auto, auto, 1fr) + (auto,) * 4,
      ($sigma^2$, $tau$, "Solver", "Solved", "Fastest", "Lead in solved", "Lead in fastest"),
      s.summary.map(row => (
        number(row.variance),
        number(row.tau),
        row.solver,
        share(row, "solved"),
        share(row, "fastest"),
        cell(rival(row, "solved")),
        cell(rival(row, "fastest")),
      )),
      size: 8.5pt,
    )
  ]
  // The figure takes the rest of the page, or a page of its own after a long table.
  if s.summary.len() > 12 { pagebreak(weak: true) }
  block(height: 1fr, width: 100%, layout(room => {
    let file = "study-" + s.study + ".pdf"
    let fits = measure(image(file, width: room.width)).height <= room.height
    align(center, if fits { image(file, width: 100%) } else { image(file, height: room.height) })
  }))
}
