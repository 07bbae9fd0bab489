"""The advice as pages and tables give it, for one community or for all."""
