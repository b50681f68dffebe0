"""Crews, each of which does its activities one at a time.

1. `relations.py` restates each crew's order as relations. That is all that `may wait` and
   `never wait` need, so every analysis sees the same crews.
2. `idle.py` measures how long the crews wait in a schedule.
3. `least_waiting.py` finds when each crew should start for `wait least`. `delays.py` says how a
   later start of one crew passes on to the others, and `program.py` is the LP over that.

A crew is *on site* once any of its work has started. From then on it gains nothing by starting its
open work later.
"""
