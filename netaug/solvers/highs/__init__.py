"""The HiGHS solver, kept quiet and made to stop on time."""

from netaug.solvers.highs.program import Integral, Program, Relaxed, cost_scale

__all__ = ["Integral", "Program", "Relaxed", "cost_scale"]
