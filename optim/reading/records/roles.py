"""The roles of columns in life records. Those added here have no usual header: the cells or the user give them."""

from optim.reading.vocabulary.roles import LIFE_ROLES, Role

RECORD_ROLES = (
    *LIFE_ROLES,
    *(Role(role, "", "") for role in ("inspected", "failure_ages", "running_ages", "position")),
)
# How words begin that count the units looked at; and words that count anything, or ask how many.
INSPECTED_WORDS = (
    "inspe",
    "ispez",
    "tested",
    "examin",
    "checked",
    "sampled",
    "gepruft",
    "control",
    "kiem",
    "检查",
    "检验",
)
NUMBER_WORDS = {"n", "no", "nr", "nb", "num", "number", "units", "items", "pieces", "pcs", "many", "amount", "cases"}
# Some packages write 1 for a failure under these headers, and others 0.
TWO_WAY_HEADERS = {"censor", "censoring", "cens", "cen", "cnsr", "censure", "censura", "zensur", "zensierung", "state"}
# How the headers of columns of codes end.
CODE_WORDS = ("type", "typ", "art", "code", "kind", "class", "category", "tipo", "loai", "类型")
PERIOD_WORDS = {"start", "begin", "from", "stop", "von", "bis", "debut", "desde", "hasta"}
