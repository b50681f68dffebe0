"""The input sheets and their columns, each declared once.

The reader, the template, the table import and docs/columns.md all follow from these declarations.

The planner's *own* columns are those that are not declared here. A *later* column, setting or sheet
is one that not every workbook was made with, so a planner may use its title for something else.

A *plain* column is one whose cell is simply the value of a field of Activity. To add one:

1. Declare its `Column` in `ACTIVITIES.columns`.
2. Give `Activity` a field whose name is the column's key. Its default is what an empty cell gives:
   "" for an ID or free text, and otherwise None.
3. Translate its title and hint in languages/ja.toml.
"""

from dataclasses import KW_ONLY, dataclass, fields, replace
from typing import Literal, get_args

from pn_excel.plan import RELATION_TYPES, limits
from pn_excel.plan.model import (
    Activity,
    ActivityType,
    ConstraintType,
    CrewRule,
    LagCalendar,
    RuleSet,
)
from pn_excel.plan.problem import Severity
from pn_excel.plan.uncertainty import Distribution
from pn_excel.sheets.date_styles import DATE_FORMAT_CHOICES
from pn_excel.sheets.language import LANGUAGES, Language, Text

# What a column's cells hold. An "id" is text that Excel may have turned into a number.
Kind = Literal["id", "text", "length", "date", "number"]

YES_NO = ("yes", "no")
TIME_SCALES = ("auto", "day", "week", "month", "quarter")
# Import puts this before the title of a copied column that Recompute would take for one of ours.
SOURCE_PREFIX = Text("Source")
# The title of the column in which Import offers the links that the dates imply.
SUGGESTED_LINKS = Text("Suggested predecessors")


@dataclass(frozen=True)
class Column:
    """A column of an input sheet, or a row of Settings."""

    key: str
    title: str
    _: KW_ONLY
    hint: str = ""
    synonyms: str = ""  # other titles that it is known by, best first, with | between
    kind: Kind = "text"
    width: float = 12
    choices: tuple[str, ...] = ()
    # The template folds an advanced column away while it is empty.
    advanced: bool = False
    # For a setting. A workbook may use this title for something of the planner's own, so a value
    # that does not fit is no error.
    is_later: bool = False
    # For a column of Activities. A value on a heading's row has no effect, and gets a warning.
    for_work_only: bool = False
    # For a plain column of Activities: how grave a cell is that cannot be read. No date depends on
    # a cost, for example, so "to be quoted" must not stop the schedule.
    severity: Severity = "error"
    # What is translated in place of a title that another table uses in another sense.
    sense: str = ""

    def title_in(self, say: Language) -> str:
        """Its title in a language."""
        if self.sense and say.code != "en":
            return say(self.sense)
        return say(self.title)


@dataclass(frozen=True)
class Table:
    """An input sheet: the names that it goes by, and its columns."""

    title: str
    _: KW_ONLY
    synonyms: str = ""  # as for a column
    # Sets of column keys. A header must hold all the columns of one set.
    required: tuple[tuple[str, ...], ...]
    columns: tuple[Column, ...]
    # Columns of other programs' tables. They are read, but the template does not have them.
    foreign_columns: tuple[Column, ...] = ()
    most_rows: int = 100_000
    # A workbook may have columns of its own with these titles, so they are found by their exact
    # title alone, and stop Recompute only where a date depends on them.
    later_columns: tuple[Column, ...] = ()


def _numbered_predecessor(number: int) -> Column:
    """Declare a further column for a table that keeps each predecessor in a column of its own."""
    synonyms = f"pred {number}|先行作業{number}"
    return Column(f"predecessors_{number}", f"Predecessor {number}", synonyms=synonyms)


def _check_threshold(key: str, title: str, hint: str) -> Column:
    """Declare a setting that holds one of the limits of the Check command."""
    return Column(key, title, hint=hint, kind="number", advanced=True)


def _plain_columns(table: Table) -> tuple[Column, ...]:
    """Pick out the columns whose cell is simply the value of the same field of Activity."""
    field_names = {field.name for field in fields(Activity)}
    keys = field_names - OUTLINE_KEYS
    return tuple(column for column in table.columns if column.key in keys)


