#import "section.typ": *
#import "payoff.typ": compared, payoff-reading, payoff-table

#show: article.with(
  "Sequential test sampling: the further studies",
  [A companion to seqdfo's replication of A. Ding, F. Rinaldi and L. N. Vicente, arXiv:2509.14505],
)

#let verdicts = data.studies.map(s => s.verdict)
The paper makes claims that it does not plot, and a replication makes choices that the paper does
not. Each study here changes the main experiment (#data.size) in a few settings and tests one claim.
Those that involve our controls, the slack or our trust-region method are our own claims: a verdict against one is none against the paper.
Verdicts use the paper's measure; the main report judges the slack by its last point too.
#if verdicts.len() > 0 [
  The verdicts are: #series(verdicts.dedup().map(v => [_#v;_ on #verdicts.filter(w => w == v).len()])).
]

#figure(
  layout(_ => {
    let natural = measure(image("overview.pdf")).height
    image("overview.pdf", height: calc.min(natural * 0.9, 18.5cm))
  }),
  caption: [Every study's effect, with its 95% interval: the lead of the study's first solver over
    its strongest rival. To the right of zero, the first solver is ahead. The row
    _replication_ is the main experiment, the sequential test against the fixed one.],
)

= What each study shows

#rows(
  (auto, 1fr, 2.1cm),
  ("Study", "Claim, and what we found", "Verdict"),
  data.studies.map(s => (
    link(label(s.study), s.study),
    [#emph(s.claim) #reading(s) #text(luma(90))[(#counted(s.seeds, "seed"))]],
    [#judged(s) \ #s.supported of #s.comparisons],
  )).map(row => row.map(cell => table.cell(breakable: false, inset: (x: 4pt, y: 4.5pt), cell))),
)

Under each verdict is the number of its comparisons that hold. A lead is called smaller or larger
than in the main experiment if its interval lies clear of that at the nearest variance.

#if data.payoff != none and compared(data.payoff) != () [
  = With and without a test, by budget

  The study _guarantee_ compares the solvers sequential and single.
  #payoff-reading(data.payoff)
  #payoff-table(data.payoff)
]

= How a verdict is reached

#rules #further-measures

#for s in data.studies [
  #pagebreak(weak: true)
  #heading(numbering: none, s.study) #label(s.study)
  #s.claim *Verdict:* #judged(s). #crashes(s)

  #text(size: 9pt)[#s.size.#if s.changes.len() > 0 [ Changed: #listing(s.changes).]
    #if s.margin != none [Margin #number(s.margin).]]

  #gaps(s)
  #shares(s)
  #profiles(s)
]

#heading(numbering: none)[Provenance]
#provenance
