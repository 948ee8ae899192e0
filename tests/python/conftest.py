# SPDX-License-Identifier: GPL-3.0-or-later
import signal

from hypothesis import HealthCheck, settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=20,
                          database=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would the commands that are tested with it.
signal.signal(signal.SIGINT, signal.default_int_handler)
