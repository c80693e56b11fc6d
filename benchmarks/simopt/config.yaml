# make bench-simopt; docs/simopt.md explains it.
shipped_studies: false
problems: own_starts.csv
budget: 1000
seeds: 5

studies:
  paired:
    claim: With common random numbers, seqdfo leads the other solvers.
    solvers: &paired
      - {name: search, label: seqdfo, options: {paired: true}}
      - {name: "adapters:pycma", label: pycma, options: {paired: true}}
      - {name: "adapters:astro_df", label: ASTRO-DF, options: {paired: true}}
      - {name: "adapters:nelder_mead", label: Nelder-Mead, options: {paired: true}}
  independent:
    claim: With independent calls, seqdfo leads the other solvers.
    solvers: &independent
      - &seqdfo {name: search, label: seqdfo}
      - {name: "adapters:pybads", label: PyBADS}
      - &pycma {name: "adapters:pycma", label: pycma}
      - &handler {name: "adapters:pycma_noise_handler", label: pycma with NoiseHandler}
      - &astro_df {name: "adapters:astro_df", label: ASTRO-DF}
      - &nelder_mead {name: "adapters:nelder_mead", label: Nelder-Mead}
      - {name: "adapters:nomad", label: NOMAD}

  # Other starts and budgets. PyBADS and NOMAD are slow: they get 3 seeds, and only the smaller.
  paired_400: {problems: other_starts.csv, budget: 400, solvers: *paired}
  independent_400: {problems: other_starts.csv, seeds: 3, budget: 400, solvers: *independent}
  paired_2000: {problems: other_starts.csv, budget: 2000, solvers: *paired}
  independent_2000:
    problems: other_starts.csv
    budget: 2000
    solvers: [*seqdfo, *pycma, *handler, *astro_df, *nelder_mead]

  # Integer variables.
  integers:
    claim: With integer variables and independent calls, seqdfo leads pycma.
    problems: integers.csv
    solvers:
      - &whole_seqdfo {name: "integers:search", label: seqdfo}
      - &whole_pycma {name: "integers:pycma", label: pycma}
  integers_small:  # NOMAD stalls in HOTEL's 56 variables
    claim: In at most 4 variables, seqdfo leads NOMAD too.
    problems: integers.csv
    max_n: 4
    solvers: [*whole_seqdfo, *whole_pycma, {name: "integers:nomad", label: NOMAD}]
  integers_paired:
    claim: With integer variables and common random numbers, seqdfo leads pycma.
    problems: integers.csv
    solvers:
      - {name: "integers:search", label: seqdfo, options: {paired: true}}
      - {name: "integers:pycma", label: pycma, options: {paired: true}}
