#import "terms.typ": *
#import "references.typ": ref-to

= Our extension: a summable slack <slack>

The paper's test is too careful early in a run, and one observation is too careless late. To lie between
them, we run the paper's test at accuracy $C_k + e_k$ in iteration $k$.

*Proposition.* _Let $0 <= e_k <= macron(e)_k$, where the $macron(e)_k$ are fixed in advance and have a finite sum
$S$. With $(C_k + e_k)$-accurate tests, Theorem 3.6 holds with $f(x_0) - f^* + S$ in place of
$f(x_0) - f^*$, under the same assumptions and the condition of our @corrections on the first step size._

_Proof._ Let $P$ be the chance of accepting the step. The proof of Lemma 3.1 shows that the potential $Phi_k$ falls by
$2 C_k - mu P$ on average, and $C_k = nu Delta_k^2$. Now $mu P <= C_k + e_k$, so it falls by at least
$nu Delta_k^2 - e_k$. Hence $Psi_k = Phi_k + sum_(j >= k) macron(e)_j$ is finite, is not negative, and falls by at
least $nu Delta_k^2$. Lemmas 3.2 to 3.5 need only (2.5), which does not involve the accuracy. So Theorem B.3
applies to $Psi_k$, with $Psi_0 = Phi_0 + S$. #h(1fr) $square$

One Gaussian observation is already $0.17 sqrt(V)$-accurate, so we take $e_k = 0.17 sqrt(V) slash (1 + k slash H)^2$, with a
_horizon_ $H$ of 1,000. The run ends with the final comparison against $x_0$ (@controls). The notebook checks the
proof as it does the paper's, and its check fails for a slack that is not summable.

*What it costs.* $S$ is #count(calc.round(data.values.slack_sum)) $sqrt(V)$, so the bound now grows with the noise. For
$f(x_0) - f^* = delta_0 = sigma^2 = 1$ it is #count(calc.round(data.values.slack_price)) times the paper's. The rate
$O(n slash epsilon^2)$ stays.

*What the proof does not cover.* It bounds iterations and not evaluations, so it does not explain a gain within a
budget. It concerns the first iterate with a small gradient, not the last one or the final comparison. It
needs a known bound on $V$, and Test 2.1 is proved accurate only under Gaussian noise.

*Credit.* Summable tolerances are known from non-monotone line searches, such as that of #ref-to("lacruz"), where they
loosen the decrease that is asked for. We claim only their use on the accuracy of this test, the proposition, and the
measurements below.

#if slack-cases.len() > 0 [
  #let each-case(rival, measure) = slack-cases.map(((study, variance)) => slack-duel(study, variance, rival, measure))
  #let score(rival, measure) = {
    let found = each-case(rival, measure)
    [ahead in #how-many(ahead(found)) of #counted(found.len(), "interval") and behind in #how-many(behind(found))]
  }
  *Results* (@slack-table). By its last point against best-known values, and compared with the paper's test, the slack is
  #score("sequential", "solved_known_final"). Compared with the confirmed control without a test, it is
  #score("single_confirmed", "solved_known_final").
  In how often it ends lower than that control, it is #score("single_confirmed", "ends_lower").
  #let by-paper = each-case("single_confirmed", "solved")
  #if behind(by-paper).len() > ahead(by-paper).len() [*By the paper's own measure it still trails that control:*] else [
    By the paper's own measure, against that control,]
  it is #score("single_confirmed", "solved"). In its worst row,
  #percent(calc.max(..each-case("sequential", "above_f0").map(row => row.share))) of the runs end above $f_0$.
  #let earlier = slack-cases.map(((study, _)) => where(study.duels, measure: "above_f0", rival: "sequential")).flatten()
  Before the final comparison, at the earlier budgets that we score, up to
  #percent(calc.max(..earlier.map(row => row.share))) are above $f_0$.
  #let by-horizon = slack-cases.filter(((study, _)) => study.change.starts-with("Horizon"))
  #if by-horizon != () [
    #let leads = by-horizon.map(((study, v)) => slack-duel(study, v, "sequential", "solved_known_final"))
    With the other two horizons, #ahead(leads).len() of #leads.len() leads over the paper's test exclude zero, but their size
    depends on the horizon: it is #fixed(calc.min(..leads.map(row => row.difference))) to
    #fixed(calc.max(..leads.map(row => row.difference))).
  ]

  #figure(
    rows(
      (auto,) * 8,
      (
        table.cell(rowspan: 2)[*Study*],
        table.cell(rowspan: 2, $sigma^2$),
        table.cell(colspan: 5)[*Last point against best-known values*],
        [Paper's measure],
        name("sequential").replace(" ", "\n"),
        name("single_confirmed").replace(", ", ",\n"),
        name("slack").replace(" ", "\n"),
        [Lead over \ sequential test],
        [Lead over no \ test, confirmed],
        [Lead over no \ test, confirmed],
      ),
      slack-cases.map(((study, variance)) => {
        let (tested, untested) = ("sequential", "single_confirmed").map(rival => (
          slack-duel(study, variance, rival, "solved_known_final")
        ))
        let first = variance == study.duels.first().variance
        (
          if first [#study.change] else if variance == study.duels.last().variance {
            text(luma(90), size-of(study))
          },
          number(variance),
          ..(tested.rival_share, untested.rival_share, tested.share).map(bare),
          shaded(tested),
          shaded(untested),
          shaded(slack-duel(study, variance, "single_confirmed", "solved")),
        )
      }),
      size: 8pt,
    ),
    caption: [Shares of problems solved, and the slack's leads. Shaded 95% intervals exclude zero.
      #if data.slack_studies != () [The other problems are those of `config/held_out.csv`, which are not in the paper.]],
  ) <slack-table>
]
