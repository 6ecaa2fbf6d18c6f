"""A year of weather on a pane: its worst moment, and the damage that all its hours do.

The method, in the order in which `run.solve_year` applies it:

1. `site` gives the weather, the sun and the cast shadows at any moment.
2. `hourly_loads` turns the weather into loads on the glass, by polynomials fitted to the glazing's balances.
3. `time_stepper` integrates the heat equation through `periods` of the year. `year_model` joins these three.
4. `search` estimates every hour, solves in full the hours that may hold the peak, and adds up the damage.
5. `worst_moment` solves the peak again with shorter steps and a finer mesh, which gives its error.
6. `verdict` checks that moment, a sudden sun, and the damage of a year and of the service life.

Where the case names no frame, `frame_ranking` chooses the frames in which steps 4 to 6 are made.
`shared_work` keeps what the years of similar cases have in common.

Three words have a fixed meaning here. A *moment* is a day, counted from 0, and the seconds since its
midnight. A *part* is an area of the glass with the same things on or near it, such as a blind or a patch.
A *plate* is one pane with one assumed spacer: a case that names no spacer is solved with two at once, and
its plates are then all the panes with the first spacer, followed by all the panes with the second.
"""
