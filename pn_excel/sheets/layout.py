"""The input sheets, declared once. The template, the reader, the Help sheet and the reference follow from this."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

from pn_excel.plan import RELATION_TYPES, limits
from pn_excel.plan.model import ActivityType, ConstraintType, LagCalendar, RuleSet
from pn_excel.plan.uncertainty import Distribution
from pn_excel.sheets.language import LANGUAGES, Text

Kind = Literal["id", "text", "length", "date", "number"]

YES_NO = ("yes", "no")
# Columns that Import adds to Activities. The first goes before a title that Recompute would take for one of ours.
SOURCE_PREFIX = Text("Source")
SUGGESTED_LINKS = Text("Suggested predecessors")
TIME_SCALES = ("auto", "day", "week", "month", "quarter")


@dataclass(frozen=True)
class Column:
    """A column, or a row of Settings. `synonyms` is separated by |, best first."""

    key: str
    title: str
    hint: str
    synonyms: str = ""
    kind: Kind = "text"
    width: float = 12
    choices: tuple[str, ...] = ()
    advanced: bool = False
    # An older workbook may use this title for something of the planner's own, so what does not fit is no error.
    is_recent: bool = False


@dataclass(frozen=True)
class Table:
    """A header row must hold every column of one of the `needs`. `read_only` columns are not in the template."""

    title: str
    synonyms: str
    needs: tuple[tuple[str, ...], ...]
    columns: tuple[Column, ...]
    read_only: tuple[Column, ...] = ()
    most_rows: int = 100_000
    # Found by their exact title alone, and never an error, since an older workbook may have its own of that name.
    recent: tuple[Column, ...] = ()


_CONSTRAINTS = get_args(ConstraintType)
_DISTRIBUTION = Column(
    "distribution", "Distribution", "For Risk: how the three estimates are spread. Blank is triangular.",
    choices=get_args(Distribution), advanced=True,
)  # fmt: skip

ACTIVITIES = Table(
    "Activities",
    "activity|tasks|task|task table|task table 1|activity list|task list|作業|作業一覧|作業リスト|タスク|タスク一覧"
    "|アクティビティ|vorgänge|tâches|tareas|tarefas|actividades",
    needs=(("id", "duration"), ("from_node", "to_node", "duration"), ("unique_id", "duration"), ("name", "duration")),
    most_rows=limits.ACTIVITIES,
    columns=(
        Column(
            "id", "ID", "A short code of your choice, used once: A10, 7 or 3.2.",
            "activity id|task id|act id|activity code|task code|activity no|task no|activity number|作業id|作業番号"
            "|タスクid|作業no|作業コード|no|nr|n°|nº|番号|項番|#|number|code|ref|item|wbs id|コード|記号",
            "id", 10,
        ),
        Column(
            "name", "Name", "What the work is. A row with a name alone is a heading.",
            "activity name|task name|activity description|task description"
            "|作業名|タスク名|工程名|作業名称|作業内容|名称"
            "|activity|task|description|title|タスク|作業|工程|工種|名前|vorgangsname|nom de la tâche|nom"
            "|nombre de tarea|nombre|nome da tarefa|nome",
            width=44,
        ),
        Column(
            "duration", "Duration", "Working days, or with a unit: 2w, 6h, 3ed (elapsed days). 0 is a milestone.",
            "original duration|planned duration|at completion duration|orig dur|dur|od|所要日数|期間|作業日数|所要期間"
            "|所要時間|日数|工期|dauer|durée|duración|duração|working days|days",
            "length",
        ),
        Column(
            "predecessors", "Predecessors",
            "IDs with commas between. 3 is finish to start. Also 3SS+2, 3FS+1..4 (1 to 4 days), 3FS..2 (at most 2).",
            "predecessor|preds|pred|depends on|dependencies|dependency|predecessor ids|predecessor id|preceded by"
            "|immediate predecessors|immediate predecessor|predecessor activity|predecessor activities|prerequisites"
            "|depends on id|predecessor 1|先行作業1|先行作業|先行タスク|先行"
            "|先行作業id|先行工程|vorgänger|prédécesseurs|predecesoras|predecessoras",
            "id", 28,
        ),
        Column(
            "interruptible", "Interruptible", "yes if the work may pause. Blank follows Interruption in Settings.",
            "interruption|interrupt|can pause|may pause|splittable|can split|作業中断|中断|中断可|中断可否",
            width=14, choices=YES_NO,
        ),
        Column(
            "from_node", "From node", "For an arrow (PERT) network: the node where this arrow starts.",
            "i node|start node|開始ノード|開始結合点|始点|i", "id", advanced=True,
        ),
        Column(
            "to_node", "To node", "The node where this arrow ends. A dummy is an arrow of duration 0.",
            "j node|end node|終了ノード|終了結合点|終点|j", "id", advanced=True,
        ),
        Column(
            "wbs", "WBS", "The branch that it belongs to: 1.2, or Bridge / Deck. A heading row names the branch.",
            "wbs code|wbs path|outline number|psp-code|edt|wbs番号", "id", advanced=True,
        ),
        Column(
            "type", "Activity type", "Blank for ordinary work. A level of effort spans the activities linked to it.",
            "task type", width=16, choices=(*get_args(ActivityType), "summary"), advanced=True,
        ),
        Column(
            "calendar", "Calendar", "A name from the Calendars sheet. Blank is the project calendar.",
            "calendar name|task calendar|カレンダー|kalender", width=16, advanced=True,
        ),
        Column(
            "constraint", "Constraint", "A limit on the start or finish. A missed one shows as negative float.",
            "constraint type|primary constraint|制約|制約の種類|einschränkungsart",
            width=22, choices=_CONSTRAINTS, advanced=True,
        ),
        Column(
            "constraint_date", "Constraint date", "The date of the constraint.",
            "primary constraint date|制約日|制約の指定日|einschränkungstermin", "date", 17, advanced=True,
        ),
        Column(
            "second_constraint", "Second constraint", "Another limit on the same activity.",
            "secondary constraint", width=22, choices=_CONSTRAINTS, advanced=True,
        ),
        Column(
            "second_constraint_date", "Second constraint date", "The date of the second constraint.",
            "secondary constraint date", "date", 17, advanced=True,
        ),
        Column(
            "actual_start", "Actual start", "When the work really started. Needs a Data date in Settings.",
            "act start|actual start date|実績開始日|実績開始|aktueller anfang", "date", 17, advanced=True,
        ),
        Column(
            "actual_finish", "Actual finish", "When the work really finished.",
            "act finish|actual finish date|actual end|実績終了日|実績終了|実績完了日|aktuelles ende",
            "date", 17, advanced=True,
        ),
        Column(
            "remaining", "Remaining", "Working days still to do at the data date.",
            "remaining duration|rem dur|残日数|残存期間|残り日数", "length", advanced=True,
        ),
        Column(
            "percent_complete", "Percent complete", "0 to 100. Used where Remaining is blank.",
            "% complete|duration % complete|activity % complete|% done|進捗率|達成率|% abgeschlossen",
            "number", advanced=True,
        ),
        Column("cost", "Cost", "The direct cost at the normal duration.",
               "normal cost|direct cost|費用|コスト|標準費用", "number", advanced=True),
        Column("crash_duration", "Crash duration", "The shortest duration that money can buy.",
               "crash time|特急日数", "length", advanced=True),
        Column("crash_cost_per_day", "Crash cost per day", "What each day of shortening costs.",
               "cost slope|費用勾配", "number", advanced=True),
    ),
    recent=(
        Column("needs", "Resources", "What it needs while it works, with commas between: Crane, Fixers x4.",
               "resource|resource names|リソース|リソース名|資源", width=24, advanced=True),
        Column("optimistic", "Optimistic", "For Risk: the shortest duration, in days or as a percentage such as 90%.",
               "楽観値", "length", advanced=True),
        Column("most_likely", "Most likely", "For Risk: the likeliest duration. Blank takes Duration.",
               "最可能値|最頻値", "length", advanced=True),
        Column("pessimistic", "Pessimistic", "For Risk: the longest duration, in days or as a percentage such as 150%.",
               "悲観値", "length", advanced=True),
        _DISTRIBUTION,
        Column("actual_cost", "Actual cost", "For Progress: what the activity has cost so far.",
               "acwp|実績費用|実績コスト", "number", advanced=True),
    ),
    read_only=(
        Column("unique_id", "Unique ID", "", "uid|einmalige nr|固有id"),
        Column("predecessor_details", "Predecessor details", ""),
        *(Column(f"predecessors_{n}", f"Predecessor {n}", "", f"pred {n}|先行作業{n}") for n in range(2, 10)),
        Column("link_type", "Relation type", "", "relationship type|relationship|link type|dependency type|type"),
        Column("min_lag", "Min lag", "", "lag|ラグ"),
        Column("max_lag", "Max lag", ""),
        Column("successors", "Successors", "", "successor|後続作業|後続タスク|nachfolger"),
        Column("outline_level", "Outline level", "", "gliederungsebene|アウトラインレベル"),
        Column("is_summary", "Is summary", "", "summary|sammelvorgang|サマリー"),
        Column("planned_start", "Planned start", "",
               "start|start date|early start|anfang|開始日|début|comienzo|início"),
        Column("planned_finish", "Planned finish", "",
               "finish|finish date|end|end date|ende|完了日|終了日|fin|término"),
    ),
)  # fmt: skip

RELATIONS = Table(
    "Relations",
    "relation|relationships|relationship|relationship list|dependencies|logic|links|predecessors"
    "|関係|順序関係|依存関係|先行関係|リンク",
    needs=(("predecessor", "successor"),),
    most_rows=limits.RELATIONS,
    columns=(
        Column("predecessor", "Predecessor", "The ID of the activity that the lag is counted from.",
               "predecessor id|predecessors|pred|pred id|from|from id|先行作業|先行|先行タスク|vorgänger", "id", 14),
        Column("successor", "Successor", "The ID of the activity that the lag is counted to.",
               "successor id|successors|succ|succ id|to|to id|後続作業|後続|後続タスク|nachfolger", "id", 14),
        Column("type", "Type", "The predecessor's end, then the successor's: S is start, F is finish. Blank is FS.",
               "relation type|relationship type|link type|dependency type|relation|relationship|dependency"
               "|種類|種別|タイプ|関係|art",
               choices=RELATION_TYPES),
        Column("min_lag", "Min lag", "The gap is at least this. It may be negative. With both lags blank it is 0.",
               "minimum lag|lag min|lag minimum|min|minimum|lag|offset|最小ラグ|最小間隔|最小|ラグ", "length"),
        Column("max_lag", "Max lag", "The gap is at most this. A maximum alone sets no minimum.",
               "maximum lag|lag max|lag maximum|max|maximum|最大ラグ|最大間隔|最大", "length"),
    ),
)  # fmt: skip

CALENDARS = Table(
    "Calendars",
    "calendar|カレンダー",
    needs=(("name", "days"), ("name", "hours"), ("name", "country")),
    columns=(
        Column("name", "Calendar", "Its name. Repeat the name on another row to add days with other hours.",
               "name|calendar name|カレンダー名", width=24),
        Column("days", "Working days", "Such as Mon-Fri, Mon-Sat or Mon, Wed, Fri.", "days|work days|稼働日", width=22),
        Column("hours", "Working hours", "Such as 08:00-12:00, 13:00-17:00.", "hours|work hours|稼働時間", width=28),
        Column("country", "Public holidays", "A country code such as JP, US or GB-ENG. Blank for none.",
               "country|祝日", width=16),
        Column("hours_per_day", "Hours per day", "How many hours make one day. Blank takes the usual working day.",
               kind="number", width=15),
    ),
)  # fmt: skip

HOLIDAYS = Table(
    "Holidays",
    "holiday|public holidays|holiday list|non working days|休日|祝日|休業日",
    needs=(("first",),),
    columns=(
        Column("first", "Date",
               "A day off, the first day of a shutdown, or a rule such as: every 2nd and 4th Saturday.",
               "from|start|start date|first day|holiday date|dates|日付|開始日|holiday|holidays|休日", "date", 16),
        Column("last", "Until", "The last day of a shutdown or of a rule. Blank for one day, or for no end.",
               "to|through|till|end|end date|finish|last day|終了日", "date", 16),
        Column("name", "Name", "What it is.", "description|reason|holiday name|名称", width=30),
        Column("calendar", "Calendar", "The calendar that it applies to. Blank for all.", "カレンダー", width=24),
        Column("hours", "Working hours", "Blank for a day off. For an extra working day, yes or its hours.",
               "working|hours|稼働時間", width=28),
    ),
)  # fmt: skip

RESOURCES = Table(
    "Resources",
    "resource|リソース|資源",
    needs=(("name", "available"), ("name", "cost")),
    columns=(
        Column("name", "Resource", "Its name, as on Activities. Repeat it on another row for another period.",
               "resource name|name|リソース名|資源名", width=24),
        Column("available", "Available", "How many there are. Blank for no limit: it is then only counted.",
               "max units|limit|capacity|上限|最大単位数", "number"),
        Column("first", "From", "The first day of this period. Outside all its periods there are none.",
               "available from|開始日", "date", 16),
        Column("last", "Until", "The last day of this period. Blank for no end.", "to|available to|終了日", "date", 16),
        Column("cost", "Cost per day", "Of one unit. Smoothing lowers the dearest peaks first.", "", "number", 14),
    ),
)  # fmt: skip

RISKS = Table(
    "Risks",
    "risk register|リスク",
    needs=(("name", "probability", "activities"),),
    columns=(
        Column("name", "Risk", "What may happen.", "name|risk name|description|リスク名", width=40),
        Column("probability", "Probability", "How likely it is, such as 30%.", "chance|likelihood|確率", "number"),
        Column("activities", "Activities", "The IDs of the work that it hits, with commas between.",
               "activity|activity ids|対象作業", "id", 24),
        Column("optimistic", "Optimistic", "The least that it adds to each: days, or a percentage of the work left.",
               "楽観値", "length"),
        Column("most_likely", "Most likely", "What it most likely adds.", "最可能値|最頻値", "length"),
        Column("pessimistic", "Pessimistic", "The most that it adds.", "悲観値", "length"),
        replace(_DISTRIBUTION, advanced=False),
    ),
)  # fmt: skip

# We write these two, and know them by their markers.
ORDER = Table(
    "Levelled order",
    "",
    needs=(("id", "kind"),),
    most_rows=limits.RELATIONS,
    columns=(
        Column("id", "ID", ""),
        Column("kind", "Rule", ""),
        Column("resource", "Resource", ""),
        Column("giver", "From activity", ""),
        Column("when", "Date", ""),
        Column("first", "From minute", ""),
        Column("last", "To minute", ""),
    ),
)

BASELINE = Table(
    "Baseline",
    "",
    needs=(("id", "start", "finish"),),
    most_rows=limits.ACTIVITIES,
    columns=(
        Column("id", "ID", "", kind="id"),
        Column("name", "Name", ""),
        Column("start", "Baseline start", "", kind="date"),
        Column("finish", "Baseline finish", "", kind="date"),
    ),
)

SETTINGS = Table(
    "Settings",
    "setting|options|project|設定",
    needs=(("setting", "value"),),
    columns=(
        Column("setting", "Setting", "", "name|option|parameter|key|項目|設定項目", width=28),
        Column("value", "Value", "", "値|設定値", width=34),
    ),
)

_MOST_ACTIVITIES = "For Check: at most this percent of the activities."
_MOST_RELATIONS = "For Check: at most this percent of the relations."
_LONG_DAYS = "For Check: more working days than this count as high."
_LEAST_INDEX = "For Check: the index must be at least this."

SETTING_ROWS = (
    Column("name", "Project name", "The title of the result sheets.", "project|project title|プロジェクト名|工事名"),
    Column("start", "Project start", "With a date here, results are dates. Without, they are day numbers.",
           "start|start date|project start date|開始日|着工日|プロジェクト開始日", "date"),
    Column("interruption", "Interruption", "yes lets activities pause. An activity's own Interruptible wins.",
           "interruptible|allow interruption|作業中断|中断", choices=YES_NO),
    Column("calendar", "Calendar", "The project calendar. Blank takes the first on the Calendars sheet.",
           "project calendar|default calendar|カレンダー"),
    Column("lag_calendar", "Lag calendar", "Whose working days a lag counts.", choices=get_args(LagCalendar)),
    Column("data_date", "Data date", "Progress is recorded up to this day. The remaining work starts on it.",
           "status date|データ日付|基準日", "date"),
    Column("deadline", "Deadline", "Floats are counted to this day. If it is missed, they are negative.",
           "must finish by|期限|納期", "date"),
    Column("indirect_cost_per_day", "Indirect cost per day", "What each working day of the project costs.",
           "indirect cost|間接費", "number"),
    Column("time_scale", "Time scale", "The scale of the bar chart. auto fits the project.", "scale|時間軸",
           choices=TIME_SCALES),
    Column("language", "Language", "The language of results and messages.", "言語", choices=LANGUAGES),
    Column("revision", "Revision", "Shown in the title block of every result sheet.", "rev|版|改訂"),
    Column("paper", "Paper",
           "The size of printed pages. auto takes A3 only where A4 would be too small. A1 is for PDF.", "paper size",
           choices=("auto", "A4", "A3", "A1")),
    Column("least_interruption", "Least interruption",
           "yes gives the shortest duration with the least pausing. Activities marked no never pause.",
           choices=YES_NO, advanced=True),
    Column("progress_override", "Progress override",
           "yes lets started work go on without waiting for its predecessors. no is retained logic.",
           choices=YES_NO, advanced=True),
    Column("lag_from_actual_start", "Lag from actual start",
           "yes counts an SS lag from the actual start alone. no also waits for delayed remaining work, as P6 does.",
           choices=YES_NO, advanced=True),
    Column("p6_calendar_rules", "P6 calendar rules",
           "yes lets a relation hold a finish over to the next morning, as the P6 and Project rules always do.",
           choices=YES_NO, advanced=True),
    *(
        Column(key, title, hint, kind="number", advanced=True)
        for key, title, hint in (
            ("missing_logic_limit", "Missing logic limit", _MOST_ACTIVITIES),
            ("leads_limit", "Leads limit", _MOST_RELATIONS),
            ("lags_limit", "Lags limit", _MOST_RELATIONS),
            ("finish_to_start_limit", "FS relations limit", "For Check: at least this percent of the relations."),
            ("hard_constraints_limit", "Hard constraints limit", _MOST_ACTIVITIES),
            ("high_float_limit", "High float limit", _MOST_ACTIVITIES),
            ("high_float_days", "Long float", _LONG_DAYS),
            ("negative_float_limit", "Negative float limit", _MOST_ACTIVITIES),
            ("high_duration_limit", "High duration limit", _MOST_ACTIVITIES),
            ("high_duration_days", "Long duration", _LONG_DAYS),
            ("missed_finishes_limit", "Missed finishes limit", _MOST_ACTIVITIES),
            ("cpli_limit", "CPLI limit", _LEAST_INDEX),
            ("bei_limit", "BEI limit", _LEAST_INDEX),
        )
    ),
    # New settings go last: other people's formulas and programs know the cells above by their address.
    Column("rules", "Rules", "Whose way to treat progress, constraints and floats. Imports choose their source's.",
           choices=get_args(RuleSet), is_recent=True),
    Column("move_to_data_date", "Move work to data date",
           "yes moves open work up to the Data date under Microsoft Project's rules. The other rules always do.",
           choices=YES_NO, advanced=True, is_recent=True),
    Column("open_ends_critical", "Open ends critical", "yes gives no float to an activity that has no successor.",
           choices=YES_NO, advanced=True, is_recent=True),
    Column("show_columns", "Show columns",
           "Headers to show beside the bars, ours or your own, with commas between. Blank for the usual ones.",
           is_recent=True),
    Column("group_by", "Group by", "A header, such as Trade, to group the bars by. Blank follows the WBS.",
           is_recent=True),
    Column("client_columns", "Client columns",
           "Further headers for the client's copy and the look-ahead, with commas between.", is_recent=True),
    Column("default_range", "Default range",
           "For Risk: how long work with no estimates may take. Blank is 90% to 125%, and none keeps it fixed.",
           advanced=True, is_recent=True),
    Column("range_correlation", "Range correlation",
           "For Risk: how far all durations run long or short together, from 0% to 100%. Blank is 0%.",
           advanced=True, is_recent=True),
)  # fmt: skip

TABLES = (ACTIVITIES, RELATIONS, SETTINGS, CALENDARS, HOLIDAYS, RESOURCES, RISKS)
