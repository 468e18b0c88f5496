"""What the address holds, and the results that follow from it."""
