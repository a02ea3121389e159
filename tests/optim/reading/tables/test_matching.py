import pytest

import optim


@pytest.mark.parametrize(
    "headers",
    [
        "Tên chi tiết;Chi phí (VNĐ);Tuổi thọ (giờ)",
        "TEN PHU TUNG;DON GIA;TUOI THO",
        "零件名称;单价（元）;使用寿命(小时)",
        "名稱 Name;費用 Cost;壽命 Life",
        "Bezeichnung;Kosten in EUR;Standzeit",
        "Désignation / Name;Coût;Durée de vie (h)",
        "Pieza;Precio unitario;Vida útil",
        "Nazwa części;Koszt [zł];Trwałość",
        "Наименование;Стоимость, руб;Ресурс, ч",
        "PARÇA ADI;MALİYET;ÖMÜR",
        "Spare part;Unit price;Service life",
        "Component description;Cost to replace;Rated life",
        "Assembly;Price each;Overhaul interval",
        "Ersatzteilbezeichnung;Materialkosten pro Stück;erwartete Lebensdauer",
        "Pièce de rechange;Prix HT;Durée de vie moyenne",
        "Tên vật tư, phụ tùng;Giá thay thế;Chu kỳ sửa chữa",
        "Tên Name;Chi phí Cost;Tuổi thọ Life",
        "易损件名称;备件单价;平均使用寿命",
    ],
)
def test_the_usual_headers_are_known(load, headers):
    problem = load(f"Liste 2024 // {headers} // a;5;7 // b;6;8")
    assert [(part.name, part.cost, part.life) for part in problem.parts] == [("a", 5, 7), ("b", 6, 8)]
    assert not problem.origin.warnings


def test_a_header_that_is_known_in_part_is_a_guess_and_told_as_one(load):
    problem = load("Qa;Nr;Price at Nord;Thành tiền;MTBF // a;1;5;9;7")
    assert [(part.name, part.cost, part.life) for part in problem.parts] == [("a", 5, 7)]
    guesses = [warning.split("'")[1] for warning in problem.origin.warnings if "is a guess" in warning]
    assert guesses == ["Price at Nord", "MTBF", "Qa"]


def test_two_costs_are_told_apart_by_their_words(load):
    headers = "name;limit;drift;volatility;Kosten bei Ausfall;Kosten für vorbeugenden Tausch"
    [part] = load(f"{headers} // a;9;1;1;50;20", "components").components
    assert (part.preventive_cost, part.corrective_cost) == (20, 50)


def test_the_keys_of_a_lifetime_and_its_name_may_be_in_other_words(load):
    [part] = load("名称,费用,分布,形状参数,尺度参数 // a,5,威布尔分布,2,900").parts
    assert (part.life.dist, part.life.shape, part.life.scale) == ("weibull", 2, 900)


def test_a_table_under_its_own_keys_takes_no_other_column_unasked(load):
    problem = load("name,cost,life,Price,Shape,Zuverlässigkeit // a,5,7,9,round,0.5")
    assert (problem.parts[0].cost, problem.parts[0].reliability) == (5, None)
    assert "may give `reliability`" in problem.origin.warnings[0]
    assert problem.origin.warnings[1].endswith("columns not used: Price, Shape.")


def test_any_header_can_be_given_its_key(load):
    columns = {"name": "Qa", "cost": "Qb", "life.dist": "Qc", "life.mean": "Qd (weeks)", "reliability": None}
    [part] = load("Qa,cost,Qb,Qc,Qd (weeks),reliability // a,1,5,exponential,2,x", time="days", columns=columns).parts
    assert (part.cost, part.life.mean, part.reliability) == (5, 14, None)


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("Qa,Qb,cost,life // a,b,1,2", {}, r"has no column 'name'.*--column name=HEADER.*columns: \{name: HEADER"),
        ("Qa,cost,life // a,1,2", {"nam": "Qa"}, "unknown key 'nam'; did you mean 'name'"),
        ("Qa,cost,life // a,1,2", {"name": "Zz"}, "has no column 'Zz'"),
        ("name,Qa // a,1", {"cost": "Qa", "life": "Qa"}, "two keys"),
        ("name,Preis,Kosten,life // a,1,2,3", {}, "both give 'cost'.*--column cost="),
        ("name,Lagerkosten,life // a,1,2", {}, "has no column 'cost'"),
        ("name,Spend per year,life // a,1,2", {}, "has no column 'cost'"),
        ("name,cost,剩余寿命 // a,1,2", {}, "has no column 'life'"),
        ("name,cost,Tuổi thọ còn lại // a,1,2", {}, "has no column 'life'"),
        ("name,Price at Nord,Price at Süd,life // a,1,2,3", {}, "has no column 'cost'"),
        ("name,Kosten der Lagerung,life // a,1,2", {}, "has no column 'cost'"),
    ],
)
def test_headers_that_are_asked_about(load, text, columns, message):
    with pytest.raises(optim.InputError, match=message):
        load(text, columns=columns)


@pytest.mark.parametrize(
    ("header", "cells", "doubt"),
    [
        ("Số lượng", "2 2 4", "may count the pieces"),
        ("Qq", "4 1 2", "may count the pieces"),
        ("Status", "active obsolete active", "marks some rows as 'obsolete'"),
        ("In use", "yes no yes", "marks some rows as 'no'"),
        ("Maschine", "P1 P1 P2", "several assets"),
        *((header, cells, None) for header, cells in [("Qty", "1 1 1"), ("Nr", "1 2 3"), ("Priority", "2 1 2")]),
        *((header, cells, None) for header, cells in [("Supplier", "Nord Nord Süd"), ("Stock", "4 1 2")]),
    ],
)
def test_a_column_that_is_left_out_is_tested(load, header, cells, doubt):
    rows = " // ".join(f"p{row},5,7,{cell}" for row, cell in enumerate(cells.split()))
    [warning] = load(f"name,cost,life,{header} // {rows}").origin.warnings
    assert header in warning
    assert (doubt or "columns not used") in warning


def test_the_command_line_names_columns_and_explains_words(tmp_path, cli):
    (tmp_path / "t.csv").write_text("Qa,cost,life\na,5 Taler,2\n")
    (tmp_path / "i.yaml").write_text("kind: repair-cycle\nparts: t.csv\n")
    answer = cli("solve", tmp_path / "i.yaml", "--column", "name=Qa", "--word", "Taler=currency", "--json")
    result = answer.json
    assert (result["objective"], result["overrides"]) == (2.5, {"columns.name": "Qa", "words.Taler": "currency"})
    assert optim.load(tmp_path / "i.yaml", result["overrides"]).sha256 == result["instance_sha256"]
