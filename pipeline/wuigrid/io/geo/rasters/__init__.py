"""Opening rasters safely, and looking up their values."""
