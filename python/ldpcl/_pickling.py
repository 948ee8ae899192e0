# SPDX-License-Identifier: GPL-3.0-or-later
"""Lets codes, codebooks, splits, compressions and plans be pickled and copied.

Pickles name the functions here, so their names and arguments must stay.
"""

import functools
import weakref
from typing import Any, NoReturn

from . import ldpcl_python as core

MADE_WITH: "weakref.WeakKeyDictionary[Any, Any]" = weakref.WeakKeyDictionary()


def code(parts: tuple) -> Any:
    return core._code_from(parts)


def codebook(name: str, *parts: Any) -> Any:
    return core._codebook_from(name, *parts) if parts else core.codebook.preset(name)


def split(book: Any, name: str) -> Any:
    return core.split.make(book, name)


def compression(book: Any, modulus: int) -> Any:
    return core.compression.make(book, modulus)


def plan(kind: str, args: tuple, keywords: dict[str, Any]) -> Any:
    return getattr(core, kind)(*args, **keywords)


def reduce_codebook(book: Any) -> tuple:
    is_preset = book.name in core.codebook.presets()
    return codebook, (book.name, *(() if is_preset else core._codebook_parts(book)))


def refuse(self: Any) -> NoReturn:
    """Left to itself, pybind11 aborts the interpreter under protocols 0 and 1."""
    raise TypeError(f"cannot pickle or copy '{type(self).__name__}': only codes, codebooks, "
                    "splits, compressions and plans can be")


def of_port(plan: Any) -> tuple:
    """The arguments of the plan that a radio_port gives, which Python did not make."""
    return (plan.book, plan.split.name, plan.delay, plan.sample_rate, plan.burst_slots,
            plan.waveform), {}


def remember_arguments(kind: Any) -> None:
    """A plan keeps what it worked out, and not all that it was given."""
    construct = kind.__init__

    def frozen(value: Any) -> Any:
        return tuple(value) if isinstance(value, list) else value

    @functools.wraps(construct)
    def __init__(self: Any, *args: Any, **keywords: Any) -> None:
        construct(self, *args, **keywords)
        MADE_WITH[self] = tuple(map(frozen, args)), {key: frozen(keywords[key]) for key in keywords}

    kind.__init__ = __init__
    kind.__reduce__ = lambda self: (plan, (kind.__name__, *(MADE_WITH.get(self) or of_port(self))))


def install() -> None:
    for kind in vars(core).values():
        if isinstance(kind, type):
            setattr(kind, "__reduce__", refuse)
    core.code.__reduce__ = lambda self: (code, (core._code_parts(self),))
    core.codebook.__reduce__ = reduce_codebook
    core.split.__reduce__ = lambda self: (split, (self.book, self.name))
    core.compression.__reduce__ = lambda self: (compression, (self.book, self.modulus))
    core.link_rates.__reduce__ = lambda self: (core.link_rates, (self.rates,))
    for kind in (core.one_way_plan, core.two_way_plan, core.radio_plan, core.link_plan):
        remember_arguments(kind)
