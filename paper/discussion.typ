#import "terms.typ": *

#let replicates = finding("Section 4.2 (performance)").verdict == "holds"
#let fair = always(gaussian-terms + free-terms, "holds")
#let smaller = gaussian-terms.len() > 0 and gaussian-terms.all(row => {
  let paper = duel(main, "sequential", "fixed", row.variance, "solved")
  paper != none and row.high < paper.low
})
#let no-test-wins = always(single, "contradicted")
#let slack-wins = always(slack-final, "holds")
#let guarded = confirmed-worse.len() > 0 and confirmed-worse.all(row => row.verdict != "contradicted")

= Discussion

== When to use which

#let advice = (
  if fair [
    *If you test, test sequentially.* On either assumption about the noise, the sequential test solved more
    problems than the fixed one.
  ],
  if slack-wins [
    *For a better last point with the same rate, add the slack and the final comparison.* At this budget it solved
    more problems than the paper's test.
  ],
  if no-test-wins [
    *For a rough answer, one observation is enough.* It solves more
    problems than the paper's test by the paper's measure, as it buys many more iterations.
  ],
  if guarded [
    *Compare the last point with the start.* For 2% of the budget, runs then end uphill no more often than
    with a test at every step.
  ],
  [*If the noise may be far from Gaussian*, a boundary of $e$ times the paper's keeps (2.6). No constant boundary keeps (2.5) for
    every skewed $Y$; the fixed test that we give for Assumption 3.1 keeps both.],
)
#list(..advice.filter(item => item != none))

== Limits

- The size of the gap depends on our decisions in @decisions. The target `extended` varies them.
- The noise is simulated, and the tests are told its variance.
- The further studies have fewer seeds than the main experiment.
- The controls keep the paper's $c$, $theta$ and $gamma$, which were not chosen for one observation or for the slack.
- The slack and the final comparison were designed on the paper's problems. The held-out ones had no part in that.
- S2MPJ lacks BDEXP and BOXPOWER of the paper's table, so seqdfo writes them from formulas. BOXPOWER's
  exponent, 20, follows sif2jax's description and has not been checked against CUTEst. BDEXP's bounds
  are dropped, as Algorithm 1 has none.
- ARGLINA has $2n$ equations unless the table says otherwise. DQRTIC and QUARTC are the same function;
  the paper lists both.
- Several of the paper's problems lie outside the theorem's assumptions: the quartic ones have no
  global Lipschitz constant for the gradient, and BDEXP is unbounded below.

= Conclusion

#if replicates [
  The paper's experiment replicates: its sequential test outperforms its fixed test.
] else [This run does not confirm that the paper's sequential test outperforms its fixed test.]
#if fair [
  The lead survives when both tests are sized alike#if smaller [, though it is smaller when that is for
    Gaussian noise].
]
#if data.drift > 0 [
  The rate of its theorem stands, and the #counted(corrections.len(), "correction") that we give change no order in $delta$, $n$ or
  $epsilon$.
]
#if finding("Section 2.4").verdict == "holds" [
  The sample size has the lower order where the paper says so. Late in a run, the saving is a large factor.
]
#if no-test-wins [
  At this budget, and by the paper's measure, deciding on one observation solves more problems than the
  sequential test does, but has no guarantee.
]
#if slack-wins [A summable slack keeps the theorem's rate, and ends at better points than the paper's test.]
