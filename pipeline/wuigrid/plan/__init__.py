"""The plan: what a budget should buy, among all communities' options."""
