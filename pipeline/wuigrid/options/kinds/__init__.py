"""A file for each row of resources/options.csv.

Each has a function `size(sizing: SizingInputs)`. It returns a `SizedOption`, or None if the study rules the
option's technology out. `without_backup` holds at least today's setup, unless the option leaves the grid.

A small option has no row in options.csv. In place of `size` it has `offer`, which returns its `Offers`.
"""
