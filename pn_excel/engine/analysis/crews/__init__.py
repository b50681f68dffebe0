"""What waiting costs the crews, and what it would cost the job to spare them.

`analysis.py` is the way in, and `findings.py` has its results. `trade_off.py` traces the least
waiting against the duration, and `pace.py` tries each trade at a faster pace.
"""
