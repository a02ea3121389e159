"""Words for nothing, for yes and no, for dates and for totals."""

import re
import unicodedata

NOT_GIVEN = frozenset({"", "-", "--", "–", "—", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "none"})
# As `folded` gives them. In a column of events `F` is a failure, so their reader must look for that first.
YES = frozenset({"1", "yes", "y", "true", "t", "x", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "co", "да", "是"})
NO = frozenset({"0", "no", "n", "false", "f", "nein", "falsch", "non", "faux", "khong", "нет", "否"})

DATE_WORDS = frozenset({"date", "datum", "fecha", "ngày", "дата", "日期"})
MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro",
    "february februar février febrero febbraio fevereiro",
    "march märz mrz mars marzo março",
    "april avril abril aprile",
    "may mai mayo maggio maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
# Patterns: words that label a total even within a phrase, and words that do so only on their own.
TOTAL_WORDS = (
    r"(?:grand |sub-? ?|sous-)?totals?|sum|summe|gesamt(?:summe|kosten)?|zwischensumme|insgesamt|somme|total général"
    r"|totale|totaal|totalt|suma|summa|soma|razem|celkem|toplam|yhteensä|jumlah|tổng(?: cộng| số)?|итого?|всего|сумма"
    r"|合计|总计|小计|合計|總計|総計|小計|합계|총계|المجموع|σύνολο"
)
SUMMARY_WORDS = "average|mean|overall|cộng|Σ|∑"


def folded(text: str) -> str:
    """In lower case and without accents, which people type or leave out as their keyboard allows."""
    letters = unicodedata.normalize("NFKD", text[:200].casefold().replace("đ", "d"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(text))


def truth_of(text: str) -> bool | None:
    """What a whole cell says, such as `Yes`, `✓` or `0.0`; None if it is neither yes nor no."""
    word = re.sub(r"(?<=\d)[.,]0*$", "", folded(text))
    return True if word in YES else False if word in NO else None
