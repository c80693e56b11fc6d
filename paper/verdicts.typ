#import "terms.typ": *
#import "references.typ": ref-to

= Verdicts <verdicts>

Each statement of the paper gets one verdict, and our own results get none. A claim on the experiment
_holds_ if every interval that we judge it by is on its side, and _holds in part_ if only some are. A claim that
something _can_ happen needs one clear case. We read
“relative performance” as which test is ahead, since the paper itself says that the size of the gap varies. A
theoretical statement _needs a condition_ if it is true once an unstated assumption is added.

#let of-experiment(row) = row.method in ("experiment", "stored")
#let claims(found) = rows(
  (2.3cm, 1fr, 1.25fr, 1.75cm),
  ("Statement", "What it says", "What we found", "Verdict"),
  found.map(row => (
    [#row.statement \ #text(luma(90), size: 7.5pt, row.place)],
    row.claim,
    [#row.evidence#if row.statement in ("Section 1.2", "Section 2.4") [ See also our @order.]
      #if not of-experiment(row) and row.method != "" { text(luma(90))[(#row.method)] }],
    verdict(row.verdict),
  ).map(cell => table.cell(breakable: false, inset: (x: 4pt, y: 4pt), cell))),
  size: 8.5pt,
)

#show figure.where(kind: table): set block(breakable: true)
#show figure.caption: set block(sticky: true)
#figure(
  claims(data.verdicts.filter(of-experiment)),
  caption: [The paper's claims on its experiment. A lead is the sequential test's share minus the fixed
    test's. Evidence on other settings and other noise is from the target `extended`, whose report gives each
    study in full. The other noise is uniform, heavy-tailed, skewed or proportional to $abs(f)$.],
)

#figure(
  claims(data.verdicts.filter(row => not of-experiment(row))),
  caption: [The paper's theoretical statements, in its order. Evidence is _symbolic_ (for all parameters),
    _exact_ (computed at stated parameters), _simulated_, or an _argument_ in the notebook that no code
    checks. Theorem B.3 extends a theorem of #ref-to("blanchet").],
)

= Corrections <corrections>

#figure(
  rows(
    (auto, auto, 1fr),
    ("Correction", "Statement", "What to change"),
    corrections.map(matter => where(repaired, correction: matter).enumerate().map(((k, row)) => (
      if k == 0 { matter },
      row.statement,
      row.repair,
    ))),
    size: 8.5pt,
  ),
  caption: [#counted(corrections.len(), "correction"), in #counted(repaired.len(), "statement"). The notebook also lists slips of the pen.],
)

*A factor of 2.* Wald's approximation (2.9) to the mean sample size can be written as
$ E[m] approx V / (2 e C mu) tanh(mu / (2 e C)). $
The paper bounds it by $V slash (4 e^2 C^2) dot min(1, e C slash abs(mu))$. As $abs(mu)$ grows the $tanh$
tends to 1, so the left side tends to twice the right. At $V = 1$, $C = 0.01$ and $mu = 30 C$ the bound
is #quoted("erratum_bound", digits: 1) observations, but (2.9) gives #quoted("erratum_wald", digits: 1)
and the test takes #quoted("erratum_exact", digits: 1) (@bound). Writing $min(1, 2 e C slash abs(mu))$
repairs the inequality and the constant in Proposition 2.1. The orders in $delta$ are not affected.

#figure(
  image("erratum.pdf", width: 80%),
  caption: [The mean sample size of the sequential test, and the bound before and after the repair.],
) <bound>

#if "The first step size" in corrections [
  *The first step size.* The induction in Appendix B starts from a step size at or above its threshold
  $Delta_epsilon$, which neither theorem assumes. Without that, the bound cannot hold for every first step
  size $Delta_0$: the step size grows by at most $gamma$ an iteration, so the time to cover a fixed distance is
  unbounded as $Delta_0 -> 0$, while the bound stays finite. For a given $Delta_0$ the condition is met by
  every small $epsilon$, so the rate $O(n slash epsilon^2)$ stands. It counts iterations, not evaluations.
]

*The law of $Y$.* The proofs of Lemmas 2.1 and 2.2 change $mu$ by shifting one fixed law, which the lemmas do not
say. Additive noise does just that, so nothing else in the paper is affected.

= Remarks on other noise <remarks>

The paper proves its sequential test $C$-accurate for Gaussian noise only, and does not claim more. These remarks are ours.

*Neither of the paper's tests is accurate for every skewed $Y$.* For a $Y$ with two values, one of them a rare jump, the sequential test rejects a
borderline step with probability #quoted("skew_rejects"), where (2.5) allows 0.5. The fixed test fails too, with
#quoted("skew_fixed_rejects"). The sequential test also accepts a bad step up to #quoted("skew_accepts") times as often as
(2.6) allows. Such a $Y$ needs different laws of noise at the two points. With one law, however skewed, $Y$ is
symmetric and (2.5) holds.

*Conjecture: the paper's boundary gives (2.6) for every $Y$ of finite variance that is symmetric about its mean.*
Theorem 3.6 would then cover Test 2.1 under all independent additive noise of finite variance that has one law at every point. For any law, the notebook proves (2.6) with $e C$ in place of $C$, so $e$ times the
paper's boundary is enough. That falls short, as Lemma 3.1 needs less than $2 C$. The notebook also maximises the exact error over symmetric laws on a lattice, from
#count(data.values.symmetric_searches) starts. The worst law that we know reaches #quoted("symmetric_worst") of the
limit, and does break the smaller boundary that is sized for Gaussian noise.
