# The same rules at a size that takes seconds: snakemake --cores all --configfile config/smoke.yaml
results: results/smoke
problems: config/smoke.csv
seeds: 2
budget: 1000

# Studies that set a size of their own.
studies:
  guarantee: {budget: 1000}
  larger_budget: {budget: 3000}
  slack_larger_budget: {budget: 3000}
  slack_held_out: {problems: config/smoke.csv}
  peers: {seeds: 1}
  peers_small: {budget: 100, seeds: 1}
  held_out: {problems: config/smoke.csv, seeds: 1}
  nonsmooth: {seeds: 1}
