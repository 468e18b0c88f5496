"""The scenario: its fields, its files and its presets."""
