"""The Orbit tab: the satellite in its constellation."""
