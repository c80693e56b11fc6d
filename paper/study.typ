#import "section.typ": *
#let s = data.study

#show: article.with("The study " + s.study, s.size)

*Claim.* #s.claim

*Verdict:* #judged(s). #if s.comparisons > 0 [The claim is supported by #s.supported of
  #counted(s.comparisons, "comparison").] #crashes(s) #reading(s)
#if s.settings.instances == 1 [One instance cannot be resampled, so it decides no comparison.]

#for warning in s.warnings [#text(bad)[*Warning:* #warning] \ ]

#gaps(s)

#shares(s)

#profiles(s)

#let ratios = s.cost_ratios.filter(row => row.problems > 0)
#if ratios.len() > 0 {
  rows(
    (auto, auto, 1fr, 1fr, auto, auto, auto),
    ($sigma^2$, $tau$, "Solver", "Rival", "Both solve", "Median ratio", "Geometric mean"),
    ratios.map(row => (
      noise(s, row),
      number(row.tau),
      row.solver,
      row.rival,
      count(row.problems),
      rough-interval(row.median, row.low, row.high),
      cost-ratio(row),
    )),
    size: 7.5pt,
  )
  text(size: 8pt)[The rival's evaluations over the solver's, on the problems that both solve when judged against each other.]
}

= How to read this

#rules #further-measures

= Provenance

#text(size: 9pt)[
  *Settings:* #listing(s.settings).
  #for (label, given) in data.definitions [
    \ *#label:* #given.name with #raw(json.encode(given.options, pretty: false)).
  ]
]

#provenance
