"""What a circuit needs to know of a case, its gates, and the machine that would run them."""
