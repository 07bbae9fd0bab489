"""A file for each row of resources/options.csv.

Each has a function `size(sizing: Sizing)`, which returns a `SizedOption`, or None if the study rules the
option's technology out.
"""
