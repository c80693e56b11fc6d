"""Keeps the noise independent when workers get copies of the user's function.

Copies of one random generator would give every worker the same noise, so they must be reseeded. But
a generator may also build a model's data on first use, and those data must be the same everywhere.
So the first call runs alone and reseeds nothing, and the function is then copied as that call left
it. A generator that is used again counts as a source of noise, and is reseeded before each call.

`generators.py` finds the generators that a function can reach. Everywhere else, a generator is
identified by its index in that list. `reseeder.py` works in the worker, and reports which
generators a call used. From those reports, `noise_sources.py` decides in the main process which
ones to reseed. `repeated_noise.py` warns if workers repeat values all the same. Start reading at
`reseeder.py`.
"""
