"""Settings for all tests. The solver's tests also run on seqdfo-lite, so keep the imports light."""

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
