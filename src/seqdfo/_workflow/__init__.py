"""What the Snakefile needs to know: the config, the jobs that follow from it, and where files are."""
