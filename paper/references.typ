#let entries = (
  ding: [A. Ding, F. Rinaldi and L. N. Vicente. Sequential test sampling for stochastic
    derivative-free optimization. arXiv:2509.14505, 2025.],
  gratton: [S. Gratton, C. W. Royer, L. N. Vicente and Z. Zhang. Direct search based on probabilistic
    descent. _SIAM Journal on Optimization_ 25(3), 1515–1541, 2015.],
  wald: [A. Wald. _Sequential Analysis_. Wiley, 1947.],
  more: [J. J. Moré and S. M. Wild. Benchmarking derivative-free optimization algorithms. _SIAM Journal
    on Optimization_ 20(1), 172–191, 2009.],
  dolan: [E. D. Dolan and J. J. Moré. Benchmarking optimization software with performance profiles.
    _Mathematical Programming_ 91, 201–213, 2002.],
  s2mpj: [S. Gratton and Ph. L. Toint. S2MPJ and CUTEst optimization problems for Matlab, Python and
    Julia. _Optimization Methods and Software_ 40(4), 871–903, 2025.],
  giovannelli: [T. Giovannelli, O. Sohab and L. N. Vicente. The limitation of neural nets for
    approximation and optimization. arXiv:2311.12253, 2023.],
  lacruz: [W. La Cruz, J. M. Martínez and M. Raydan. Spectral residual method without gradient information for
    solving large-scale nonlinear systems of equations. _Mathematics of Computation_ 75, 1429, 2006. We read its line search
    in SciPy's `df-sane`, not in the article.],
  blanchet: [J. Blanchet, C. Cartis, M. Menickelly and K. Scheinberg. Convergence rate analysis of a
    stochastic trust-region method via supermartingales. _INFORMS Journal on Optimization_ 1(2), 92–119,
    2019.],
)

#let ref-to(..keys) = [\[#keys.pos().map(key => str(entries.keys().position(k => k == key) + 1)).join(", ")\]]
#let references = {
  set text(size: 9.5pt)
  set par(justify: false)
  enum(numbering: "[1]", ..entries.values())
}
