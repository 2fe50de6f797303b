"""Compiled kernels and the searches built on them: arrays in, arrays out.

Kernels check no bounds. Callers pass contiguous int32 labels and indices, and float64 weights.
"""
