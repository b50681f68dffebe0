"""The progress form: one narrow table with tall rows, in which only the answers can be typed."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from pn_excel.engine.results.schedule import ScheduledActivity, last_day
from pn_excel.sheets import look
from pn_excel.sheets.forms.codes import Code
from pn_excel.sheets.forms.columns import ANSWER_KEYS, TITLES
from pn_excel.sheets.language import Language
from pn_excel.sheets.page import Area, ColumnFormat, Hint, Page, Row, Style, Value
from pn_excel.sheets.results.lookahead import Lookahead
from pn_excel.sheets.results.report import Report, date_width, fit_width

# In characters. On a phone held upright, the frozen ID and name must leave room for an answer.
_WIDTHS = {
    "name": 21,
    "planned": 16,
    "remaining": 11,
    "percent_complete": 10,
    "remarks": 34,
    "code": 14,
}
_NARROWEST_ID = 5
_WIDEST_ID = 12
_FROZEN_COLUMNS = 2
_HEADER_ROW = 2
# In points.
_FINGER_HEIGHT = 36
_HEADER_HEIGHT = 32
_TITLE_HEIGHT = 22

_BOX = ("thin", "B8C0CA")
_GIVEN = Style(align="left", wrap=True, bottom=_BOX)
_ANSWER = Style(
    size=11, fill="FFF9DB", align="center", left=_BOX, right=_BOX, bottom=_BOX, is_unlocked=True
)
_CODE = Style(size=6, colour="9AA5B1", align="left", wrap=True)

# The days on offer lie around the form's first. Excel allows a list 255 characters, or 23 dates.
_OFFERED_DAYS = range(-7, 15)
_OFFERED_PERCENTS = [f"{percent}%" for percent in (10, 20, 25, 30, 40, 50, 60, 70, 75, 80, 90)]


def form_page(
    report: Report, lookahead: Lookahead, names: Mapping[str, str], codes: Mapping[str, Code]
) -> Page:
    """Make the form for the work of a look-ahead. `report` must be the client's.

    `names` and `codes` are by activity ID.
    """
    say = report.say
    activities = [outlook.activity for outlook in lookahead.outlooks.values()]
    id_width = fit_width((activity.id for activity in activities), _NARROWEST_ID, _WIDEST_ID)
    day_width = date_width(say.dates.date, say) * _ANSWER.size / _GIVEN.size
    widths = {"id": id_width, "actual_start": day_width, "actual_finish": day_width, **_WIDTHS}
    page = Page(
        say("Progress form"),
        rows=_top_rows(report, lookahead),
        widths=[ColumnFormat(widths[key]) for key in TITLES],
        font=say.style("font"),
        frozen=(_HEADER_ROW + 1, _FROZEN_COLUMNS),
        is_protected=True,
        paper=report.paper("A4"),
        repeated_rows=range(_HEADER_ROW + 1),
        footer=(report.plan.name, report.footer()),
    )
    styles = _styles(say)
    for activity in activities:
        values = _given_values(say, activity, names[activity.id], codes[activity.id])
        lines = max(look.lines_needed(str(values[key]), widths[key] - 1) for key in ("id", "name"))
        height = max(_FINGER_HEIGHT, look.row_height_for(lines))
        page.rows.append(Row([values.get(key) for key in TITLES], styles, height))
    if activities:
        page.hints = _hints(say, lookahead.first, last_row=len(page.rows) - 1)
    page.print_area = Area(0, 0, len(page.rows) - 1, list(TITLES).index("remarks"))
    return page


def _top_rows(report: Report, lookahead: Lookahead) -> list[Row]:
    """Make the title, one line of instructions and the header. They stay in sight, so are few."""
    say = report.say
    title = say("Progress form, {first} to {last}", first=lookahead.first, last=lookahead.last)
    if lookahead.choice:
        title = f"{title} ({lookahead.choice})"
    instructions = say(
        "Fill in the yellow cells where something has happened. For work under way, give the days "
        "that remain or the percentage."
    )
    if not lookahead.outlooks:
        instructions = say("No open work lies in these weeks.")
    header_styles = [look.HEADER_LEFT] * 3 + [look.HEADER] * len(ANSWER_KEYS) + [_CODE]
    return [
        Row([report.heading(title)], [look.TITLE.but(size=12)], _TITLE_HEIGHT),
        Row([instructions], [look.SUBTITLE]),
        Row([say(title) for title in TITLES.values()], header_styles, _HEADER_HEIGHT),
    ]


def _styles(say: Language) -> Sequence[Style]:
    day = _ANSWER.but(format=say.dates.date)
    styles = {
        "id": _GIVEN.but(format="@", colour=look.MUTED),
        "name": _GIVEN.but(bold=True),
        "planned": _GIVEN.but(colour=look.MUTED),
        "actual_start": day,
        "actual_finish": day,
        "remaining": _ANSWER,
        "percent_complete": _ANSWER,
        # As text, so that "- no crane" is not taken for a formula.
        "remarks": _ANSWER.but(size=10, align="left", wrap=True, format="@"),
        "code": _CODE,
    }
    return tuple(styles[key] for key in TITLES)


def _given_values(
    say: Language, activity: ScheduledActivity, name: str, code: Code
) -> dict[str, Value]:
    """The cells that the form comes with, by column key."""
    assert activity.early_start is not None
    values: dict[str, Value] = {
        "id": activity.id,
        "name": name,
        "planned": _planned(say, activity),
        "code": code.to_text(),
    }
    if activity.status == "in progress":
        values["actual_start"] = activity.early_start.date()
    return values


def _planned(say: Language, activity: ScheduledActivity) -> str:
    """Say in two lines when an activity is to be done, and how much of it there is."""
    assert activity.early_start is not None and activity.early_finish is not None
    first = say.short_date(activity.early_start)
    last = say.short_date(last_day(activity.early_finish, activity.early_start))
    dates = first if first == last else f"{first} – {last}"
    if activity.is_milestone:
        amount = say("Milestone")
    elif activity.status == "in progress":
        amount = say("{days:days} left", days=activity.remaining)
    else:
        amount = say.format_field(activity.remaining, "days")
    return f"{dates}\n{amount}"


def _hints(say: Language, first_day: date, last_row: int) -> list[Hint]:
    """Offer lists to pick from, since on a phone a tap is easier than typing, and never unclear."""
    days = [(first_day + timedelta(offset)).isoformat() for offset in _OFFERED_DAYS]
    prompts: dict[str, tuple[str, Sequence[str]]] = {
        "actual_start": (say("Pick or type the day on which it started."), days),
        "actual_finish": (say("Pick or type the day on which it finished."), days),
        "remaining": (say("The working days that are still needed."), ()),
        "percent_complete": (say("Or how much is done, such as 50%."), _OFFERED_PERCENTS),
    }
    hints = []
    for key, (text, choices) in prompts.items():
        column = list(TITLES).index(key)
        area = Area(_HEADER_ROW + 1, column, last_row, column)
        hints.append(Hint(area, say(TITLES[key]), text, choices, warns=False))
    return hints
