"""The paper's theoretical statements, in its order and with its qualifiers. Each gets one verdict.

A statement is named by the number under which it prints, or else by its section.
"""

# For each statement: where it stands in the paper, and what it says.
STATEMENTS = {
    "Abstract": (
        "Abstract; Sections 1.2 and 5",
        "under Gaussian noise, if the true decrease is Θ(δʳ) with r in (0, 2], the mean sample "
        "size falls from Θ(δ⁻⁴) to O(δ⁻²⁻ʳ)",
    ),
    "Section 1.2": (
        "Last paragraph",
        "under Gaussian noise, an iteration takes fewer samples on average than with the standard "
        "fixed size for noise of finite variance",
    ),
    "Test 2.2": (
        "Section 2.3",
        "the fixed test is a case of Test 2.1, and Var(Y)/C² observations give (2.6)",
    ),
    "(2.7)": (
        "Section 2.3",
        "a test with bounded boundaries ends with probability 1, unless Y is always 0",
    ),
    "Lemma 2.1": ("Section 2.3", "the chance of accepting a step does not rise with μ"),
    "Lemma 2.2": (
        "Section 2.3",
        "good steps are rejected at most half the time if and only if borderline steps are",
    ),
    "Lemma 2.3": (
        "Section 2.3",
        "if Y has a symmetric density and the boundaries are symmetric, good steps are rejected "
        "at most half the time",
    ),
    "Wald's bound": (
        "Section 2.4",
        "under Gaussian noise, a boundary b lets a bad step pass with probability at most "
        "exp(−2bμ/Var(Y))",
    ),
    "Test 2.1": (
        "Section 2.4",
        "with a boundary of at least Var(Y)/(2eC), the sequential test is C-accurate under "
        "Gaussian noise",
    ),
    "(2.9)": (
        "Section 2.4",
        "under Gaussian noise, Wald's formula gives an approximate mean sample size",
    ),
    "(2.10)": ("Section 2.4", "that formula is at most Var(Y)/(4e²C²) times min(1, eC/|μ|)"),
    "Proposition 2.1": (
        "Section 2.4",
        "under Gaussian noise, the same expression approximately bounds the mean sample size",
    ),
    "Section 2.4": (
        "After Proposition 2.1",
        "the test stops early whenever the decrease is far from cδ², which is frequent far from "
        "stationarity, when the decrease is Θ(δ); its size is then O(δ⁻³)",
    ),
    "Assumption 3.1": (
        "Section 3; Sections 4.1 and 5 add that a bound on Var(Y) is known",
        "for every C there is a C-accurate test that ends",
    ),
    "Lemma 3.1": (
        "Section 3",
        "under Assumption 3.1, the potential f − f* + ηδ² falls by at least νδ² an iteration, on "
        "average",
    ),
    "Lemma 3.2": (
        "Section 3",
        "a random direction has a cosine of at least 1/(7√n) with −∇f, with probability at least "
        "3/7",
    ),
    "Assumption 3.2": ("Section 3", "f is bounded below and has a Lipschitz gradient"),
    "Lemma 3.3": (
        "Section 3",
        "while ‖∇f‖ > ε, a small enough step in such a direction gives sufficient decrease",
    ),
    "Lemma 3.4": (
        "Section 3",
        "while ‖∇f‖ > ε, a step that small is accepted with probability at least 3/14",
    ),
    "Lemma 3.5": (
        "Section 3",
        "while ‖∇f‖ > ε, the step size stays above a random walk or a threshold",
    ),
    "Theorem 3.6": (
        "Section 3",
        "under Assumptions 3.1 and 3.2, and if 3 log γ + 11 log θ > 0, ‖∇f‖ falls to ε in "
        "O(n/ε²) iterations on average, with an explicit constant",
    ),
    "Section 4.1": (
        "Second paragraph",
        "the experiment's θ and γ meet the theorem's condition 3 log γ + 11 log θ > 0",
    ),
    "Section 4.1 (collapse)": (
        "Second paragraph",
        "without that condition, δ may converge to 0 while the iterates approach a point that is "
        "not stationary",
    ),
    "Proposition A.1": ("Appendix A", "for A > 1, (Aˣ − 1)/(x(Aˣ + 1)) is at most (log A)/2"),
    "Proposition A.2": ("Appendix A", "tˣ ≥ x for all x ≥ 1 exactly when t ≥ exp(1/e)"),
    "Lemma B.1": (
        "Appendix B",
        "a walk with steps a and b and a drift v > 0 makes up for one step down in at most "
        "(a − b)/v steps on average",
    ),
    "Lemma B.2": (
        "Appendix B",
        "the mean time between returns to the threshold is 1 + (1 − p) times that mean",
    ),
    "Theorem B.3": (
        "Appendix B",
        "under Assumptions B.1 and B.2, the mean stopping time is at most 1 + (mean return time) "
        "Φ₀/h(threshold)",
    ),
}
