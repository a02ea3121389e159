"""The words that stand in and around a date, apart from the months. All are patterns, in lower case."""

MORNING = r"a\.? ?m\.?|sa|sáng|上午|凌晨|早上|午前|오전|vorm\.?|dop\.?|öö|fm|π\.?μ\.?"
AFTERNOON = r"p\.? ?m\.?|ch|chiều|tối|下午|晚上|午後|오후|nachm\.?|odp\.?|ös|em|μ\.?μ\.?"
BEFORE_CLOCK = r"at|um|à|às|a las|alle|ore|om|kl\.?|klo|godz\.?|v|в|lúc"
AFTER_CLOCK = r"uhr|uur|hrs?|h"
# Their abbreviations name different offsets in different countries, so such a time is kept as the clock showed it.
ZONES = r"[cew]es?t|mes?z|[ecmp][sd]t|[bijk]st|ict|sgt|hkt|msk|ae[sd]t"
WEEKDAYS = (
    r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|di|mi|do|fr|sa|so|ma|wo|vr|za|zo|\w+(?:tag|dag|däg)|mittwoch"
    r"|(?:lun|mar|mer|jeu|ven|sam|dim|mié|jue|vie|sáb|dom|gio|sab|seg|ter|qua|qui|sex)\w*(?:-feira)?"
    r"|poniedziałek|wtorek|środa|czwartek|piątek|sobota|niedziela|pondělí|úterý|středa|čtvrtek|pátek|neděle"
    r"|понедельник|вторник|среда|четверг|пятница|суббота|воскресенье"
    r"|thứ (?:hai|ba|tư|năm|sáu|bảy|1)|chủ nhật|(?:星期|周|週)[一二三四五六日天]"
    r"|[月火水木金土日]曜日|[월화수목금토일]요일"
)
# They join the parts of a date that names its month, as in `the 3rd of May` or `3 de mayo de 2024`.
FILLERS = frozenset("st nd rd th the of de del den le er o r roku г года року".split())  # noqa: SIM905
# A date whose words say which number is which, where 1 stands for a digit.
DAY_FIRST = r"(?:ngày ?)?(1{1,2})[ /-]?(?:tháng|thg|th) ?(1{1,2})(?:,? ?năm ?|, ?|[ /-])(1{2,4})"
YEAR_FIRST = r"(1{2,4}) ?[年년] ?(1{1,2}) ?[月월] ?(1{1,2}) ?[日일号號]?"
