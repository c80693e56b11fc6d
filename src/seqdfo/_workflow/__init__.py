"""What the Snakefile needs to know: the config, its jobs, and where files are."""
