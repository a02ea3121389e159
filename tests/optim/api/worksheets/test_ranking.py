"""Invented worksheets, in the forms in which people keep them."""

import csv
import json

import pytest

import optim

PLAIN = "Item,Failure mode,S,O,D\n"


@pytest.fixture
def rank(tmp_path):
    def of(text, **settings):
        (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        return optim.fmeca(tmp_path / "sheet.csv", **settings)

    return of


def brief(result):
    return [(mode["name"], mode["mode"], mode["rpn"]) for mode in result.ranking]


@pytest.mark.parametrize(
    "headers",
    [
        "Item,Failure mode,S,O,D",
        "Item / Function,Potential Failure Mode(s),Sev,Occur,Detec",
        "Process step,Potential Failiure Mode,Severity (1-10),Occurance rating,Detectability",
        "Equipment,Failure,Severity of effect,Probability of occurrence,Probability of detection",
        "part_name,failureMode,severityScore,likelihood,detection_rank",
        "Bauteil,Möglicher Fehler,B,A,E",
        "Komponente,Fehlerart,Bedeutung (B),Auftreten (A),Entdeckung (E)",
        "Organe,Mode de défaillance,G,F,D",
        "Equipo,Modo de falla,Severidad,Ocurrencia,Deteccion",
        "Componente,Modo di guasto,Gravità,Probabilità,Rilevabilità",
        "Tên thiết bị,Dạng hư hỏng tiềm ẩn,Mức độ nghiêm trọng (S),Tần suất xuất hiện (O),Khả năng phát hiện (D)",
        "Bo phan,Dang hong,Muc do nghiem trong,Tan suat,Kha nang phat hien",
        "零件名称,潜在失效模式,严重度(S),频度(O),探测度(D)",
        "Элемент,Вид отказа,Значимость,Возникновение,Обнаружение",
        "Kitu,Hitilafu,S,O,D",
        "item,failure mode(s),risk (s),risk (o),risk (d)",
        "Item,Failure mode,S E V,O C C U R,D E T",
        "部品名,故障モード,影響度,発生頻度,検出度",
        "품목,고장 형태,심각도,발생도,검출도",
        "Komponen,Mode kegagalan,Keparahan,Kejadian,Deteksi",
    ],
)
def test_headers(rank, headers):
    result = rank(f"{headers}\nhose,splits,6,5,2\nvalve,sticks,8,3,5\n")
    assert brief(result) == [("valve", "sticks", 120), ("hose", "splits", 60)]
    assert [result.ranking[0][key] for key in ("severity", "occurrence", "detection")] == [8, 3, 5]


@pytest.mark.parametrize(
    ("today", "after"),
    [
        ("S,O,D", "S,O,D"),
        ("S,O,D", "S.1,O.1,D.1"),
        ("S,O,D", "S',O',D'"),
        ("Severity,Occurrence,Detection", "New sev,New occ,New det"),
        ("Initial severity,Initial occurrence,Initial detection", "Severity,Occurrence,Detection"),
        ("Severity (today),Occurrence (today),Detection (today)", "Severity (2027),Occurrence (2027),Detection (2027)"),
        ("Severity kabla,Occurrence kabla,Detection kabla", "Severity,Occurrence,Detection"),
        ("严重度,频度,探测度", "措施后严重度,措施后频度,措施后探测度"),
        ("SEV,OCC,DET", "pSEV,pOCC,pDET"),
        ("B,A,E", "B neu,A neu,E neu"),
    ],
)
def test_ratings_before_and_after_an_action(rank, today, after):
    rows = "valve,sticks,8,3,5,filter,8,1,2\nhose,splits,6,5,2,sleeve,,4,\nseal,weeps,2,2,2,,,,\n"
    ranking = rank(f"Item,Failure mode,{today},Action,{after}\n{rows}").ranking
    assert [mode["rpn"] for mode in ranking] == [120, 60, 8]
    assert [mode["after"] and mode["after"]["rpn"] for mode in ranking] == [16, 48, None]


def test_a_form_that_names_each_thing_once(rank):
    result = rank(
        "No,Item,Potential failure mode,Failure effects,Sev,Cause of failure,Occ,Current detection controls,Det,RPN\n"
        "1,valve,sticks,no flow,8,dirt,3,gauge,5,120\n"
        ",,,,,rust,6,none,7,336\n"
        ",,weeps,puddle,2 - minor,wear,5,walk-round,2,20\n"
        "2,hose,splits,leak,6,age,5,walk-round,2,60\n"
    )
    assert brief(result) == [
        ("valve", "sticks", 336),
        ("valve", "sticks", 120),
        ("hose", "splits", 60),
        ("valve", "weeps", 20),
    ]
    assert (result.ranking[0]["cause"], result.ranking[0]["row"]) == ("rust", 3)
    assert all("columns not used" in text for text in result.warnings)


@pytest.mark.parametrize("headers", ["Item,Component", "Item no,Description", "ID,Item", "Component ID,Equipment"])
def test_a_line_number_is_no_name(rank, headers):
    assert brief(rank(f"{headers},Failure mode,S,O,D\n1.1,valve,sticks,8,3,5\n"))[0][0] == "valve"


def test_classes_and_ties(rank):
    ranking = rank(PLAIN + "a,x,5,4,5\nb,x,10,5,2\nc,x,10,10,5\nd,x,9,5,2\ne,x,2.5,2,2\n").ranking
    assert [(mode["name"], mode["rpn_class"], mode["criticality_class"]) for mode in ranking] == [
        ("c", "high", "very high"),
        ("b", "medium", "high"),
        ("a", "medium", "low"),
        ("d", "low", "medium"),
        ("e", "low", "low"),
    ]


def test_without_detection_criticality_ranks(rank):
    result = rank(
        "Item,Failure mode,Detection,Severity,Occurrence,S x O\nvalve,sticks,gauge,8,3,24\nhose,splits,eye,6,5,30\n"
    )
    assert result.ranked_by == "criticality"
    assert [(mode["criticality"], mode["rpn"]) for mode in result.ranking] == [(30, None), (24, None)]


def test_an_unknown_header_is_found_by_the_sheets_own_rpn_or_pointed_out(rank):
    assert brief(rank("Item,Mode,S,O,Ugunduzi,RPN\nvalve,sticks,8,3,5,120\n"))[0][2] == 120
    text = "Item,Mode,S,O,Ugunduzi\nvalve,sticks,8,3,5\n"
    assert "If 'Ugunduzi' holds them" in rank(text).warnings[0]
    assert brief(rank(text, columns={"detection": "Ugunduzi"}))[0][2] == 120


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Item,Mode,S,O,D,RPN\na,x,8,3,5,120\nb,y,6,5,2,90\n", "not the product of the ratings in rows 3"),
        (PLAIN + "a,x,8,3,5\nb,y,TBD,5,2\nc,z,,,\n", "left out for want of a severity or an occurrence: 3, 4"),
        (PLAIN + "a,x,8,3,5\nb,y,6,5,\n", "ranked as if it were 10: 3"),
        (PLAIN + "".join(f"{name},x,5,3,4\n" for name in "abcde"), "no rating is above 5"),
        ("Item,Mode,S2,O2,D2,S1,O1,D1\na,x,8,1,2,8,3,5\n", "are higher than the first"),
        (PLAIN + "a,x,8,3,5\nb,y,0,0,0\n", "left out for want of a severity or an occurrence: 3"),
        ("Item,Mode,Revised S,Revised O,Revised D\na,x,8,3,5\n", "may not be today's"),
    ],
)
def test_doubts_get_a_warning(rank, text, words):
    assert any(words in warning for warning in rank(text).warnings)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLAIN + "a,x,8,3,5\nb,y,11,5,2\n", "row 3, column 'S': must be a rating from 1 to 10, not 11"),
        (PLAIN + "a,x,8,3,5\nb,y,6,often,2\n", "row 3, column 'O': must be a rating from 1 to 10, not 'often'"),
        ("Item,Mode,Severity,O\na,x,II,3\n", "holds 'II', where ratings from 1 to 10 are needed"),
        ("Item,Mode,Severity,Probability\na,x,3,0.01\n", "column 'Probability': holds '0.01'"),
        ("Item,Mode,O,D\na,x,3,5\n", "no column 'severity'"),
        ("Item,Mode,Severity (safety),Severity (cost),O\na,x,3,5,2\n", "both give 'severity'; choose with --column"),
        ("Item,Mode,S,Revised O,D\na,x,8,3,5\n", "no such rating for today"),
        (PLAIN, "has no rows"),
    ],
)
def test_what_cannot_be_read_is_asked(rank, text, words):
    with pytest.raises(optim.InputError, match=words):
        rank(text)