# The columns of Activities that are read together, since they decide which rows are headings.
OUTLINE_KEYS = frozenset({"id", "name", "duration", "predecessors", "wbs", "type"})
# The date of each is in the column whose key adds "_date".
CONSTRAINT_KEYS = ("constraint", "second_constraint")
# The later columns of Activities that say how much work there is, where, and who does it. Import
# copies a column with such a title as it stands, and Recompute then reads it.
PRODUCTION_KEYS = ("quantity", "unit", "output_per_day", "location", "crew")

_CONSTRAINTS = get_args(ConstraintType)
_DISTRIBUTION = Column(
    "distribution",
    "Distribution",
    hint="For Risk: how the three estimates are spread. Blank is triangular.",
    choices=get_args(Distribution),
    advanced=True,
)

ACTIVITIES = Table(
    "Activities",
    synonyms=(
        "activity|tasks|task|task table|task table 1|activity list|task list|作業"
        "|作業一覧|作業リスト|タスク|タスク一覧|アクティビティ|vorgänge|tâches|tareas"
        "|tarefas|actividades"
    ),
    required=(
        ("id", "duration"),
        ("from_node", "to_node", "duration"),
        ("unique_id", "duration"),
        ("name", "duration"),
    ),
    most_rows=limits.ACTIVITIES,
    columns=(
        Column(
            "id",
            "ID",
            hint="A short code of your choice, used once: A10, 7 or 3.2.",
            synonyms=(
                "activity id|task id|act id|activity code|task code|activity no|task no"
                "|activity number|作業id|作業番号|タスクid|作業no|作業コード|no|nr|n°|nº|番号"
                "|項番|#|number|code|ref|item|wbs id|コード|記号"
            ),
            kind="id",
            width=10,
        ),
        Column(
            "name",
            "Name",
            hint="What the work is. A row with a name alone is a heading.",
            synonyms=(
                "activity name|task name|activity description|task description|作業名|タスク名"
                "|工程名|作業名称|作業内容|名称|activity|task|description|title|タスク|作業|工程"
                "|工種|名前|vorgangsname|nom de la tâche|nom|nombre de tarea|nombre"
                "|nome da tarefa|nome"
            ),
            width=44,
        ),
        Column(
            "duration",
            "Duration",
            hint="Working days, or with a unit: 2w, 6h, 3ed (elapsed days). 0 is a milestone.",
            synonyms=(
                "original duration|planned duration|at completion duration|orig dur|dur|od"
                "|所要日数|期間|作業日数|所要期間|所要時間|日数|工期|dauer|durée|duración|duração"
                "|working days|days"
            ),
            kind="length",
        ),
        Column(
            "predecessors",
            "Predecessors",
            hint=(
                "IDs with commas between. 3 is finish to start. Also 3SS+2, 3FS+1..4 (1 to 4 "
                "days), 3FS..2 (at most 2)."
            ),
            synonyms=(
                "predecessor|preds|pred|depends on|dependencies|dependency|predecessor ids"
                "|predecessor id|preceded by|immediate predecessors|immediate predecessor"
                "|predecessor activity|predecessor activities|prerequisites|depends on id"
                "|predecessor 1|先行作業1|先行作業|先行タスク|先行|先行作業id|先行工程|vorgänger"
                "|prédécesseurs|predecesoras|predecessoras"
            ),
            kind="id",
            width=28,
        ),
        Column(
            "interruptible",
            "Interruptible",
            hint="yes if the work may pause. Blank follows Interruption in Settings.",
            synonyms=(
                "interruption|interrupt|can pause|may pause|splittable|can split|作業中断|中断"
                "|中断可|中断可否"
            ),
            width=14,
            choices=YES_NO,
            for_work_only=True,
        ),
        Column(
            "from_node",
            "From node",
            hint="For an arrow (PERT) network: the node where this arrow starts.",
            synonyms="i node|start node|開始ノード|開始結合点|始点|i",
            kind="id",
            advanced=True,
        ),
        Column(
            "to_node",
            "To node",
            hint="The node where this arrow ends. A dummy is an arrow of duration 0.",
            synonyms="j node|end node|終了ノード|終了結合点|終点|j",
            kind="id",
            advanced=True,
        ),
        Column(
            "wbs",
            "WBS",
            hint=(
                "The branch that it belongs to: 1.2, or Bridge / Deck. A heading row names the "
                "branch."
            ),
            synonyms="wbs code|wbs path|outline number|psp-code|edt|wbs番号",
            kind="id",
            advanced=True,
        ),
        Column(
            "type",
            "Activity type",
            hint="Blank for ordinary work. A level of effort spans the activities linked to it.",
            synonyms="task type",
            width=16,
            choices=(*get_args(ActivityType), "summary"),
            advanced=True,
        ),
        Column(
            "calendar",
            "Calendar",
            hint="A name from the Calendars sheet. Blank is the project calendar.",
            synonyms="calendar name|task calendar|カレンダー|kalender",
            width=16,
            advanced=True,
            for_work_only=True,
        ),
        Column(
            "constraint",
            "Constraint",
            hint="A limit on the start or finish. A missed one shows as negative float.",
            synonyms="constraint type|primary constraint|制約|制約の種類|einschränkungsart",
            width=22,
            choices=_CONSTRAINTS,
            advanced=True,
        ),
        Column(
            "constraint_date",
            "Constraint date",
            hint="The date of the constraint.",
            synonyms="primary constraint date|制約日|制約の指定日|einschränkungstermin",
            kind="date",
            width=17,
            advanced=True,
        ),
        Column(
            "second_constraint",
            "Second constraint",
            hint="Another limit on the same activity.",
            synonyms="secondary constraint",
            width=22,
            choices=_CONSTRAINTS,
            advanced=True,
        ),
        Column(
            "second_constraint_date",
            "Second constraint date",
            hint="The date of the second constraint.",
            synonyms="secondary constraint date",
            kind="date",
            width=17,
            advanced=True,
        ),
        Column(
            "actual_start",
            "Actual start",
            hint="When the work really started. Needs a Data date in Settings.",
            synonyms="act start|actual start date|実績開始日|実績開始|aktueller anfang",
            kind="date",
            width=17,
            advanced=True,
            for_work_only=True,
        ),
        Column(
            "actual_finish",
            "Actual finish",
            hint="When the work really finished.",
            synonyms=(
                "act finish|actual finish date|actual end|実績終了日|実績終了|実績完了日"
                "|aktuelles ende"
            ),
            kind="date",
            width=17,
            advanced=True,
            for_work_only=True,
        ),
        Column(
            "remaining",
            "Remaining",
            hint="Working days still to do at the data date.",
            synonyms="remaining duration|rem dur|残日数|残存期間|残り日数",
            kind="length",
            advanced=True,
            for_work_only=True,
        ),
        Column(
            "percent_complete",
            "Percent complete",
            hint="0 to 100. Used where Remaining is blank.",
            synonyms=(
                "% complete|duration % complete|activity % complete|% done|進捗率|達成率"
                "|% abgeschlossen"
            ),
            kind="number",
            advanced=True,
        ),
        Column(
            "cost",
            "Cost",
            hint="The direct cost at the normal duration.",
            synonyms="normal cost|direct cost|費用|コスト|標準費用",
            kind="number",
            advanced=True,
            severity="warning",
        ),
        Column(
            "crash_duration",
            "Crash duration",
            hint="The shortest duration that money can buy.",
            synonyms="crash time|特急日数",
            kind="length",
            advanced=True,
            for_work_only=True,
        ),
        Column(
            "crash_cost_per_day",
            "Crash cost per day",
            hint="What each day of shortening costs.",
            synonyms="cost slope|費用勾配",
            kind="number",
            advanced=True,
            severity="warning",
        ),
    ),
    later_columns=(
        Column(
            "needs",
            "Resources",
            hint=(
                "What it needs, with commas between: Crane, Fixers x4. For part of the work: "
                "Pump (last day), Pump (days 3-5)."
            ),
            synonyms="resource|resource names|リソース|リソース名|資源",
            width=24,
            advanced=True,
        ),
        Column(
            "optimistic",
            "Optimistic",
            hint="For Risk: the shortest duration, in days or as a percentage such as 90%.",
            synonyms="楽観値",
            kind="length",
            advanced=True,
        ),
        Column(
            "most_likely",
            "Most likely",
            hint="For Risk: the likeliest duration. Blank takes Duration.",
            synonyms="最可能値|最頻値",
            kind="length",
            advanced=True,
        ),
        Column(
            "pessimistic",
            "Pessimistic",
            hint="For Risk: the longest duration, in days or as a percentage such as 150%.",
            synonyms="悲観値",
            kind="length",
            advanced=True,
        ),
        _DISTRIBUTION,
        Column(
            "actual_cost",
            "Actual cost",
            hint="For Progress: what the activity has cost so far.",
            synonyms="acwp|実績費用|実績コスト",
            kind="number",
            advanced=True,
        ),
        Column(
            "physical_percent",
            "Physical percent",
            hint=(
                "0 to 100: how much of the work is really done. It earns value, and moves no date."
            ),
            synonyms="physical % complete|physical percent complete|physical %|実際の達成率",
            kind="number",
            advanced=True,
        ),
        Column(
            "priority",
            "Priority",
            hint=(
                "For Level: 0 to 1000, and the higher goes first. Blank is 500. Work with 1000 is "
                "not moved."
            ),
            kind="number",
            advanced=True,
        ),
        Column(
            "pauses",
            "Pauses",
            hint="Where the work stops, on top of its duration: 3d after day 2, 4h after day 5.",
            synonyms="stated pauses",
            width=20,
            advanced=True,
        ),
        Column(
            "quantity",
            "Quantity",
            hint="How much work there is, such as 120. Its unit goes in the next column.",
            kind="number",
            advanced=True,
        ),
        Column(
            "unit",
            "Unit",
            hint="What the quantity counts, such as m3, t or piles.",
            width=8,
            advanced=True,
        ),
        Column(
            "output_per_day",
            "Output per day",
            hint="How much gets done in a working day. A blank Duration is Quantity over this.",
            kind="number",
            advanced=True,
        ),
        Column(
            "location",
            "Location",
            hint="Where the work is: a name such as Pier 3, or a stretch such as 1+200 to 1+850.",
            width=16,
            advanced=True,
        ),
        Column(
            "crew",
            "Crew",
            hint=(
                "Who does it. Once Crews is chosen in Settings, a crew does one activity at a "
                "time, from the top row down."
            ),
            width=16,
            advanced=True,
        ),
    ),
    foreign_columns=(
        Column("unique_id", "Unique ID", synonyms="uid|einmalige nr|固有id"),
        Column("predecessor_details", "Predecessor details"),
        *map(_numbered_predecessor, range(2, 10)),
        Column(
            "link_type",
            "Relation type",
            synonyms="relationship type|relationship|link type|dependency type|type",
        ),
        Column("min_lag", "Min lag", synonyms="lag|ラグ"),
        Column("max_lag", "Max lag"),
        Column("successors", "Successors", synonyms="successor|後続作業|後続タスク|nachfolger"),
        Column("outline_level", "Outline level", synonyms="gliederungsebene|アウトラインレベル"),
        Column("is_summary", "Is summary", synonyms="summary|sammelvorgang|サマリー"),
        Column(
            "planned_start",
            "Planned start",
            synonyms="start|start date|early start|anfang|開始日|début|comienzo|início",
        ),
        Column(
            "planned_finish",
            "Planned finish",
            synonyms="finish|finish date|end|end date|ende|完了日|終了日|fin|término",
        ),
    ),
)

