"""Choose the reading of starts, finishes, durations, links and progress that agrees best.

Once a timeline is assumed, the duration, the links and the progress hardly depend on each other.
So the best of each is found for every rival timeline, and the totals are compared.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pn_excel.exchange.tables.columns import durations
from pn_excel.exchange.tables.columns.durations import DurationCandidate, DurationChoice
from pn_excel.exchange.tables.columns.links import LinkCandidates, LinkChoice
from pn_excel.exchange.tables.columns.progress import (
    ProgressChoice,
    best_progress,
    progress_candidates,
)
from pn_excel.exchange.tables.columns.roles import Assignment, Roles
from pn_excel.exchange.tables.columns.timelines import Timeline, rival_timelines
from pn_excel.exchange.tables.lenient.dates import DateStyle
from pn_excel.exchange.tables.locate.table import Column
from pn_excel.sheets.results.import_form import BY_CONTENT, BY_DATES, BY_HEADER

# Against a baseline's finish, or one that no header names, if the durations do not reach to it.
_CONTRADICTED = -9.0
_CLOSE_MERIT = 1.5  # a rival that is no further behind leaves a guess
_MOST_WITHOUT_PLANNED_DATES = 4.0
_SAME_MERIT = 0.25


class Hypothesis(NamedTuple):
    """A timeline, with the duration, the links and the progress that suit it best."""

    timeline: Timeline
    duration: DurationChoice
    links: LinkChoice
    progress: ProgressChoice
    merit: float


@dataclass(frozen=True)
class Verdict:
    """The best hypothesis, and the others, from better to worse."""

    best: Hypothesis
    others: Sequence[Hypothesis]

    @property
    def is_date_order_in_doubt(self) -> bool:
        """Whether day and month could be the other way round, with as much agreement."""
        timeline = self.best.timeline
        return any(
            other.timeline.columns == timeline.columns
            and other.timeline.style.order != timeline.style.order
            and self.best.merit - other.merit < _SAME_MERIT
            for other in self.others
        )

    def assignments(self) -> Iterator[Assignment]:
        """Yield the roles that follow from the best hypothesis."""
        timeline, duration, links, progress, _ = self.best
        if timeline.start and timeline.finish and _are_nodes(timeline, duration):
            yield Assignment(timeline.start, "from_node", BY_CONTENT, is_confirmed=False)
            yield Assignment(timeline.finish, "to_node", BY_CONTENT, is_confirmed=False)
        if timeline.start and timeline.start is timeline.finish:
            yield Assignment(timeline.start, "date_range", BY_CONTENT)
        if timeline.start:
            yield self._end(timeline.start, "start")
        if timeline.finish:
            yield self._end(timeline.finish, "finish")
        yield from links.assignments
        if duration.column:
            yield _duration_assignment(duration.column, duration)
        if progress.assignment:
            yield progress.assignment

    def _end(self, column: Column, end: str) -> Assignment:
        """Assign the "start" or "finish". Durations, links or a plain header confirm it."""
        _, duration, links, _, _ = self.best
        is_named = column.hints_at(end)
        rival = self._rival_of(column, end)
        is_borne_out = bool(duration.fit.share) or (links.agreement or 0) > 0.9
        is_denied = column.hints_at("baseline") and duration.column is not None
        is_confirmed = rival is None and (is_borne_out or (is_named and not is_denied))
        why = BY_HEADER if is_named and (is_confirmed or not is_denied) else BY_CONTENT
        return Assignment(column, f"planned_{end}", why, is_confirmed, rival)

    def _rival_of(self, column: Column, end: str) -> Column | None:
        """Find other dates that make nearly as good a "start" or "finish" as `column`."""
        for other in self.others:
            rival: Column | None = getattr(other.timeline, end)
            is_close = self.best.merit - other.merit < _CLOSE_MERIT
            if is_close and rival and rival.cells != column.cells:
                return rival
        return None


def _are_nodes(timeline: Timeline, duration: DurationChoice) -> bool:
    """Whether numbers under From and To are the events of an arrow network, and not days."""
    if not timeline.is_numbered or duration.column is None or duration.fit.share:
        return False
    has_unit = any(column.unit for column in timeline.columns)
    return not has_unit and is_arrow_network(list(timeline.pairs.values()))


def is_arrow_network(arrows: Sequence[tuple[float, float]]) -> bool:
    """Whether each arrow rises, and all but the first and last events have arrows in and out."""
    tails = {tail for tail, _ in arrows}
    heads = {head for _, head in arrows}
    is_joined = len(tails - heads) == 1 and len(heads - tails) <= 2 and len(tails) > 1
    return is_joined and all(tail < head for tail, head in arrows)


def _duration_assignment(column: Column, choice: DurationChoice) -> Assignment:
    if choice.fit.share:
        return Assignment(column, "duration", BY_DATES)
    is_named = durations.header_merit(column) > durations.PLAINLY_NAMED
    is_confirmed = is_named and choice.rival is None and durations.states_its_units(column)
    why = BY_HEADER if is_named else BY_CONTENT
    return Assignment(column, "duration", why, is_confirmed, choice.rival)


def weigh(roles: Roles, dated: Sequence[Column], styles: Sequence[DateStyle]) -> Verdict:
    """Weigh every timeline. `dated` are the columns of dates, which `styles` can read."""
    candidates = _Candidates(roles, dated)
    hypotheses = [candidates.weigh(timeline) for timeline in rival_timelines(roles, dated, styles)]
    hypotheses = [
        hypothesis for hypothesis in hypotheses if not _only_repeats_the_links(hypothesis, roles)
    ]
    if not hypotheses:
        # The planner chose a finish that holds no dates, which its cells will report.
        start, finish = map(roles.column, ("planned_start", "planned_finish"))
        hypotheses = [candidates.weigh(Timeline(roles.table, styles[0], start, finish))]
    # The sort is stable, so of two equals the likelier style stays ahead.
    hypotheses.sort(key=lambda hypothesis: -hypothesis.merit)
    best = hypotheses[0]
    for other in hypotheses:
        is_as_good = best.merit - other.merit < _SAME_MERIT
        is_likelier = styles.index(other.timeline.style) < styles.index(best.timeline.style)
        if is_as_good and is_likelier and other.timeline.columns == best.timeline.columns:
            best = other
    return Verdict(best, [other for other in hypotheses if other is not best])


def _only_repeats_the_links(hypothesis: Hypothesis, roles: Roles) -> bool:
    """Whether its starts are the ES of a network calculation, which we work out ourselves."""
    start = hypothesis.timeline.start
    if start is None or not hypothesis.timeline.is_numbered or roles.role_of(start):
        return False
    has_logic = hypothesis.links.key is not None or roles.column("from_node") is not None
    return has_logic and hypothesis.duration.column is not None and start.hints_at("early")


class _Candidates:
    """The candidates for the duration, the links and the progress, to put beside any timeline."""

    def __init__(self, roles: Roles, dated: Sequence[Column]) -> None:
        self._roles = roles
        free = [column for column in roles.free() if column not in dated]
        lengths = map(DurationCandidate, free)
        self._durations = [candidate for candidate in lengths if candidate.is_possible]
        self._links = LinkCandidates(roles, dated)
        self._progress = []
        if roles.column("percent_complete") is None:
            self._progress = progress_candidates(roles, free)

    def weigh(self, planned: Timeline) -> Hypothesis:
        """Find what suits one timeline best, and add up the evidence."""
        timeline = with_actuals_standing_in(planned, self._roles)
        taken = planned.columns
        duration = self._duration(timeline, taken, has_logic=bool(taken))
        borne_out = [duration.column] if duration.column and duration.fit.share else []
        links = self._links.best(timeline, [*taken, *borne_out])
        if not borne_out and (links.key or self._roles.column("from_node")):
            taken = [*taken, *(given.column for given in links.assignments)]
            if links.key and links.key.column:
                taken.append(links.key.column)
            duration = self._duration(timeline, taken, has_logic=True)
        progress = best_progress(self._progress, timeline)

        merit = planned.merit + duration.merit + links.merit + progress.merit
        if timeline is not planned and not planned.columns:
            # What agrees with the actual dates is no reason to leave the planned ones unread.
            merit = min(merit, _MOST_WITHOUT_PLANNED_DATES)
        if self._is_contradicted(planned, duration) or self._has_false_starts(planned, links):
            merit += _CONTRADICTED
        return Hypothesis(planned, duration, links, progress, merit)

    def _duration(
        self, timeline: Timeline, taken: Sequence[Column], has_logic: bool
    ) -> DurationChoice:
        if given := self._roles.column("duration"):
            return durations.given_duration(given, timeline)
        free = [candidate for candidate in self._durations if candidate.column not in taken]
        return durations.best_duration(free, timeline, has_logic)

    def _has_false_starts(self, timeline: Timeline, links: LinkChoice) -> bool:
        """Whether the links deny starts that no header names."""
        start = timeline.start
        if start is None or start is timeline.finish or self._roles.role_of(start):
            return False
        return not start.hints_at("start") and self._links.denies_starts(links, timeline)

    def _is_contradicted(self, timeline: Timeline, duration: DurationChoice) -> bool:
        """Whether the durations do not reach a finish that is a baseline's, or has no header."""
        finish = timeline.finish
        if finish is None or finish is timeline.start or self._roles.role_of(finish):
            return False
        is_doubtful = finish.hints_at("baseline") or not finish.hints_at("finish")
        return is_doubtful and duration.column is not None and not duration.fit.share


def with_actuals_standing_in(planned: Timeline, roles: Roles) -> Timeline:
    """Complete a timeline with the actual dates, where the table has no planned ones."""
    if planned.is_numbered:
        return planned
    start = planned.start or roles.column("actual_start")
    finish = planned.finish
    if finish is None and planned.start is None:
        finish = roles.column("actual_finish")
    if (start, finish) == (planned.start, planned.finish):
        return planned
    return Timeline(planned.table, planned.style, start, finish)
