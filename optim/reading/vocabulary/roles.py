"""What people call the columns of their records."""

from typing import NamedTuple


class Role(NamedTuple):
    """A column that holds one of `content` plays this role if it has one of `names`, or else a word of `hints`.

    Names are in order of preference, and are matched without the unit and such words as `date` and `of`.
    """

    role: str
    content: str
    names: str
    hints: str = ""


# A column with one of these words is about the job, not the part, whatever else its header says.
UNRELATED = {
    *("cost", "price", "down", "downtime", "outage", "repair", "labour", "labor", "man", "lead", "wait", "waiting"),
    *("work", "spent", "limit", "threshold", "expected", "design", "rated", "remaining", "warranty", "next", "due"),
}
# Headers that mean an age even beside the dates of a log, where `hours` may be a meter or the length of the job.
SURELY_AGES = "age life lifetime ttf tbf time_to_failure time_between_failures service_life to_failure"
END_WORDS = {"failed": {"failed", "failure"}, "removed": {"removed", "removal", "replaced", "end"}}
ROW_NUMBERS = ("n", "num", "number", "units")
FAILURE_MODES = {"mode", "cause", "mechanism"}
# What else a user may call a role when giving it to a column.
ROLE_ALIASES = {"unit": "asset", "age": "time", "status": "event", "reading": "wear"}

_ASSET = Role(
    "asset",
    "text number",
    "asset asset_id unit unit_id machine machine_id equipment equipment_id vehicle vehicle_id tag serial serial_number "
    "serial_no sn specimen sample device system item pump truck engine motor path anlage maschine equipement equipo "
    "thiet_bi 设备 id",
    "asset unit machine equipment vehicle serial specimen device",
)
_COMPONENT = Role(
    "component",
    "text number",
    "component component_name part part_name position bauteil komponente composant componente bo_phan 部件",
    "component",
)
_DATE = Role("date", "date", "event time timestamp datetime when day reading inspection fecha ngay 日期", "*")
_EVENT_NAMES = (
    "event event_type status state failed failure fail failures outcome result observed event_observed broken broke "
    "dead died death delta action activity reason removal_reason type work_type maintenance_type order_type "
    "ereignis ausfall ausgefallen zustand evenement etat panne evento estado fallo su_kien trang_thai hong 事件 状态"
)
_METER_NAMES = "meter meter_reading odometer odo hour_meter hourmeter counter mileage kilometerstand compteur"
_TIME_NAMES = (
    "time t duration failure_time exit exit_age exit_time runtime zeit alter temps duree tiempo thoi_gian 时间"
)

LIFE_ROLES = (
    Role(
        "entry",
        "number date",
        "entry entered truncation left_truncation tl observed_from observation_start monitored_since",
        "entry truncation truncated",
    ),
    Role("lower", "number", "lower left lo low xl interval_start last_inspection last_good last_ok", "lower"),
    Role("upper", "number empty", "upper right hi high xr interval_end found_failed first_failed", "upper"),
    Role(
        "installed",
        "date number",
        "installed install installation fitted commissioned einbau einbaudatum mise_en_service ngay_lap 安装日期",
        "installed install installation fitted commissioned commissioning",
    ),
    Role("installed", "date", "start started service since from put_service begin new", "start"),
    Role("removed", "date", "failed_or_removed failure_or_removal failed_removed"),
    Role("failed", "date", "failed failure fail broke ausfall ausfalldatum panne ngay_hong 故障日期", "failed failure"),
    Role(
        "removed",
        "date",
        "removed removal replaced replacement retired end ended stop to until out_service ausbau ausbaudatum",
        "removed removal replaced retired decommissioned suspended suspension censored end seen",
    ),
    Role("removed", "number", "removal removed_meter removed_odometer", "removal"),
    _DATE,
    Role(
        "count",
        "number",
        "count counts quantity qty frequency freq n number num units number_units anzahl so_luong 数量",
        "count quantity qty",
    ),
    Role("meter", "number", f"{_METER_NAMES} reading", "meter odometer cumulative"),
    Role(
        "censored",
        "number text",
        "censored censor censoring cens suspended suspension suspensions survived running still_running working "
        "service alive active zensiert censure",
        "censored censoring censor suspended suspensions",
    ),
    Role(
        "time",
        "number",
        f"{SURELY_AGES} {_TIME_NAMES} lebensdauer laufzeit tuoi_tho 寿命",
        "* time age life lifetime duration distance",
    ),
    Role("event", "number text", _EVENT_NAMES, "event status failed failures"),
    _ASSET,
    _COMPONENT,
)

WEAR_ROLES = (
    _DATE,
    Role(
        "replaced",
        "number text empty",
        "replaced replacement renewed renewal new new_part reset changed event event_type action status",
        "replaced replacement renewed reset",
    ),
    Role(
        "wear",
        "number",
        "wear degradation measurement measured value reading level increase loss depth crack thickness damage "
        "verschleiss usure desgaste do_mon hao_mon 磨损",
        "wear degradation crack depth loss thickness vibration",
    ),
    Role("time", "number", f"age {_TIME_NAMES} {_METER_NAMES}", "* time age meter odometer distance"),
    _ASSET,
    _COMPONENT._replace(names=f"{_COMPONENT.names} name"),
)
