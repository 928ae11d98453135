"""The binding to HiGHS, which solves LPs, the nodes of a tree, and MIPs in double precision."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

load_highspy: Callable[[], Any] = partial(import_module, "highspy")
"""The command replaces this by a faster import, which is safe only in a process of its own."""