@pytest.mark.parametrize(
    "text",
    [
        "Kitu,Hitilafu,Ukali,Idadi,Kutokea,Ugunduzi,Jumla\nvalve,sticks,8,2,3,5,120\nhose,splits,6,3,5,2,60\n",
        PLAIN
        + "What is it?,How does it fail?,How bad is it?,1-10,Rate it as below\nvalve,sticks,8,3,5\nhose,splits,6,5,2\n",
        PLAIN + "valve,sticks,8 (major),3 (1 in 1000),5 - fair\nhose,splits,6,5 (1 in 100),high (2)\n",
        "Item,Mode,S,O,D,Action,S,O,D\nvalve,sticks,8,3,5,filter,8,1,2\nhose,splits,6,5,2,,0,0,0\n",
    ],
)
def test_other_forms_of_the_same_sheet(rank, text):
    result = rank(text)
    assert brief(result) == [("valve", "sticks", 120), ("hose", "splits", 60)]
    assert [mode["criticality"] for mode in result.ranking] == [24, 30]


def test_revised_ratings_may_stand_first(rank):
    (mode,) = rank("Item,Mode,Residual S,Residual O,Residual D,S,O,D\nvalve,sticks,8,1,2,8,3,5\n").ranking
    assert (mode["rpn"], mode["after"]["rpn"]) == (120, 16)
    assert rank("Item,Mode,POST detect,S,O,D\nvalve,sticks,10,8,3,5\n").ranking[0]["after"] is None