# The later columns whose titles Import keeps for them. It renames any other column so titled.
RESERVED_LATER_COLUMNS = tuple(
    column for column in ACTIVITIES.later_columns if column.key not in PRODUCTION_KEYS
)
# The columns that are read and written by their declaration alone, with no code of their own.
PLAIN_COLUMNS = _plain_columns(ACTIVITIES)

RELATIONS = Table(
    "Relations",
    synonyms=(
        "relation|relationships|relationship|relationship list|dependencies|logic|links"
        "|predecessors|関係|順序関係|依存関係|先行関係|リンク"
    ),
    required=(("predecessor", "successor"),),
    most_rows=limits.RELATIONS,
    columns=(
        Column(
            "predecessor",
            "Predecessor",
            hint="The ID of the activity that the lag is counted from.",
            synonyms=(
                "predecessor id|predecessors|pred|pred id|from|from id|先行作業|先行|先行タスク"
                "|vorgänger"
            ),
            kind="id",
            width=14,
        ),
        Column(
            "successor",
            "Successor",
            hint="The ID of the activity that the lag is counted to.",
            synonyms=(
                "successor id|successors|succ|succ id|to|to id|後続作業|後続|後続タスク|nachfolger"
            ),
            kind="id",
            width=14,
        ),
        Column(
            "type",
            "Type",
            hint=(
                "The predecessor's end, then the successor's: S is start, F is finish. Blank is FS."
            ),
            synonyms=(
                "relation type|relationship type|link type|dependency type|relation|relationship"
                "|dependency|種類|種別|タイプ|関係|art"
            ),
            choices=RELATION_TYPES,
        ),
        Column(
            "min_lag",
            "Min lag",
            hint="The gap is at least this. It may be negative. With both lags blank it is 0.",
            synonyms=(
                "minimum lag|lag min|lag minimum|min|minimum|lag|offset|最小ラグ|最小間隔|最小|ラグ"
            ),
            kind="length",
        ),
        Column(
            "max_lag",
            "Max lag",
            hint="The gap is at most this. A maximum alone sets no minimum.",
            synonyms="maximum lag|lag max|lag maximum|max|maximum|最大ラグ|最大間隔|最大",
            kind="length",
        ),
    ),
)

