"""The two steps that write a community's folder.

`design` searches and simulates, and stores quantities. `price` turns those into the files that people read,
by arithmetic alone. Each step leaves a receipt, and is skipped while that is current.
"""
