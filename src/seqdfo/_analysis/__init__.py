"""From traces to profiles, summaries, figures and reports."""
