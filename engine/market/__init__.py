"""The capacity of a constellation whose users are where a demand puts them.

A *moment* is a time in the orbit and a turn of the Earth. The two are taken as independent, as they are over many days
if the ground track does not repeat. At each moment, terminals choose their satellites as they do under even traffic.
With N calls, a share w(x) of them at each place x, the activity v, and X what one caller puts into a beam, that beam's
interference has

    mean = n v Σ w(x) E[X]        variance = n v Σ w(x) E[X²]        n = N / (carriers // reuse)

A device that is covered for a share c of the time keeps its messages meanwhile, and so sends w / c while it is.

places.py       merges the demand into the places that are studied
sampling.py     chooses the moments: times in the orbit, and turns of the Earth
sightings.py    which satellites hear each place at each moment; it needs no antenna and no link
loading.py      who serves whom, and the interference in each beam
outage.py       a user's outage under that interference
capacity.py     the load at which the places meet the outage target
evaluation.py   the results for a scenario's designs, and timeline.py the same market through a few hours
simulation.py   a check of all that by counting failed calls
"""