CALENDARS = Table(
    "Calendars",
    synonyms="calendar|カレンダー",
    required=(("name", "days"), ("name", "hours"), ("name", "country")),
    columns=(
        Column(
            "name",
            "Calendar",
            hint="Its name. Repeat the name on another row to add days with other hours.",
            synonyms="name|calendar name|カレンダー名",
            width=24,
        ),
        Column(
            "days",
            "Working days",
            hint="Such as Mon-Fri, Mon-Sat or Mon, Wed, Fri.",
            synonyms="days|work days|稼働日",
            width=22,
        ),
        Column(
            "hours",
            "Working hours",
            hint="Such as 08:00-12:00, 13:00-17:00.",
            synonyms="hours|work hours|稼働時間",
            width=28,
        ),
        Column(
            "country",
            "Public holidays",
            hint="A country code such as JP, US or GB-ENG. Blank for none.",
            synonyms="country|祝日",
            width=16,
        ),
        Column(
            "hours_per_day",
            "Hours per day",
            hint="How many hours make one day. Blank takes the usual working day.",
            kind="number",
            width=15,
        ),
    ),
)

HOLIDAYS = Table(
    "Holidays",
    synonyms="holiday|public holidays|holiday list|non working days|休日|祝日|休業日",
    required=(("first",),),
    columns=(
        Column(
            "first",
            "Date",
            hint=(
                "A day off, the first day of a shutdown, or a rule such as: every 2nd and 4th "
                "Saturday."
            ),
            synonyms=(
                "from|start|start date|first day|holiday date|dates|日付|開始日|holiday|holidays"
                "|休日"
            ),
            kind="date",
            width=16,
        ),
        Column(
            "last",
            "Until",
            hint="The last day of a shutdown or of a rule. Blank for one day, or for no end.",
            synonyms="to|through|till|end|end date|finish|last day|終了日",
            kind="date",
            width=16,
        ),
        Column(
            "name",
            "Name",
            hint="What it is.",
            synonyms="description|reason|holiday name|名称",
            width=30,
        ),
        Column(
            "calendar",
            "Calendar",
            hint="The calendar that it applies to. Blank for all.",
            synonyms="カレンダー",
            width=24,
        ),
        Column(
            "hours",
            "Working hours",
            hint="Blank for a day off. For an extra working day, yes or its hours.",
            synonyms="working|hours|稼働時間",
            width=28,
        ),
    ),
)

