"""Step 4: a plan whose first schedule shows what was typed. It gives `Built`.

`plan.py` leads the way:

    calendars    those that the rows name or imply, with `crews` for weeks, `holidays` and `hours`
    activities   each row's duration and actual dates, with `moments` to count on a clock
    data_date    the data date that the progress implies
    holding      constraints for the starts that no link explains, as `typed_pass` finds them
    suggestions  links that the dates suggest, where the table has none
    own_columns  the columns that come along as the planner's own
"""
