import pytest

from optim.reading.vocabulary.events import Event, Phrase, guess_warning, read_phrase
from optim.reading.vocabulary.lexicon import lists, words_for

NO_FAILURE = """fault free|failure-free|faultless|free of defects|no faults found|failure: none|fault not found
0 failures|did not fail|hasn't failed|ohne Ausfall|kein Fehler gefunden|störungsfrei|stoerungsfrei|Ausfall: nein
nicht ausgefallen
pas de panne|aucune défaillance|n'est pas en panne|sin averías|no hay fallas|libre de fallos|sem falha|não falhou
nessun guasto|senza guasti|geen storing|storingsvrij|brak awarii|nie stwierdzono usterek|bez závad|bez poruchy
отказов нет|без отказа|неисправностей не обнаружено|inga fel|felfri|ingen fejl|arıza yok|arızasız|fără defecțiuni
no signs of damage|mängelfrei|aucune anomalie|không có bất thường|检查无异常|故障なし|tidak fault
Inspection, pas de défaut|nincs hiba|hibamentes|ei vikaa|chưa bị hỏng|không phát hiện hư hỏng|khong hong|未发现故障
没有故障|無故障|故障未发现"""
TURNED = """不正常|运行不正常|停止运行|không bình thường|ngừng hoạt động|nicht in Ordnung|außer Betrieb
ne fonctionne pas|fuera de servicio|stopped running|no longer working|failure avoided|suspected failure|failure?
疑似故障|nghi hỏng|Beinaheausfall|Verdacht auf Lagerschaden|no bearing failure|ohne Lagerschaden|failure not repaired
PM cancelled by planner|n.i.O.|failure expected|needs replacement|Austausch empfohlen|建议更换|chờ thay thế
正常磨损|no wear failure
fail-safe test|故障前更换|PM01|inspection without replacement|failure free of charge"""
WHOLE = """Failed|Hỏng|hư hỏng|故障|发生故障|Störung|en panne|avería|falha|guasto|awaria|porucha|отказ|неисправен
arızalı|vika"""
GUESSED = """bearing failure|Lagerschaden|轴承故障|hỏng ổ bi|fallo de los rodamientos|failure without warning
failed, replacement required|wear failure
oil pump failure|failure, possible overload|SAP failure notice|panne moteur|failure less than a week old"""


def readings(phrases):
    return {phrase: read_phrase(phrase) for line in phrases.splitlines() for phrase in line.split("|")}


@pytest.mark.parametrize(
    ("phrases", "reading"),
    [
        (NO_FAILURE, Phrase(Event.RUNNING)),
        (TURNED, Phrase(Event.UNKNOWN)),
        (WHOLE, Phrase(Event.FAILURE)),
        (GUESSED, Phrase(Event.FAILURE, guess=True)),
    ],
    ids=["denied", "turned round", "whole", "guessed"],
)
def test_a_phrase_is_understood_whole_or_guessed_or_asked_about(phrases, reading):
    assert {phrase: found for phrase, found in readings(phrases).items() if found != reading} == {}


def test_no_negation_of_any_language_leaves_a_failure_or_a_survivor_standing():
    for language, sort, words in lists("events"):
        denials = [
            word for each, key, own in lists("events") if each == language and key in ("not", "without") for word in own
        ]
        for phrase in (f"{denial} {word}".replace("*", "") for denial in denials for word in words[:6]):
            if sort in ("failure", "running"):
                assert read_phrase(phrase).event != Event[sort.upper()], phrase


def test_every_listed_failure_reads_as_one():
    assert [
        word for word in words_for("events", "failure") if read_phrase(word.strip("*")).event != Event.FAILURE
    ] == []


def test_other_accents_make_another_word():
    assert read_phrase("thay lõi lọc") == Phrase(Event.REPLACEMENT, guess=True)  # a filter's core, not a `lỗi`


def test_guesses_are_listed_with_their_counts_and_readings():
    warning = guess_warning({"running hot": (1, Event.RUNNING), "seal failure": (12, Event.FAILURE)})
    assert warning.endswith("'seal failure' (12 rows) as failure; 'running hot' (1 row) as running")