RESOURCES = Table(
    "Resources",
    synonyms="resource|リソース|資源",
    required=(("name", "available"), ("name", "cost")),
    columns=(
        Column(
            "name",
            "Resource",
            hint="Its name, as on Activities. Repeat it on another row for another period.",
            synonyms="resource name|name|リソース名|資源名",
            width=24,
        ),
        Column(
            "available",
            "Available",
            hint="How many there are. Blank for no limit: it is then only counted.",
            synonyms="max units|limit|capacity|上限|最大単位数",
            kind="number",
        ),
        Column(
            "first",
            "From",
            hint="The first day of this period. Outside all its periods there are none.",
            synonyms="available from|開始日",
            kind="date",
            width=16,
        ),
        Column(
            "last",
            "Until",
            hint="The last day of this period. Blank for no end.",
            synonyms="to|available to|終了日",
            kind="date",
            width=16,
        ),
        Column(
            "cost",
            "Cost per day",
            hint="Of one unit. Smoothing lowers the dearest peaks first.",
            kind="number",
            width=14,
        ),
    ),
    later_columns=(
        Column(
            "calendar",
            "Calendar",
            hint=(
                "A name from the Calendars sheet. Outside its working time there are none. Blank "
                "is always."
            ),
            width=24,
        ),
    ),
)

