#import "terms.typ": *
#import "references.typ": ref-to, references

#show: article.with(
  "[Re] Sequential test sampling for stochastic derivative-free optimization",
  [A replication with seqdfo of A. Ding, F. Rinaldi and L. N. Vicente, arXiv:2509.14505],
)

#let performance = finding("Section 4.2 (performance)").verdict
#let theorem = finding("Theorem 3.6").verdict
#let tally = {
  let all = data.verdicts.map(row => row.verdict)
  let count-of(word) = all.filter(other => other == word).len()
  let verbs = (
    "holds": ("holds", "hold"),
    "holds in part": ("holds in part", "hold in part"),
    "needs a condition": ("needs a condition", "need a condition"),
    "does not apply": ("does not apply", "do not apply"),
    "no verdict": ("gets no verdict", "get no verdict"),
  )
  let phrase(word) = verbs.at(word, default: ("is " + word, "are " + word)).at(int(count-of(word) > 1))
  let words = all.dedup().sorted(key: word => (word == "no verdict", not word.starts-with("holds"), -count-of(word)))
  series(words.map(word => [#count-of(word) #phrase(word)]))
}

#block(inset: (x: 0.8cm), text(size: 10pt)[
  *Abstract.* When a function is seen only through noise, direct search must decide from samples
  whether a step is good enough. The paper lets a sequential test decide, in place of a sample of fixed
  size, and bounds the number of iterations. We rebuilt the method from its text and made
  #count(main.summary.map(row => row.runs).sum()) runs (#data.size).
  *#if performance == "holds" [The main result replicates:] else [Our verdict on the main result is
    “#performance”:]* the share of problems solved by the sequential test and by the fixed one is
  #at-each(v => against(duel(main, "sequential", "fixed", v, "solved"))).
  #if gaussian-terms.len() > 0 [
    With both tests sized for Gaussian noise, the lead is #each(gaussian-terms, row => fixed(row.difference)).
  ]
  #if early != none and late != none [
    From a first step size $delta$ so small that the decrease is of order $delta$, a decision's cost grows as
    $delta^#fixed(early.exponent.first(), digits: 1)$, against the paper's $delta^(-3)$. Late in a run it grows as
    $delta^#fixed(late.exponent.first(), digits: 1)$, against the fixed test's $delta^(-4)$ (#counted(late.seeds, "seed")).
  ]
  #if data.drift <= 0 [
    *The values of $theta$ and $gamma$ in this run violate the drift condition, so Theorem 3.6 does
    not apply to it.*
  ] else if theorem == "needs a condition" [
    The theorem is right once a condition on the first step size is added.
  ] else [Our verdict on the theorem is “#theorem”.]
  Of the paper's #data.verdicts.len() statements, #tally. We give #counted(corrections.len(), "correction").
  #if single.len() > 0 [
    The paper has no control without a test. By its measure, the sequential test is #standing(single) a control that
    decides on one observation: #each(single, against).
  ]
  #if slack-final.len() > 0 [
    We add a summable slack to the test's accuracy, and prove that the theorem's rate stays. With it and a final
    comparison against the start, the last point solves #each(slack-final, against), by best-known values.
  ]
])

= Introduction

Direct search with random directions #ref-to("gratton") takes a step when it lowers $f$ by enough. With
noisy values, the usual way to find out is to average a sample whose size grows as $delta^(-4)$ when the
step size $delta$ falls. Ding, Rinaldi and Vicente #ref-to("ding") treat the question as a hypothesis
test, and answer it with Wald's sequential test #ref-to("wald"), which stops as soon as the answer is
clear. They derive a smaller sample size under Gaussian noise, prove that the gradient's norm falls to $epsilon$ within
$O(n slash epsilon^2)$ iterations on average, and report that the sequential test outperforms the fixed one.

We repeat their experiment (@results), add controls (@controls), propose one change to their method (@slack), and give each of
the paper's claims a verdict (@verdicts). We do not assess its review of other work. The paper's source
holds no figure images and we found no code by its authors, so we test its claims, not its curves.

*Numbering.* The paper's numbers are as printed. Its Theorem 3.6, the only theorem of Section 3, is also known
as Theorem 3.1, and its Table~4.1 as Table~1.

#include "method.typ"
#include "results.typ"
#include "controls.typ"
#include "slack.typ"
#include "verdicts.typ"
#include "discussion.typ"

#heading(numbering: none)[References]
#references

#heading(numbering: none)[Provenance]
#provenance
