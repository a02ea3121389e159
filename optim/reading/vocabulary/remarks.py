"""Words that stand around a table, as patterns in lower case."""

# They open a note under a table. Any short phrase with a colon after it does so too.
NOTE_OPENERS = (
    r"notes?|remarks?|comments?|sources?|legend|n\.?b\.?|hinweise?|anmerkung(?:en)?"
    r"|bemerkung(?:en)?|quelle|remarques?|notas?|fuente|fonte|observaciones|opmerking(?:en)?|bron"
    r"|uwagi|źródło|poznámk[ay]|zdroj|примечани[ея]"
    r"|ghi chú|chú thích|lưu ý|nguồn|注|注释|备注|備註|備考|说明|비고"
)
# No part is named like this, whatever follows.
NOTE_BEGINNINGS = (
    r"(?:end of (?:report|list|file|data|table)|(?:all )?(?:prices|costs|values|figures|amounts) (?:are|in|ex\w*|as)"
    r"|(?:prepared|approved|checked|printed|exported|generated|created|updated|compiled) (?:by|on|at|from|\d+)"
    r"|(?:alle )?(?:preise|angaben|werte) (?:in|ohne|zzgl|netto)|(?:erstellt|gedruckt|geprüft) (?:von|am)|ende der"
    r"|prix (?:en|ht|hors)|(?:établi|imprimé) (?:par|le)|precios (?:en|sin)|(?:elaborado|aprobado) por"
    r"|người (?:lập|kiểm tra|duyệt)|(?:đơn )?giá (?:trên|chưa|đã)|số liệu)\b|以上|以下|制表|填表|审核|本表"
)
# What a report or a database prints last.
REPORT_ENDS = (
    r"(?:page|seite|página|pagina|strona|strana|trang|стр)\.? ?\d+(?: ?\S{1,3} ?\d+)?|第 ?\d+ ?页.*|共 ?\d+ ?[条项行].*"
    r"|\(?\d+ (?:rows?|row\(s\)|records?|record\(s\)|zeilen|datensätze|lignes|filas|registros|dòng|bản ghi)(?:\W.*)?"
)
COLUMN_WORDS = r"col(?:umn|onne|umna)?|spalte|sp|cột|栏次|栏号|列号|栏|列"
# A form may come with one row filled in.
EXAMPLE_WORDS = r"example|e\.g\.|beispiel|z\. ?b\.|exemple|ejemplo|exemplo|esempio|przykład|ví dụ|vd:|示例|例如|例"
