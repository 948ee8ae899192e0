# SPDX-License-Identifier: GPL-3.0-or-later
"""LDPC lattice codes for full-duplex relay channels."""

from . import _pickling
from .ldpcl_python import *  # noqa: F401,F403
from .ldpcl_python import __version__  # noqa: F401
from ._one_way import destination, relay, relay_channel, source  # noqa: F401
from ._radio.mcs_table import mcs_table  # noqa: F401
from ._radio.nodes import radio_destination, radio_source  # noqa: F401
from ._radio.scenario import air  # noqa: F401
from ._radio.soapy import soapy_args, soapy_tune  # noqa: F401
from ._radio.usrp import usrp_antennas, usrp_args, usrp_clock  # noqa: F401
from ._radio.usrp import usrp_drain, usrp_tune  # noqa: F401
from ._simulate import sim_results, simulate  # noqa: F401
from ._two_way import terminal, two_way_channel, two_way_relay  # noqa: F401

_pickling.install()
