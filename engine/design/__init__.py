"""From requirements to a design: the search for the best layout and antenna."""