RISKS = Table(
    "Risks",
    synonyms="risk register|リスク",
    required=(("name", "probability", "activities"),),
    columns=(
        Column(
            "name",
            "Risk",
            hint="What may happen.",
            synonyms="name|risk name|description|リスク名",
            width=40,
        ),
        Column(
            "probability",
            "Probability",
            hint="How likely it is, such as 30%.",
            synonyms="chance|likelihood|確率",
            kind="number",
        ),
        Column(
            "activities",
            "Activities",
            hint="The IDs of the work that it hits, with commas between.",
            synonyms="activity|activity ids|対象作業",
            kind="id",
            width=24,
        ),
        Column(
            "optimistic",
            "Optimistic",
            hint="The least that it adds to each: days, or a percentage of the work left.",
            synonyms="楽観値",
            kind="length",
        ),
        Column(
            "most_likely",
            "Most likely",
            hint="What it most likely adds.",
            synonyms="最可能値|最頻値",
            kind="length",
        ),
        Column(
            "pessimistic",
            "Pessimistic",
            hint="The most that it adds.",
            synonyms="悲観値",
            kind="length",
        ),
        replace(_DISTRIBUTION, advanced=False),
    ),
)

LOCATIONS = Table(
    "Locations",
    required=(("name",),),
    columns=(
        Column(
            "name",
            "Location",
            hint="A place along the job, such as Span 1 or Floor 2. List them in their order.",
            synonyms="location name|name|場所|工区",
            width=24,
        ),
        Column(
            "start",
            "From",
            hint="The chainage where it begins, if it has one: 1200, 1+200 or No.12+10.",
            sense=Text("From chainage"),
            synonyms="from chainage|start chainage|start|chainage|起点|始点|測点",
            width=16,
        ),
        Column(
            "end",
            "To",
            hint="The chainage where it ends. Blank for a point, such as a pier or a manhole.",
            synonyms="to chainage|end chainage|end|終点",
            width=16,
        ),
    ),
)

# We write the next two sheets ourselves, and know them by their markers.

# A row is a handover, a hold or a work interval, as "kind" says. results/levelled_order.py shows
# which columns each of them fills.
ORDER = Table(
    "Levelled order",
    required=(("id", "kind"),),
    most_rows=limits.RELATIONS,
    columns=(
        Column("id", "ID"),
        Column("kind", "Rule"),
        Column("resource", "Resource"),
        Column("giver", "From activity"),
        Column("when", "Date"),
        Column("first", "From minute"),
        Column("last", "To minute"),
    ),
)

BASELINE = Table(
    "Baseline",
    required=(("id", "start", "finish"),),
    most_rows=limits.ACTIVITIES,
    columns=(
        Column("id", "ID", kind="id"),
        Column("name", "Name"),
        Column("start", "Baseline start", kind="date"),
        Column("finish", "Baseline finish", kind="date"),
        Column("cost", "Baseline cost", kind="number"),
        Column("pauses", "Baseline pauses"),
    ),
)

SETTINGS = Table(
    "Settings",
    synonyms="setting|options|project|設定",
    required=(("setting", "value"),),
    columns=(
        Column("setting", "Setting", synonyms="name|option|parameter|key|項目|設定項目", width=28),
        Column("value", "Value", synonyms="値|設定値", width=34),
    ),
)

_ACTIVITY_SHARE_HINT = "For Check: at most this percent of the activities."
_RELATION_SHARE_HINT = "For Check: at most this percent of the relations."
_LONG_DAYS_HINT = "For Check: more working days than this count as high."
_LEAST_INDEX_HINT = "For Check: the index must be at least this."

