"""Records of past outages. `utility_records` reads a study's, and `logs` those of the history model."""
