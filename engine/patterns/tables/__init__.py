"""What a table means: from its columns' names and ranges, or from the user's answers."""
