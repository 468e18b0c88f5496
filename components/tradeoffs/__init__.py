"""The Trade-offs tab: what to change, and what it buys."""
