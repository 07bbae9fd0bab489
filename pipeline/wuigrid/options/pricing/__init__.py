"""Pricing the quantities, and the verdict on them. Nothing here imports the simulator or pandas."""
