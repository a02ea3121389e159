import pytest

from formulations.core.errors import InputError
from optim.reading.text.decoding import decode

TEXT = "name,cost\nỔ bi 轴承 🔧,12\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_needs_no_guess(encoding, line_end):
    assert decode(TEXT.replace("\n", line_end).encode(encoding)) == (TEXT, [])


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Dichtung für Öl"),
        ("cp1252", "Roulement à billes,Válvula,Piñón,Kühler"),
        ("cp1252", "Ø20 shaft"),
        ("cp1252", "Cost (€)"),
        ("cp1252", "Moteur arrière"),
        ("cp1252", "Genouillère"),
        ("cp1252", "Portata unità,Viscosità"),
        ("cp1252", "Støvfilter"),
        ("cp1252", "Nº de série,Temp (°C),Flow (m³/h),5 µm,±2"),
        ("cp1252", "Operator’s seat – left"),
        ("cp1252", "1\xbd inch hose"),
        ("cp1250", "Spínač"),
        ("cp1250", "Pouzdro vřetene"),
        ("cp1250", "Pręt"),
        ("cp1250", "Főtengely"),
        ("iso8859_2", "Drążek,Przekładnia ślimakowa"),
        ("cp852", "Przekładnia ślimakowa,Łożysko"),
        ("cp1254", "Yağ filtresi"),
        ("cp1254", "Hava yastığı"),
        ("cp1257", "Hidraulinė žarna,Stabdžių trinkelės"),
        ("cp1255", "משאבת דלק,בוכנה"),
        ("gbk", "叶轮"),
        ("gbk", "PLC模块"),
        ("cp1250", "Łożysko,Pompa główna"),
        ("cp1250", "Čerpadlo,Těsnění"),
        ("cp1251", "Подшипник,Вал"),
        ("cp1253", "Αντλία,Ρουλεμάν"),
        ("cp1254", "Dişli,Yağ pompası"),
        ("cp1258", "Bơm dâ\u0300u,Đô\u0323ng cơ"),
        ("cp850", "Kühler,Größe"),
        ("mac_roman", "Kühler,Größe"),
        ("gbk", "齿轮箱,轴承"),
        ("cp932", "ポンプ,軸受"),
        ("cp949", "펌프,베어링"),
        ("big5", "軸承,齒輪箱"),
    ],
)
def test_a_code_page_is_guessed_from_a_few_names_with_a_warning(encoding, names):
    text = "name,cost\n" + "".join(f"{name},12\n" for name in names.split(","))
    decoded, (warning,) = decode(text.encode(encoding))
    assert decoded == text
    assert "is not UTF-8, and was read as" in warning


def test_a_toss_up_shows_both_readings():
    _, (warning,) = decode("name,cost\nKabině,12\n".encode("cp1250"))
    assert all(word in warning for word in ("Kabině", "Kabinì", "cp1250", "cp1252"))


def test_names_are_found_far_down_a_long_file():
    text = "name,cost\n" + "seal,12\n" * 200_000 + "Čerpadlo,5\nTěsnění,7\n"
    assert decode(text.encode("cp1250"))[0] == text


def test_a_stray_byte_leaves_the_rest_of_utf8_alone():
    text, (warning,) = decode("Kühler\n".encode() + "Café\n".encode("cp1252"))
    assert text == "Kühler\nCafé\n"
    assert "line 2" in warning


def test_a_given_encoding_is_obeyed_unless_a_mark_says_otherwise():
    assert decode("泵".encode("gbk"), "gbk") == decode("泵".encode("utf-8-sig"), "gbk") == ("泵", [])


@pytest.mark.parametrize(
    ("content", "encoding", "message"),
    [
        (b"a\n\xff", "utf-8", "line 2: is not valid utf-8"),
        (b"a", "klingon", "unknown encoding 'klingon'"),
        (b"a", "zip", "unknown encoding"),
        (bytes(range(256)), None, "is not a text file"),
    ],
)
def test_errors(content, encoding, message):
    with pytest.raises(InputError, match=message):
        decode(content, encoding)


def test_pasted_text_reads_as_it_looks_and_keeps_its_line_numbers():
    assert decode("```yaml\nname:\xa0a\u200bb\n```\n".encode()) == ("\nname: ab\n", [])
