"""The search from requirements to a design. docs/design.md describes the method.

It works at three levels of cost. A *surrogate* estimates tapered beams in rings in milliseconds, and is what the
optimiser tunes on. A *judge* evaluates a design, first quickly and then, for the few that may be the answer, in full.

    search, costs, verdict, system_trade    the cached jobs that callers start
    answering, reporting                    one question from start to finish, and what is reported of it
    questions, obstacles                    which numbers of beams to search, and what stands in the way
    families                                one strategy for each of rings, hexagons and arrays, built on
                                            ring_search, refinement, aperture_search and array_search
    tuning, line_search                     the optimisers, of a ring_design in one of the splits
    surrogate, polar, corners, judge_model  the models that they tune on
    history, evaluated, budget              what has been evaluated, and how much more may be
    judges, orbit_judge, margins            what evaluates a design
    requirements, goal, bounds, results     what is asked, and what is given back
"""
