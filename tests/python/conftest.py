# SPDX-License-Identifier: GPL-3.0-or-later
from hypothesis import HealthCheck, settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=20,
                          database=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")