def test_words_and_letters_are_given_their_ratings(rank):
    text = "Item,Mode,Severity,Probability\nvalve,sticks,II,B\nhose,splits,III,remote\n"
    with pytest.raises(optim.InputError, match="--word 'II=N'"):
        rank(text)
    ranking = rank(text, words={"II": 8, "III": 5, "B": 7, "remote": "2"}).ranking
    assert [mode["criticality"] for mode in ranking] == [56, 10]


def test_a_role_may_be_given_no_column(rank):
    result = rank("Item,Mode,S,O,D,O,D\nvalve,sticks,8,3,5,1,2\n", columns={"detection": "", "mode": None})
    assert (result.ranked_by, list(result.columns)) == (
        "criticality",
        ["name", "severity", "occurrence", "occurrence_after"],
    )


def test_a_table_in_memory():
    assert brief(optim.fmeca([{"name": "valve", "severity": 8, "occurrence": 3, "detection": 5}])) == [
        ("valve", None, 120)
    ]


def test_the_command(cli, tmp_path):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text("Item,Mode,Bad,O,D,Action,O,D\n=valve<b>,sticks,9,3,5,filter,1,2\nhose,splits,6,5,2,,,\n")
    command = "fmeca", sheet, "--column", "severity=Bad"
    out = cli(*command, "--out", tmp_path / "out.csv", "--report", tmp_path / "page.html").out
    assert out.startswith("The highest risk is =valve<b>: sticks, with an RPN of 135 (medium).")
    assert "After the actions, the highest is hose: splits, at 60." in out
    first = next(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert (first["name"], first["rpn"], first["rpn_after"]) == ("'=valve<b>", "135", "18")
    page = (tmp_path / "page.html").read_text()
    assert "What the actions change" in page
    assert "valve<b>" not in page
    assert cli(*command, "--out", tmp_path / "out.json", "--json").json == json.loads(
        (tmp_path / "out.json").read_text()
    )
