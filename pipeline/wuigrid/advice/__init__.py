"""What is worth doing, and for whom. This is arithmetic on the stored quantities, and simulates nothing.

`outage_cost` values each group's outages. `offers` prices every size of every option and finds what it
avoids, in each Monte Carlo draw. `menus` gathers the sizes open to each group, `decision` picks among the
options, and `table` puts these together as `rows`. `hubs` then adds a hub that several communities may share.
"""
