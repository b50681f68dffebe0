"""The topics under which a new Settings sheet lists its rows. The reader takes any order."""

from typing import NamedTuple

from pn_excel.sheets.language import Text
from pn_excel.sheets.layout import SETTING_ROWS, Column


class Topic(NamedTuple):
    """Some settings, under a title that is no setting's name in any language."""

    title: str
    settings: tuple[Column, ...]
    # Few planners change such settings, so they are folded away while all have their usual values.
    is_for_few: bool = False


def _topic(title: str, *keys: str, is_for_few: bool = False) -> Topic:
    settings_by_key = {setting.key: setting for setting in SETTING_ROWS}
    return Topic(title, tuple(settings_by_key[key] for key in keys), is_for_few)


TOPICS = (
    # These have no title, and stay in B2 to B5, where other people's formulas look for them.
    _topic("", "name", "start", "interruption", "calendar"),
    _topic(Text("Progress and deadline"), "data_date", "deadline", "move_to_data_date"),
    _topic(
        Text("The bar chart"),
        "bars_beside",
        "time_scale",
        "show_columns",
        "group_by",
        "sort_by",
        "colour_by",
    ),
    _topic(
        Text("Printing and sending"),
        "language",
        "date_format",
        "revision",
        "prepared_by",
        "paper",
        "client_columns",
        "logo",
    ),
    _topic(Text("How dates are worked out"), "rules", "least_interruption"),
    _topic(Text("Quantities and crews"), "crews", "round_durations_up", "station_pitch"),
    _topic(Text("Cost and risk"), "indirect_cost_per_day", "default_range", "range_correlation"),
    _topic(
        Text("Finer rules for dates"),
        "lag_calendar",
        "progress_override",
        "lag_from_actual_start",
        "p6_calendar_rules",
        "open_ends_critical",
        is_for_few=True,
    ),
    _topic(
        Text("Limits for Check"),
        "missing_logic_limit",
        "leads_limit",
        "lags_limit",
        "finish_to_start_limit",
        "hard_constraints_limit",
        "high_float_limit",
        "high_float_days",
        "negative_float_limit",
        "high_duration_limit",
        "high_duration_days",
        "missed_finishes_limit",
        "cpli_limit",
        "bei_limit",
        is_for_few=True,
    ),
)
