"""Read tables of vacant homes, mobile homes and medical equipment by ZIP code."""

from wuigrid.io.households.figures import read_households

__all__ = ["read_households"]
