"""The capacity of a constellation whose users are where a demand puts them.

places.py       merges the demand into the places that are studied
sampling.py     chooses the moments: times in the orbit, and turns of the Earth
sightings.py    which satellites hear each place at each moment; it needs no antenna and no link
loading.py      who serves whom, and the interference in each beam
outage.py       a user's outage under that interference
capacity.py     the load at which the places meet the outage target
evaluation.py   the results for a scenario's designs, and timeline.py the same market through a few hours
simulation.py   a check of all that by counting failed calls
"""
