"""The cells on the ground, and the gain that they call for."""
