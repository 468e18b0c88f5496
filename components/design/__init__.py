"""The Design tab: from requirements to the best design found."""
