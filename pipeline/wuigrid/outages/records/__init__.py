"""What utilities' records say of the outages at a place."""
