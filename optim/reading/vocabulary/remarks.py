"""Words that open a note under a table, as a pattern. Any short phrase with a colon after it does so too."""

NOTE_OPENERS = (
    r"notes?|remarks?|comments?|sources?|legend|n\.?b\.?|end of report|hinweise?|anmerkung(?:en)?"
    r"|bemerkung(?:en)?|quelle|remarques?|notas?|fuente|fonte|observaciones|opmerking(?:en)?|bron"
    r"|uwagi|źródło|poznámk[ay]|zdroj|примечани[ея]"
    r"|ghi chú|chú thích|lưu ý|nguồn|注|注释|备注|備註|備考|说明|비고"
)
