"""The report's sentences. None names money, a float, a resource, a calendar or a constraint."""

from collections.abc import Iterable, Iterator

from pn_excel.engine.monthly.findings import HoldUp, MonthlyReport, Quantity, SlippedWork, WorkItem
from pn_excel.sheets.date_styles import date_text
from pn_excel.sheets.language import Language, Text
from pn_excel.sheets.monthly.heading import Content
from pn_excel.sheets.monthly.percentages import percent, percentages_of_whole, points_ahead
from pn_excel.sheets.results.work_done import uncounted_work

ESTIMATE_REMARK = Text("* Estimated afterwards: no figure was recorded for that month.")

_LEAST_DAYS = 0.1


def paragraph(sentences: Iterable[str]) -> str:
    """Join sentences into one line. Japanese has no space after its full stop."""
    lines = " ".join(sentences).splitlines()  # a name may hold a line break
    return " ".join(lines).replace("。 ", "。")


def item_name(say: Language, item: WorkItem) -> str:
    """Name a row of the chart."""
    if item.kind == "other":
        return say("Other work ({count:activities})", count=item.activity_count)
    if item.kind == "removed":
        return say("Removed since the baseline ({count:activities})", count=item.activity_count)
    return item.name


def shown_quantity(say: Language, item: WorkItem) -> Quantity:
    """A row's quantity or, if it has none, one lump sum."""
    return item.quantity or Quantity(1, say("lump sum"))


def chart_remarks(content: Content) -> Iterator[str]:
    """Yield what a reader needs in order to read the chart, and what the chart lacks."""
    say = content.say
    monthly = content.monthly
    if monthly.planned_period is None:
        yield say("There is no baseline, so the forecast is shown in place of a plan.")
    elif any(item.forecast_bars for item in monthly.items):
        yield say("Pale bars and the dashed curve are the forecast.")
    if not content.is_tracked:
        yield say("No progress has been recorded yet.")
    elif content.report.plan.data_date is None:
        yield say("There is no data date, so progress is shown up to the last actual date.")
    yield from _remarks_on_past_months(say, monthly)
    yield from _remarks_on_shares(content)


def _remarks_on_past_months(say: Language, monthly: MonthlyReport) -> Iterator[str]:
    if any(month.status == "estimated" for month in monthly.months):
        yield say(ESTIMATE_REMARK)
    if any(month.status == "closed" for month in monthly.months if month != monthly.current):
        yield say("Earlier months are shown as they were reported.")
    yield from revision_remarks(say, monthly)


def revision_remarks(say: Language, monthly: MonthlyReport) -> Iterator[str]:
    """Say when the plan was revised, if it was, and when it first had the job finish."""
    if not monthly.rebaselined:
        return
    months = [date_text(month, say.dates.month_and_year) for month in monthly.rebaselined]
    yield say("The plan was revised in {months}.", months=months)
    if monthly.first_planned_finish:
        yield say("Completion was first planned for {date}.", date=monthly.first_planned_finish)


def _remarks_on_shares(content: Content) -> Iterator[str]:
    say = content.say
    if content.work_done.is_by_cost:
        yield say("Shares and progress are by value.")
    else:
        yield say("Shares and progress are by duration.")
    weights = [item.weight for item in content.monthly.items]
    if percentages_of_whole(weights) != [percent(weight) for weight in weights]:
        yield say("Shares are rounded to add up to 100.")
    yield from uncounted_work(say, content.work_done)


def progress_sentence(content: Content) -> str:
    """Say how far the work has come, against the plan."""
    say = content.say
    month = content.monthly.current
    if not content.is_tracked:
        return say("No progress has been recorded yet.")
    actual = f"{percent(month.actual):.1f}"
    ahead = points_ahead(month)
    if ahead is None:
        return say("{actual}% of the work is done.", actual=actual)
    figures = {"actual": actual, "planned": f"{percent(month.planned):.1f}"}
    if ahead == 0:
        return say("{actual}% of the work is done, as planned.", actual=actual)
    if ahead > 0:
        return say("{actual}% of the work is done, ahead of the {planned}% planned.", **figures)
    return say("{actual}% of the work is done, behind the {planned}% planned.", **figures)


def finish_sentence(content: Content) -> str:
    """Say when the job finishes, against the plan, in calendar days as a contract counts them."""
    say = content.say
    monthly = content.monthly
    _, finish = monthly.forecast_period
    if monthly.is_complete:
        sentence = say("The work was completed on {date}.", date=finish)
    else:
        sentence = say("Completion is forecast for {date}.", date=finish)
    if monthly.planned_period is None:
        return sentence
    _, planned_finish = monthly.planned_period
    days = (finish - planned_finish).days
    span = (
        say("1 calendar day") if abs(days) == 1 else say("{count} calendar days", count=abs(days))
    )
    if days > 0:
        verdict = say("That is {span} later than planned.", span=span)
    elif days < 0:
        verdict = say("That is {span} earlier than planned.", span=span)
    else:
        verdict = say("That is the planned day.")
    return paragraph([sentence, verdict])


def reason(say: Language, slipped: SlippedWork) -> str:
    """Say why an activity is late, as far as its dates tell."""
    sentences = [*_start_reason(say, slipped), *_work_reason(say, slipped)]
    if slipped.is_reopened:  # its dates then were actual ones, which explain nothing now
        sentences = [say("Progress that was reported earlier has been corrected.")]
    if slipped.days_on_finish:
        sentences.append(say("This put the finish back {days:days}.", days=slipped.days_on_finish))
    return paragraph(sentences)


def _start_reason(say: Language, slipped: SlippedWork) -> Iterator[str]:
    work = slipped.work
    days = slipped.start_delay
    if work.is_milestone and work.status == "complete":
        yield say("Reached {days:days} late.", days=days)
    elif work.is_milestone:
        yield say("Not yet reached.")
    elif work.status == "not started":
        yield say("Not started.")
    elif days >= _LEAST_DAYS:
        yield say("Started {days:days} late.", days=days)
    elif days <= -_LEAST_DAYS:
        yield say("Started {days:days} early.", days=-days)

    hold_up = slipped.start_hold_up
    if hold_up is None:
        return
    name = _holder(say, hold_up)
    if hold_up.days < days:
        yield say("Held up {days:days} by {name:whole}.", days=hold_up.days, name=name)
    else:
        yield say("Held up by {name:whole}.", name=name)


def _holder(say: Language, hold_up: HoldUp) -> str:
    if hold_up.is_added:
        return say("the added work “{name}”", name=hold_up.name)
    return say("“{name}”", name=hold_up.name)


def _work_reason(say: Language, slipped: SlippedWork) -> Iterator[str]:
    days = round(slipped.days - slipped.start_delay, 1)
    is_complete = slipped.work.status == "complete"
    if days >= _LEAST_DAYS and slipped.finish_hold_up:
        yield say(
            "Its finish is held up by {name:whole}.", name=_holder(say, slipped.finish_hold_up)
        )
    elif days >= _LEAST_DAYS and is_complete:
        yield say("Took {days:days} longer.", days=days)
    elif days >= _LEAST_DAYS:
        yield say("Expected to take {days:days} longer.", days=days)
    elif days <= -_LEAST_DAYS and is_complete:
        yield say("Made up {days:days}.", days=-days)
    elif days <= -_LEAST_DAYS:
        yield say("Expected to make up {days:days}.", days=-days)
