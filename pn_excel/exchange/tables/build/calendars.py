"""The calendars that a table names, or that its dates imply."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from pn_excel.cells.text import folded
from pn_excel.exchange.calendars import single_days
from pn_excel.exchange.imported import Remarks
from pn_excel.exchange.tables.bars.stretches import WorkTime
from pn_excel.exchange.tables.build import crews, hours
from pn_excel.exchange.tables.build.crews import Finishes
from pn_excel.exchange.tables.build.holidays import implied_holidays
from pn_excel.exchange.tables.columns.reading import Reading
from pn_excel.exchange.tables.lenient import weeks
from pn_excel.exchange.tables.lenient.weeks import FIVE_DAYS, SEVEN_DAYS, Week
from pn_excel.exchange.tables.locate.titles import date_above
from pn_excel.exchange.tables.rows.other_sheets import OtherSheets
from pn_excel.exchange.tables.rows.row import Row
from pn_excel.plan import STANDARD_DAY, Calendar, Hours, SpecialDays
from pn_excel.plan.calendar import hours_text
from pn_excel.sheets.language import Language, Text

_NAMES_BY_WEEK = {
    weeks.SIX_DAYS: Text("Six days"),
    weeks.SUNDAY_TO_THURSDAY: Text("Sunday to Thursday"),
    weeks.SATURDAY_TO_THURSDAY: Text("Saturday to Thursday"),
    SEVEN_DAYS: Text("Seven days"),
}


class Calendars(NamedTuple):
    """A plan's calendars, with the usual one first."""

    calendars: Sequence[Calendar]
    names: Mapping[str, str]  # by ID, for the rows that are not on the usual one


def calendars_of(
    work: Sequence[Row],
    reading: Reading,
    others: OtherSheets,
    finishes: Finishes,
    say: Language,
    remarks: Remarks,
) -> Calendars:
    """Take the workbook's calendars or work them out, and add one for each that a row names."""
    week = crews.usual_week(work, reading.week, finishes)
    unnamed = [row for row in work if not row.details.get("calendar")]
    if others.has_calendars:
        implied = Calendars(others.calendars, {})
    elif drawn := reading.drawn_work_time:
        implied = Calendars([_drawn_calendar(drawn, say, remarks)], {})
    else:
        listed = [days for calendar in others.calendars for days in calendar.special_days]
        usual = _usual_calendar(work, reading, week, listed, say, remarks)
        implied = _with_own_calendars(unnamed, usual, finishes, say)
    for row_id, name in implied.names.items():
        remarks.add("import_days_off_worked", f"{row_id} ({name})")
    return _with_named_calendars(implied, work, week, finishes, say, remarks)


def _with_named_calendars(
    implied: Calendars,
    work: Sequence[Row],
    week: Week,
    finishes: Finishes,
    say: Language,
    remarks: Remarks,
) -> Calendars:
    """Put each row that names a calendar on that, and work out those that do not exist yet."""
    by_name = defaultdict(list)
    for row in work:
        if typed_name := row.details.get("calendar"):
            by_name[folded(typed_name)].append(row)
    calendars = {folded(calendar.name): calendar for calendar in implied.calendars}
    names = dict(implied.names)
    for key, crew in by_name.items():
        if key not in calendars:
            calendars[key] = _crew_calendar(crew, implied.calendars[0], week, finishes)
            days = say("{count} days a week", count=len(_days_of(calendars[key])))
            remarks.add("import_calendars_named", f"{calendars[key].name} ({days})")
        names.update({row.id: calendars[key].name for row in crew})
    return Calendars(list(calendars.values()), names)


def _days_of(calendar: Calendar) -> Week:
    return tuple(weekday for weekday, periods in enumerate(calendar.week) if periods)


def _calendar_for(days: Week, periods: Hours, say: Language) -> Calendar:
    name = Calendar().name if days == FIVE_DAYS else say(_NAMES_BY_WEEK[days])
    if (days, periods) == (SEVEN_DAYS, hours.ROUND_THE_CLOCK):
        name = say("24 hours")
    return Calendar(name, hours.week_of(days, periods))


