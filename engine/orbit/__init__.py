"""The satellite in its constellation: coverage, who serves whom, and the capacity by latitude."""