# setting_topics.py gives their order on the sheet.
SETTING_ROWS = (
    Column(
        "name",
        "Project name",
        hint="The title of the result sheets.",
        synonyms="project|project title|プロジェクト名|工事名",
    ),
    Column(
        "start",
        "Project start",
        hint="With a date here, results are dates. Without, they are day numbers.",
        synonyms="start|start date|project start date|開始日|着工日|プロジェクト開始日",
        kind="date",
    ),
    Column(
        "interruption",
        "Interruption",
        hint="yes lets activities pause. An activity's own Interruptible wins.",
        synonyms="interruptible|allow interruption|作業中断|中断",
        choices=YES_NO,
    ),
    Column(
        "calendar",
        "Calendar",
        hint="The project calendar. Blank takes the first on the Calendars sheet.",
        synonyms="project calendar|default calendar|カレンダー",
    ),
    Column(
        "lag_calendar",
        "Lag calendar",
        hint="Whose working days a lag counts.",
        choices=get_args(LagCalendar),
    ),
    Column(
        "data_date",
        "Data date",
        hint="Progress is recorded up to this day. The remaining work starts on it.",
        synonyms="status date|データ日付|基準日",
        kind="date",
    ),
    Column(
        "deadline",
        "Deadline",
        hint="Floats are counted to this day. If it is missed, they are negative.",
        synonyms="must finish by|期限|納期",
        kind="date",
    ),
    Column(
        "indirect_cost_per_day",
        "Indirect cost per day",
        hint="What each working day of the project costs.",
        synonyms="indirect cost|間接費",
        kind="number",
    ),
    Column(
        "time_scale",
        "Time scale",
        hint="The scale of the bar chart. auto fits the project.",
        synonyms="scale|時間軸",
        choices=TIME_SCALES,
    ),
    Column(
        "language",
        "Language",
        hint="The language of results and messages.",
        synonyms="言語",
        choices=LANGUAGES,
    ),
    Column(
        "revision",
        "Revision",
        hint="Shown in the title block of every result sheet.",
        synonyms="rev|版|改訂",
    ),
    Column(
        "paper",
        "Paper",
        hint=(
            "The size of printed pages. auto takes A3 only where A4 would be too small. A1 "
            "is for PDF."
        ),
        synonyms="paper size",
        choices=("auto", "A4", "A3", "A1"),
    ),
    Column(
        "least_interruption",
        "Least interruption",
        hint=(
            "yes gives the shortest duration with the least pausing. Activities marked no "
            "never pause."
        ),
        choices=YES_NO,
        advanced=True,
    ),
    Column(
        "progress_override",
        "Progress override",
        hint=(
            "yes lets started work go on without waiting for its predecessors. no is "
            "retained logic."
        ),
        choices=YES_NO,
        advanced=True,
    ),
    Column(
        "lag_from_actual_start",
        "Lag from actual start",
        hint=(
            "yes counts an SS lag from the actual start alone. no also waits for delayed "
            "remaining work, as P6 does."
        ),
        choices=YES_NO,
        advanced=True,
    ),
    Column(
        "p6_calendar_rules",
        "P6 calendar rules",
        hint=(
            "yes lets a relation hold a finish over to the next morning, as the P6 and "
            "Project rules always do."
        ),
        choices=YES_NO,
        advanced=True,
    ),
    _check_threshold("missing_logic_limit", "Missing logic limit", _ACTIVITY_SHARE_HINT),
    _check_threshold("leads_limit", "Leads limit", _RELATION_SHARE_HINT),
    _check_threshold("lags_limit", "Lags limit", _RELATION_SHARE_HINT),
    _check_threshold(
        "finish_to_start_limit",
        "FS relations limit",
        "For Check: at least this percent of the relations.",
    ),
    _check_threshold("hard_constraints_limit", "Hard constraints limit", _ACTIVITY_SHARE_HINT),
    _check_threshold("high_float_limit", "High float limit", _ACTIVITY_SHARE_HINT),
    _check_threshold("high_float_days", "Long float", _LONG_DAYS_HINT),
    _check_threshold("negative_float_limit", "Negative float limit", _ACTIVITY_SHARE_HINT),
    _check_threshold("high_duration_limit", "High duration limit", _ACTIVITY_SHARE_HINT),
    _check_threshold("high_duration_days", "Long duration", _LONG_DAYS_HINT),
    _check_threshold("missed_finishes_limit", "Missed finishes limit", _ACTIVITY_SHARE_HINT),
    _check_threshold("cpli_limit", "CPLI limit", _LEAST_INDEX_HINT),
    _check_threshold("bei_limit", "BEI limit", _LEAST_INDEX_HINT),
    Column(
        "rules",
        "Rules",
        hint="Whose way to treat progress, constraints and floats. Imports choose their source's.",
        choices=get_args(RuleSet),
        is_later=True,
    ),
    Column(
        "move_to_data_date",
        "Move work to data date",
        hint=(
            "yes moves open work up to the Data date under Microsoft Project's rules. The "
            "other rules always do."
        ),
        choices=YES_NO,
        advanced=True,
        is_later=True,
    ),
    Column(
        "open_ends_critical",
        "Open ends critical",
        hint="yes gives no float to an activity that has no successor.",
        choices=YES_NO,
        advanced=True,
        is_later=True,
    ),
    Column(
        "show_columns",
        "Show columns",
        hint=(
            "Headers to show beside the bars, ours or your own, with commas between. Blank "
            "for the usual ones."
        ),
        is_later=True,
    ),
    Column(
        "group_by",
        "Group by",
        hint="A header, such as Trade, to group the bars by. Blank follows the WBS.",
        is_later=True,
    ),
    Column(
        "colour_by",
        "Colour by",
        hint="A header, such as Trade, to colour the bars by. Critical work is then darker.",
        synonyms="color by",
        is_later=True,
    ),
    Column(
        "sort_by",
        "Sort by",
        hint="Headers to sort by under each heading, as in: Early start, Duration descending",
        is_later=True,
    ),
    Column(
        "date_format",
        "Date format",
        hint="How results and PDFs show dates, such as dd/mm/yyyy. auto suits the language.",
        synonyms="date style|日付形式|日付書式",
        choices=DATE_FORMAT_CHOICES,
        is_later=True,
    ),
    Column(
        "prepared_by",
        "Prepared by",
        hint="Your name or your firm's, for the title block of a PDF.",
        synonyms="drawn by",
        is_later=True,
    ),
    Column(
        "logo",
        "Logo",
        hint="Paste a picture here, over the cells, for the title block of a PDF.",
        synonyms="company logo",
        is_later=True,
    ),
    Column(
        "client_columns",
        "Client columns",
        hint="Further headers for the client's copy and the look-ahead, with commas between.",
        is_later=True,
    ),
    Column(
        "default_range",
        "Default range",
        hint=(
            "For Risk: how long work with no estimates may take. Blank is 90% to 125%, and "
            "none keeps it fixed."
        ),
        advanced=True,
        is_later=True,
    ),
    Column(
        "range_correlation",
        "Range correlation",
        hint=(
            "For Risk: how far all durations run long or short together, from 0% to 100%. "
            "Blank is 0%."
        ),
        advanced=True,
        is_later=True,
    ),
    Column(
        "bars_beside",
        "Bars beside inputs",
        hint="yes shows the dates and bars on Activities, to the right of what you type.",
        choices=YES_NO,
        is_later=True,
    ),
    Column(
        "crews",
        "Crews",
        hint=(
            "Makes each Crew do one activity at a time, in row order. wait least keeps the "
            "shortest duration."
        ),
        choices=get_args(CrewRule),
        is_later=True,
    ),
    Column(
        "station_pitch",
        "Station pitch",
        hint="The distance between stations, for chainages such as No.12+10. In Japan mostly 20.",
        is_later=True,
    ),
    Column(
        "round_durations_up",
        "Round durations up",
        hint="yes rounds each duration that comes from a Quantity up to whole days.",
        choices=YES_NO,
        is_later=True,
    ),
)

# The sheets that the planner fills in.
TABLES = (ACTIVITIES, RELATIONS, SETTINGS, CALENDARS, HOLIDAYS, RESOURCES, RISKS, LOCATIONS)
