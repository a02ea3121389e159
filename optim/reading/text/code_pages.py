"""Guessing the code page of text that is not Unicode.

A table has a few names among many numbers, too little for a statistical detector alone. So a code page must first
turn the names into well-formed words of one language, and the detector only chooses among those that do.
"""

import re
import unicodedata

from formulations.core.errors import InputError

_VIETNAMESE = "àáảãạăằắẳẵặâầấẩẫậđèéẻẽẹêềếểễệìíỉĩịòóỏõọôồốổỗộơờớởỡợùúủũụưừứửữựỳýỷỹỵ"
# The letters beyond ASCII of each language, under the code pages in order of how common they are.
_LATIN = {
    "cp1252": ("äöüßé", "àâçéèêëîïôùûœü", "áéíóúñü", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľĺňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1258": (_VIETNAMESE,),
    "cp1254": ("çğıi̇öşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "cp850": ("äöüß", "àâçéèêëîïôùû", "áéíóúñ", "åæø"),
    "mac_roman": ("äöüß", "àâçéèêëîïôùû", "áéíóúñ", "åæø"),
}
_SCRIPTS = {
    "cp1251": "[а-яёіїєґў]+",
    "gb18030": "[a-zàáèéêìíòóùúü\u4e00-\u9fff]+",
    "cp932": "[a-z\u3041-\u30ff\u4e00-\u9fff]+",
    "cp949": "[a-z\uac00-\ud7a3]+",
    "cp950": "[a-z\u4e00-\u9fff]+",
    "cp1253": "[ά-ώ]+",
    "cp866": "[а-яё]+",
    "koi8_r": "[а-яё]+",
    "cp1255": "[א-ת]+",
    "cp1256": "[ء-ي]+",
    "cp874": "[ก-๎]+",
}
# The part of each large character set that everyday text keeps to.
_EVERYDAY = {
    "gb18030": ("gb2312", 0xD7),
    "cp932": ("shift_jis", 0x98),
    "cp949": ("euc_kr", 0xC8),
    "cp950": ("big5", 0xC6),
}
_LETTER = r"[^\x00-@\[-`{-\x7f€£¥₫°µ§«»–—‘’“”„…№\xa0\u3000-\u3002（），：；]"
_WORD = re.compile(f"{_LETTER}+(?:[€£¥₫§]{_LETTER}+)*")  # a sign within a word is a misread letter
_SAMPLE_BYTES = 2**13


def guess_code_page(content: bytes, first: int) -> tuple[str, str]:
    """The likeliest code page, and a word as it reads in it. `first` is the first byte that is not UTF-8."""
    start = max(content.rfind(b"\n", 0, first), content.rfind(b"\r", 0, first)) + 1
    lines = [line for line in content[start : start + 2**20].splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:200])[:_SAMPLE_BYTES]
    texts = {}
    for encoding in (*_LATIN, *_SCRIPTS):
        text = unicodedata.normalize("NFC", sample.decode(encoding, "replace"))
        if "\ufffd" not in (text[:-1] if len(sample) == _SAMPLE_BYTES else text):
            texts[encoding] = text
    if not texts:
        raise InputError("is in no encoding that optim knows; save it as UTF-8")
    shares = {encoding: _well_formed_share(text, encoding) for encoding, text in texts.items()}
    best = [encoding for encoding, share in shares.items() if share == max(shares.values())]
    if "gb18030" in best and "cp950" in best:  # real Big5 soon leaves the everyday part of GB, but not the reverse
        best.remove("cp950")
    encoding = best[0] if best[0] in _LATIN or len(best) == 1 else _likeliest(sample, best)
    if shares[encoding] < 0.5 and "cp1252" in texts:
        encoding = "cp1252"
    example = re.search(r"\w{0,20}[^\x00-\x7f]+\w*", texts[encoding])
    return encoding, example[0] if example else ""


def _well_formed_share(text: str, encoding: str) -> float:
    words = [word for word in _WORD.findall(text) if not word.isascii()]
    if not words:
        return float(encoding == "cp1252")
    if encoding in _LATIN:
        counts = [sum(_is_latin_word(word, letters) for word in words) for letters in _LATIN[encoding]]
        # Names from several Western languages in one table are nearly as likely as those from one.
        mixed = sum(_is_latin_word(word, "".join(_LATIN[encoding])) for word in words) * (encoding == "cp1252")
        return max(*counts, 0.9 * mixed) / len(words)
    return sum(_is_word(word, encoding) for word in words) / len(words)


def _is_latin_word(word: str, letters: str) -> bool:
    accented = [char for char in word.lower() if not char.isascii()]
    mostly_plain = len(accented) < len(word) or word in ("à", "è", "é", "Ø", "ø", "ở", "Ổ", "ổ")
    return mostly_plain and _has_usual_case(word) and all(char in letters for char in accented)


def _is_word(word: str, encoding: str) -> bool:
    if not re.fullmatch(_SCRIPTS[encoding], word.lower()):
        return False
    if encoding not in _EVERYDAY:
        return _has_usual_case(word)
    core, last_lead = _EVERYDAY[encoding]
    return all(char.encode(core, "ignore")[:1] <= bytes([last_lead]) and char.encode(core, "ignore") for char in word)


def _has_usual_case(word: str) -> bool:
    return word[1:] == word[1:].lower() or word.replace("ß", "").isupper()


def _likeliest(sample: bytes, encodings: list[str]) -> str:
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=encodings, preemptive_behaviour=False, enable_fallback=False).best()
    return match.encoding if match and match.encoding in encodings else encodings[0]
