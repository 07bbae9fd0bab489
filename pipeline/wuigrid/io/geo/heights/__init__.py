"""The height of the ground, from rasters in any unit."""
