"""The answer to "why this date?" in plain sentences."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime

from pn_excel.engine.results.drivers import Driver, DriverKind, Event, Step
from pn_excel.engine.results.explanation import Explanation
from pn_excel.plan import Length, Relation, as_span
from pn_excel.sheets.date_styles import date_text
from pn_excel.sheets.language import Text
from pn_excel.sheets.results.driven_by import heading_of
from pn_excel.sheets.results.report import Report

_STEPS_TOLD = 3  # of a long chain, before its last
_TIES_TOLD = 2

_LINKS = {
    "FS": Text("{activity} waits for {other} to finish"),
    "SS": Text("{activity} waits for {other} to start"),
    "FF": Text("{activity} cannot finish until {other} finishes"),
    "SF": Text("{activity} cannot finish until {other} starts"),
}
_WITH_SOURCE: dict[DriverKind, Text] = {
    "resource": Text("{activity} waits for {resource}, which {other} uses first"),
    "crew": Text("{activity} waits for the crew {crew}, which does {other} first"),
    "levelling delay": Text("{activity} follows {other} after a levelling delay"),
}
_WITHOUT_SOURCE: dict[DriverKind, Text] = {
    "levelling delay": Text("{activity} is put off by a levelling delay"),
    "as late as possible": Text("{activity} is set to be as late as possible"),
    "crew start": Text("{activity} starts late, so that the crews wait least"),
    "work done": Text("{activity} goes on from the part that is done"),
    "pause": Text("{activity} waits for the end of its stated pause"),
    "data date": Text("{activity} cannot be earlier than the data date"),
    "project start": Text("{activity} cannot be earlier than the project start"),
}


class WhyWords:
    """Puts an explanation of the schedule of a report into words."""

    def __init__(self, report: Report, explanation: Explanation) -> None:
        assert report.schedule is not None
        self._report = report
        self._schedule = report.schedule
        self._say = report.say
        self._explanation = explanation

    def subject(self) -> str:
        """Name the activity or the heading that was asked about."""
        heading = self._explanation.heading
        return heading.name if heading else self._explanation.activity.activity.label

    def dates(self) -> str:
        """Say when the activity runs, or with which activity the heading starts."""
        say = self._say
        scheduled = self._explanation.activity
        activity = scheduled.activity.label
        start = self._when(self._report.early_start(scheduled))
        if self._explanation.heading:
            text = Text("{heading} starts with {activity}, on {start}.")
            return say(text, heading=self.subject(), activity=activity, start=start)
        if scheduled.is_milestone:
            return say("{activity} falls on {start}.", activity=activity, start=start)
        finish = self._when(self._report.early_finish(scheduled))
        text = Text("{activity} runs from {start} to {finish}.")
        return say(text, activity=activity, start=start, finish=finish)

    def reasons(self) -> str:
        """Tell the chains behind those dates, back to where each begins."""
        explanation = self._explanation
        say = self._say
        sentences = self._told(explanation.chain)
        if explanation.chain and explanation.chain[-1].driver.source:
            sentences.append(say("Their calendars let these lags hold no sooner."))
        if explanation.finish_chain:
            sentences.append(self._about_finish())
            told = set(sentences)
            sentences += [text for text in self._told(explanation.finish_chain) if text not in told]
        return " ".join(sentences)

    def answer(self) -> str:
        """Give the dates, and then the reasons."""
        return f"{self.dates()} {self.reasons()}"

    def step(self, step: Step, is_short: bool = False) -> str:
        """Say what drives one event. If `is_short`, its activity is just "It"."""
        say = self._say
        clause = self._clause(self._name(step.event, is_short), step.event, step.driver)
        sentences = [say("{clause:whole}.", clause=clause)]
        for driver in step.ties[:_TIES_TOLD]:
            clause = self._clause(say("it"), step.event, driver)
            sentences.append(say("Equally, {clause:whole}.", clause=clause))
        if untold := step.ties[_TIES_TOLD:]:
            sentences.append(say("Other causes that tie with these: {count}.", count=len(untold)))
        return " ".join(sentences)

    def _told(self, chain: Sequence[Step]) -> list[str]:
        """Say the first steps of a chain and its last. Only the first is told with its ties."""
        if not chain:
            return []
        first, *others = chain
        untold = others[_STEPS_TOLD - 1 : -1]
        sentences = [self.step(first, is_short=True)]
        if len(untold) <= 1:
            return sentences + [self.step(step._replace(ties=())) for step in others]
        sentences += [self.step(step._replace(ties=())) for step in others[: _STEPS_TOLD - 1]]
        text = Text("The chain runs back through {count} more activities.")
        sentences.append(self._say(text, count=len(untold)))
        return [*sentences, self.step(chain[-1]._replace(ties=()))]

    def _about_finish(self) -> str:
        say = self._say
        explanation = self._explanation
        if explanation.activity.interruption and explanation.finish_chain[0].driver.source:
            return say("It pauses for {days:days}.", days=explanation.activity.interruption)
        return say("Its finish has a cause of its own.")

    def _name(self, event: Event, is_short: bool) -> str:
        """Name an event's activity as the subject of a sentence, or what is left of it."""
        say = self._say
        scheduled = self._schedule[event.id]
        activity = scheduled.activity
        name = say("It") if is_short else activity.label
        if event.kind.startswith("actual") or activity.type == "level of effort":
            return name
        if scheduled.status == "complete":
            return say("{activity} is finished, but the work behind it", activity=name)
        if not activity.actual_start:
            return name
        if is_short:
            return say("The rest of it")
        return say("The rest of {activity}", activity=name)

    def _clause(self, name: str, event: Event, driver: Driver) -> str:
        say = self._say
        activity = self._schedule[event.id].activity
        if driver.source and driver.relation:
            return self._about_relation(name, driver, activity.type == "level of effort")
        if driver.kind == "actual start":
            when = self._when(activity.actual_start or activity.actual_finish)
            return say("{activity} actually started on {date}", activity=name, date=when)
        if driver.kind == "actual finish":
            when = self._when(activity.actual_finish or activity.actual_start)
            return say("{activity} actually finished on {date}", activity=name, date=when)
        if driver.resource:
            text = Text("{activity} waits until {resource} is available")
            return say(text, activity=name, resource=driver.resource)
        if constraint := driver.constraint:
            text = Text('{activity} is held by the constraint "{type:label}" {date}')
            if constraint.from_heading:
                text = Text('{activity} is held by a heading\'s constraint "{type:label}" {date}')
            return say(text, activity=name, type=constraint.type, date=self._when(constraint.when))
        return say(_WITHOUT_SOURCE[driver.kind], activity=name)

    def _about_relation(self, name: str, driver: Driver, is_effort: bool) -> str:
        assert driver.source and driver.relation
        say = self._say
        relation = driver.relation
        other = self._schedule[driver.source.id].activity.label
        if driver.kind == "maximum lag" and driver.crew:
            text = Text("{activity} is put off so that the crew {crew} goes straight on to {other}")
            return say(text, activity=name, other=other, crew=driver.crew)
        if driver.kind == "maximum lag":
            assert relation.max_lag is not None
            text = Text("{activity} is pulled later by its maximum lag of {lag} to {other}")
            return say(text, activity=name, other=other, lag=self._length(relation.max_lag))
        if driver.kind != "link":
            text = _WITH_SOURCE[driver.kind]
            return say(text, activity=name, other=other, resource=driver.resource, crew=driver.crew)

        text = _LINKS[relation.type]
        if is_effort and driver.holds_finish:
            text = Text("{activity} ends with its link to {other}")
        elif is_effort:
            text = Text("{activity} is a level of effort, and begins with its link to {other}")
        return self._with_lag_and_heading(say(text, activity=name, other=other), relation)

    def _with_lag_and_heading(self, clause: str, relation: Relation) -> str:
        say = self._say
        lag = as_span(relation.min_lag or 0)
        if lag.amount > 0:
            clause = say("{clause:whole}, plus {lag}", clause=clause, lag=self._length(lag))
        elif lag.amount < 0:
            lead = self._length(replace(lag, amount=-lag.amount))
            clause = say("{clause:whole}, less {lag}", clause=clause, lag=lead)
        if heading := heading_of(relation):
            text = Text("{clause:whole}, by a link on the heading {heading}")
            clause = say(text, clause=clause, heading=heading)
        return clause

    def _length(self, length: Length) -> str:
        span = as_span(length)
        if span.unit == "d" and not span.elapsed:
            return self._say.format_field(span.amount, "days")
        return str(span)

    def _when(self, when: object) -> str:
        """Write a date as the sheets show it, or else a day number."""
        say = self._say
        if not isinstance(when, date):
            return say("day {number}", number=when)
        has_time = isinstance(when, datetime) and self._report.with_times
        return date_text(when, say.dates.date_and_time if has_time else say.dates.date)
