"""Compiles the objective of an S2MPJ problem to machine code.

S2MPJ writes f as a sum of "groups", each a function of a linear term and some nonlinear "elements".
`tracing.py` runs the methods for elements and groups on the symbolic values of `expression.py`.
`program.py` arranges the results in stages, and `native.py` compiles those with LLVM. Where LLVM
cannot run, `interpreter.py` runs the stages in NumPy. Start reading at `program.py`.
"""
