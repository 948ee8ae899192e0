# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads YAML against a shape, and names the line of each mistake.

In a shape, a dict is a mapping's keys, a list any number of its item, and a set a choice of words.
"""

import math
from typing import Any, NamedTuple, NoReturn, Optional

import yaml  # type: ignore[import]


class Range(NamedTuple):
    least: float
    most: float


class Whole(dict[str, Any]):
    """A mapping that needs every key but those that are `optional`."""

    def __init__(self, what: str, optional: Optional[dict[str, Any]] = None, **shape: Any) -> None:
        super().__init__(shape | (optional or {}))
        self.what, self.needed = what, list(shape)


def refuse(node: Any, cause: str) -> NoReturn:
    raise ValueError(f"line {node.start_mark.line + 1}: {cause}")


def mapping_of(node: Any, shape: dict[str, Any], name: str) -> dict[str, Any]:
    if not isinstance(node, yaml.MappingNode):
        refuse(node, f"{name} must hold keys and values")
    values: dict[str, Any] = {}
    for key_node, value in node.value:
        key = value_of(key_node, set(shape), f"a key of {name}")
        if key in values:
            refuse(key_node, f"{key} is given twice")
        values[key] = value_of(value, shape[key], key)
    if isinstance(shape, Whole) and not set(shape.needed) <= set(values):
        refuse(node, f"{shape.what} needs {', '.join(shape.needed)}")
    return values


def value_of(node: Any, shape: Any, name: str) -> Any:
    """Walks YAML's nodes, not its values, to know each one's line."""
    if isinstance(shape, dict):
        return mapping_of(node, shape, name)
    if isinstance(shape, list):
        if not isinstance(node, yaml.SequenceNode):
            refuse(node, f"{name} must be a list")
        return [value_of(item, shape[0], name) for item in node.value]
    if shape is bool:
        return value_of(node, {"true", "false"}, name) == "true"
    if shape is str:
        if not isinstance(node, yaml.ScalarNode) or not node.value:
            refuse(node, f"{name} must be a name")
        return node.value
    text = node.value if isinstance(node, yaml.ScalarNode) else "..."
    if isinstance(shape, set):
        if text not in shape:
            refuse(node, f"{name} must be one of {', '.join(sorted(shape))}, not '{text}'")
        return text
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if isinstance(shape, range):
        if not number.is_integer() or int(number) not in shape:
            refuse(node, f"{name} must be a whole number from {shape[0]} to {shape[-1]}, "
                         f"not '{text}'")
        return int(number)
    if not shape.least <= number <= shape.most:
        refuse(node, f"{name} must be from {shape.least:g} to {shape.most:g}, not '{text}'")
    return number


def root_of(text: str, what: str) -> Any:
    try:
        root = yaml.compose(text.expandtabs(4), yaml.SafeLoader)  # YAML forbids tabs
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise ValueError(f"line {line}: {error.problem}") from None
    except (yaml.YAMLError, RecursionError):
        raise ValueError("this is not a YAML file") from None
    if root is None:
        raise ValueError(f"the {what} is empty")
    return root
