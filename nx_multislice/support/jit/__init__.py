"""Compiling inner loops with numba. docs/start-up.md has the rules for writing them."""

from .decorators import expect_searches, helper, kernel, unsigned
from .hints import prefetch

__all__ = ["expect_searches", "helper", "kernel", "prefetch", "unsigned"]
