"""The default method of `minimize`, a regression trust-region method. It is not in the paper.

docs/search.md describes it. Start at `method`, and then read `local_search`.
"""
