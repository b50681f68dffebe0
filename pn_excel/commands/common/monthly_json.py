"""The JSON of `publish --monthly`. Its percentages are those of the page, with one decimal."""

from collections.abc import Sequence

from pn_excel.commands.common import as_json
from pn_excel.commands.common.as_json import Json
from pn_excel.engine.monthly.findings import ListedWork, Month, MonthlyReport, SlippedWork
from pn_excel.sheets.language import Language
from pn_excel.sheets.monthly import wording
from pn_excel.sheets.monthly.heading import Content
from pn_excel.sheets.monthly.notes import TOPIC_TITLES
from pn_excel.sheets.monthly.percentages import apportioned, percent, percentages_of_whole
from pn_excel.sheets.monthly.value_page import value_of


def monthly_json(content: Content) -> Json:
    """Describe a report. The keys for money are there only if it shows money."""
    monthly = content.monthly
    current = monthly.current
    review = monthly.review
    say = content.say.with_iso_dates()
    return {
        "month": f"{current.month:%Y-%m}",
        "data_date": as_json.value(content.report.plan.data_date),
        "planned_percent": percent(current.planned),
        "earned_percent": percent(current.actual),
        "planned_finish": str(monthly.planned_period[1]) if monthly.planned_period else None,
        "finish": str(monthly.forecast_period[1]),
        "months": [_month(month, monthly.has_money) for month in monthly.months],
        "branches": _branches(say, monthly),
        "since": str(review.since),
        "finished": _works(review.finished),
        "slipped": [_slipped(say, slipped) for slipped in review.slipped],
        "next": _works(review.upcoming),
        "notes": {topic: content.notes.words.get(topic, "") for topic in TOPIC_TITLES},
    }


def _month(month: Month, has_money: bool) -> Json:
    described: Json = {
        "month": f"{month.month:%Y-%m}",
        "status": month.status,
        "data_date": as_json.value(month.data_date),
        "planned_percent": percent(month.planned),
        "earned_percent": percent(month.actual),
        "month_end_planned_percent": percent(month.planned_at_end),
        "forecast_percent": percent(month.forecast),
    }
    if has_money:
        described["month_end_planned_value"] = value_of(month.planned_at_end, month)
        described["earned_value"] = value_of(month.actual, month)
        described["forecast_value"] = value_of(month.forecast, month)
    return described


def _branches(say: Language, monthly: MonthlyReport) -> list[Json]:
    weights = [item.weight for item in monthly.items]
    branches: list[Json] = [
        {
            "name": wording.item_name(say, item),
            "under": item.group or None,
            "quantity": wording.shown_quantity(say, item).amount,
            "unit": wording.shown_quantity(say, item).unit,
            "share_percent": share,
            "planned_percent": percent(item.planned),
            "earned_percent": percent(item.actual),
        }
        for item, share in zip(monthly.items, percentages_of_whole(weights), strict=True)
    ]
    if monthly.current.budget is not None:
        amounts = apportioned(weights, round(monthly.current.budget))
        for branch, amount in zip(branches, amounts, strict=True):
            branch["amount"] = amount
    return branches


def _works(works: Sequence[ListedWork]) -> list[Json]:
    return [_work(work) for work in works]


def _work(work: ListedWork) -> Json:
    return {
        "id": work.id,
        "name": work.name,
        "status": work.status,
        "start": str(work.start),
        "finish": str(work.finish),
    }


def _slipped(say: Language, slipped: SlippedWork) -> Json:
    return _work(slipped.work) | {
        "was_due": str(slipped.was_due),
        "days": slipped.days,
        "reason": wording.reason(say, slipped),
    }
