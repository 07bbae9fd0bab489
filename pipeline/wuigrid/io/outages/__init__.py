"""Records of past outages. `utility_records` reads a study's, and `logs` those of `outages.model: history`."""
