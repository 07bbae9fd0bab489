"""The ways to keep a community's lights on, and the verdict among them.

The options are the rows of resources/options.csv. They pass through two steps.

1. `sizing` simulates. Its `step` asks each option's file in `kinds` to choose its equipment, with the help of
   `scenario`, `homes` and `microgrids`. What comes out is `quantities`: sizes, fuel, bills and lost load.
2. `pricing` is arithmetic. `costs` turns the quantities into lines of cost, which its `step` enters in a
   `ledger` beside the `ranges` of the assumptions. `verdict` prices the ledger under the draws of
   `uncertainty` to find the best option and its odds, and `break_even` finds what would change it.

The workflow stores the quantities between the steps. `comparison` does both at once, for notebooks.
"""
