"""Algorithm 1, our search step, and `minimize`, which offers them to users."""
