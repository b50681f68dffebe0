"""One version of a plan against another, and the work done against the baseline.

Each change between two versions has a *cause*, such as progress, scope or logic. The *bridge*
splits the movement of the finish into one step for each cause. `bridge.compare` goes this way:

1. `matching.py` pairs the activities, and gives the old plan the new IDs.
2. `activity_edits.py`, `relation_edits.py` and `setting_edits.py`, which calls `calendar_edits.py`,
   list what differs. An *edit* is a change together with the function that makes it.
3. The edits are made in a copy of the old plan (`draft.py`), one cause at a time. Each result is
   scheduled, and is a *stage* (`stages.py`).
4. `slips.py` shares the step of progress among activities. In the other steps, `effects.py`
   measures single changes. `dropped_work.py` and `extra_work.py` keep scope out of progress.

`baseline.py` stores a baseline. `work_done.py` measures the work done and planned for every page,
over the working times of `work_times.py`. From that, `earned.py` works out earned value and earned
schedule, with the curves of `s_curve.py`. `reported_curve.py` leads the earned one through the
figures of the closed periods.
`findings.py` has the result types of both jobs.
"""
