"""The land under every map: its terrain, sea, roads, towns and hazard zones."""
