"""The kinds of antenna. `engine.designs` registers them."""