def _drawn_calendar(drawn: WorkTime, say: Language, remarks: Remarks) -> Calendar:
    """Make the calendar on which the bars of a chart were counted."""
    week = tuple(sorted(drawn.weekdays))
    calendar = _calendar_for(week, STANDARD_DAY, say)
    if week != FIVE_DAYS:
        remarks.add("import_week_assumed", calendar.name)
    holidays = sorted(day.date() for day in drawn.holidays)
    for day in holidays:
        remarks.add("import_holidays_assumed", str(day))
    return replace(calendar, special_days=tuple(map(SpecialDays, holidays)))


def _usual_calendar(
    work: Sequence[Row],
    reading: Reading,
    week: Week,
    listed: Sequence[SpecialDays],
    say: Language,
    remarks: Remarks,
) -> Calendar:
    """Make the calendar of most rows. `listed` are the days off that the source lists itself."""
    days, periods = hours.working_time(work, week)
    stated_start = date_above(reading.table, "start", reading.timeline.style)
    if hours.starts_out_of_hours(stated_start, work):
        remarks.add("import_round_the_clock", say.format_field(stated_start, ""), "warning")
        return _calendar_for(SEVEN_DAYS, hours.ROUND_THE_CLOCK, say)
    calendar = hours.with_short_saturday(_calendar_for(days, periods, say), work)
    if periods != STANDARD_DAY:
        remarks.add("import_hours_assumed", hours_text(periods))
    if days != FIVE_DAYS:
        remarks.add("import_week_assumed", calendar.name)

    fit = reading.fit
    holidays = []
    if fit.share and fit.week == reading.week and days != SEVEN_DAYS and not fit.ends_day_after:
        known = set(single_days(replace(calendar, special_days=listed)))
        holidays = implied_holidays(work, days, known)
    for day in holidays:
        remarks.add("import_holidays_assumed", str(day))
    return replace(calendar, special_days=(*listed, *map(SpecialDays, holidays)))


def _with_own_calendars(
    work: Sequence[Row], usual: Calendar, finishes: Finishes, say: Language
) -> Calendars:
    """Add a calendar for the rows whose dates or times do not fit the usual one."""
    own_weeks = crews.own_weeks(work, _days_of(usual), finishes)
    for row in _rows_on_holidays(work, usual, finishes):
        own_weeks[row.id] = SEVEN_DAYS
    by_week = {week: _with_week(usual, week, say) for week in set(own_weeks.values())}
    own = {row_id: by_week[week] for row_id, week in own_weeks.items()}

    always = _calendar_for(SEVEN_DAYS, hours.ROUND_THE_CLOCK, say)
    for row in hours.round_the_clock_rows(work, usual.usual_hours):
        own[row.id] = always
    used = {calendar.name: calendar for calendar in own.values()}
    names = {row_id: calendar.name for row_id, calendar in own.items()}
    return Calendars([usual, *used.values()], names)


def _rows_on_holidays(work: Sequence[Row], usual: Calendar, finishes: Finishes) -> list[Row]:
    """List the unfinished rows that start or finish on a holiday."""
    holidays = {day for day, periods in single_days(usual).items() if not periods}
    if not holidays:
        return []
    unfinished = (row for row in work if not row.actual_finish)
    return [row for row in unfinished if holidays.intersection(crews.days_worked(row, finishes))]


def _with_week(usual: Calendar, week: Week, say: Language) -> Calendar:
    """Make a calendar like the usual one on other days. One of seven days has no holidays."""
    calendar = _calendar_for(week, usual.usual_hours, say)
    if week == SEVEN_DAYS:
        return replace(calendar, name=say("Every day"))
    return replace(calendar, special_days=usual.special_days)


def _crew_calendar(
    crew: Sequence[Row], usual: Calendar, week: Week, finishes: Finishes
) -> Calendar:
    """Work out the calendar that these rows name, from that name and from their dates."""
    name = crew[0].details["calendar"]
    days, periods = hours.working_time(crew, crews.week_of_crew(name, crew, week, finishes))
    holidays = () if days == SEVEN_DAYS else usual.special_days
    return Calendar(name, hours.week_of(days, periods), holidays)
