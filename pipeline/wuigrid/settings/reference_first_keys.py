"""The keys that open the study file's reference, because people change them first."""

# By topic, each key with its meaning in a planner's words. The defaults come from the schema.
FIRST_KEYS = {
    "Where to look": {
        "name": "The study's name, which is also that of its results folder.",
        "inputs.footprints": "The file of buildings. It is required unless you give a table of communities.",
        "inputs.hazard_zones": "The map of fire hazard.",
        "inputs.weather": "The weather files, or their folder.",
        "inputs.outage_records": "Past outages, from which each community learns its own.",
        "region.counties": "The counties to keep. It needs `inputs.counties`.",
        "screening.scope": "`all_homes` covers every home in the hazard zones, and not only the hamlets.",
        "screening.hazard_classes": "The zones that count, of `very_high`, `high` and `moderate`.",
    },
    "The budget": {
        "plan.budget_usd": "The cash that the plan may spend.",
        "plan.clean_only": "Whether to fund only what burns no fuel.",
        "plan.beyond_break_even": "Whether to go on spending where a dollar no longer returns a dollar.",
        "plan.own_system_share": "The share of a home's or shop's own system that the budget pays.",
        "options.allow": "The options that may be advised.",
    },
    "Who lives there": {
        "communities.homes": "One community's number of homes.",
        "communities.shops": "One community's number of shops.",
        "households.well_share": "The share of homes that pump their own water.",
        "households.medical_share": "The share of homes with powered medical equipment.",
        "households.vacant_share": "The share of homes that are vacant or seasonal.",
        "households.generator_share": "The share of homes and shops that own a generator already.",
        "ownership": "`single` if all homes have one owner, who may put them on one meter.",
    },
    "Outages, and what they cost": {
        "outages.first_year": "The first year of the record to use.",
        "outage_cost.scale": "A factor on what every outage costs.",
        "outage_cost.first_day_usd": "What 24 hours without power cost an ordinary home.",
        "outage_cost.well_factor": "How many times as much they cost a home on a well.",
        "outage_cost.medical_factor": "How many times as much they cost a home with medical equipment.",
    },
    "Prices": {
        "options.transfer_switch_usd": "The installed price of the switch that a portable generator needs.",
        "grid.controls_usd": "A microgrid's controls, switchgear and connection to the grid.",
        "grid.wires": "Whether a microgrid's wires stay `existing` or must be `buried`.",
        "finance.incentive_share": "The share of every purchase that a grant pays.",
        "finance.discount_rate": "The yearly discount rate, with inflation taken out.",
    },
}
