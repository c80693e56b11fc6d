"""Our search step: quasi-Newton candidates, tried before Algorithm 1's poll. Not in the paper.

`loop` tests the candidates of an `explorer`, which takes differences (`stencil`) along the axes of
a `frame` and then runs a `line_search`, both within its `reach`. `folding` hides bounds from all of
them. docs/search.md gives the reasons.
"""
