"""Write the resources of a Project file."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement

from pn_excel.exchange.msproject.elements import add_child
from pn_excel.exchange.msproject.mspdi import (
    PRORATED,
    WORK_RESOURCE,
)
from pn_excel.exchange.msproject.write_calendars import resource_calendar_uid
from pn_excel.exchange.origin import Keys
from pn_excel.exchange.outgoing import Outgoing, ResourceLimit

_PER_HOUR = 2  # as a StandardRateFormat
_END_OF_TIME = datetime(2050, 1, 1)  # a period with no end stops a minute before this


def add_resources(root: Element, outgoing: Outgoing, keys: Keys) -> None:
    """Add each resource as a work resource, with its limits."""
    resources = SubElement(root, "Resources")
    hours_per_day = outgoing.schedule.plan.project_calendar.minutes_per_day / 60
    for row_number, resource in enumerate(outgoing.resources, 1):
        limits = outgoing.limits(resource)
        most_units = max(limit.units for limit in limits)
        rate = resource.cost_per_day if keys.is_imported else None
        if rate:
            rate /= hours_per_day
        element = add_child(
            resources,
            "Resource",
            UID=keys("resource", resource.name),
            ID=row_number,
            Name=resource.name,
            Type=WORK_RESOURCE,
            IsNull=False,  # not an empty row
            MaxUnits=most_units or None,
            CanLevel=True,
            AccrueAt=PRORATED,
            StandardRate=rate,
            StandardRateFormat=_PER_HOUR,
            CalendarUID=resource_calendar_uid(resource, keys),
        )
        if len(limits) > 1:
            _add_availability(element, limits)


def _add_availability(resource: Element, limits: Sequence[ResourceLimit]) -> None:
    """Add a period for each limit above 0, which lasts until the next limit begins."""
    periods = SubElement(resource, "AvailabilityPeriods")
    for (begins, units), (next_begins, _) in pairwise([*limits, ResourceLimit(_END_OF_TIME, 0)]):
        if units:
            add_child(
                periods,
                "AvailabilityPeriod",
                AvailableFrom=begins,
                AvailableTo=next_begins - timedelta(minutes=1),
                AvailableUnits=units,
            )
