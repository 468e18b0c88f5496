"""The Validation tab: how far the numbers can be trusted."""
