"""Which communities there are to design, which buildings each holds, and what it is called."""
