"""The dialog that imports a user's files."""
