"""The search from requirements to a design, and from there to the cheapest system.

The method, for tapered beams in rings, uses three models of rising cost:

1. A *surrogate* estimates a design in milliseconds: on a polar grid within about 2% for a satellite alone, or from a
   few moments and places over a market. For each split of the beams into rings, sequential linear programming tunes
   the pointing and the aperture on it, at the nominal size and at both ends of the tolerance. A local search moves
   beams between the rings, and a secant search finds the number of beams.
2. The *judge*, which is the question's model of capacity, evaluates the leading designs. The surrogate is corrected by
   its error there, and each is tuned again. In orbit the leaders are tuned on the deciding bands of latitude too.
3. Whatever is reported is *confirmed*: evaluated in full, at the nominal size and at both ends. A tolerance over 4%
   adds the two midpoints. If a parabola through those sizes puts a worse figure between them, that size is added too.

Hexagons and arrays have no surrogate, so the judge evaluates each of their designs. Work is counted in evaluations and
never timed, so the same question gets the same answer. That answer is the best found, and not a proven optimum.

    search, system, costs, verdict,         the cached jobs that callers start
    sizing, system_trade
    checks, remedies, prices                what is said of an answer, a refusal and a list of systems
    run, reporting                          one question from start to finish, and what is reported of it
    screening, cheapest                     the constellation and the antenna of one system
    questions, obstacles                    which numbers of beams to search, and what stands in the way
    families                                one strategy for each of rings, hexagons and arrays, built on
                                            ring_search, refinement, aperture_search and array_search
    tuning, line_search                     the optimisers, of a ring_design in one of the splits
    surrogate, polar, corners, judge_model  the models that they tune on
    history, evaluated, budget              what has been evaluated, and how much more may be
    judges, orbit_judge, market_judge       what evaluates a design, against the constraints in margins
    requirements, goal, bounds, results     what is asked, and what is given back
"""
