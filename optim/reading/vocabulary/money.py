"""Currencies, by their codes, signs and names."""

from optim.reading.vocabulary.lexicon import lists, tokens, words_for

Currency = frozenset[str]  # the codes that a sign may stand for

ANY_CURRENCY = "¤"
# These have no smaller coin in use, so three digits after a mark are thousands.
_WHOLE = {"VND", "JPY", "KRW", "IDR", "HUF", "CLP", "ISK"}
# Where these signs are used, a comma before three digits marks thousands.
_COMMA_GROUPS = {"USD", "GBP", "CNY", "INR", "TWD", "HKD", "SGD", "MYR", "THB", "PHP"}


def _currencies() -> dict[str, Currency]:
    found: dict[str, Currency] = {}
    for _, code, words in lists("currencies"):
        for word in (code.casefold(), *words):
            found[word] = found.get(word, frozenset()) | {code}
    return found | {ANY_CURRENCY: frozenset().union(*found.values())}


CURRENCIES = _currencies()


def groups_thousands(currency: Currency, mark: str) -> bool:
    """Whether this mark, before the last three digits of an amount, cannot be a decimal mark."""
    return currency <= _WHOLE or (mark == "," and bool(currency & _COMMA_GROUPS) and "EUR" not in currency)


def sign_of(currency: Currency | None) -> str:
    """The first word for just this currency."""
    return next((word for word, codes in CURRENCIES.items() if codes == currency), ANY_CURRENCY)


def names_small_coin(label: str) -> bool:
    words = tokens(label)
    return len(words) <= 2 and "per" not in words and not set(words).isdisjoint(words_for("coins", "small"))
