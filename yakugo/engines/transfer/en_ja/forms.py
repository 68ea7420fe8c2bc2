"""Japanese words in the form that their place needs: before a noun, before a verb, or as a predicate."""

from functools import lru_cache

from yakugo.engines.transfer.rules import Traits
from yakugo.languages.japanese.conjugation import Ending, Predicate, conjugate, predicate
from yakugo.languages.japanese.morphemes import tokenize
from yakugo.languages.tokens import Pos, TokenType

_FEATURES = ("passive", "progressive", "causative")


@lru_cache(maxsize=1 << 14)
def _last(word: str) -> TokenType:
    types, type_, _, _ = tokenize(" ".join(word.split()))
    return types[type_[-1]] if len(type_) else TokenType("", "", "", "", Pos.SYM)


def _takes_na(word: str) -> bool:
    return "形状詞" in _last(word).tag


def takes_suru(word: str) -> bool:
    return "サ変" in _last(word).tag


def as_verb(word: str) -> Predicate:
    """好き stays an adjective, and any other noun takes する."""
    last = _last(word)
    return as_adjective(word) if last.pos == Pos.ADJ or word.endswith(("た", "だ")) else predicate(word, verb=True)


def as_adjective(word: str) -> Predicate:
    last = _last(word)
    if last.lexeme == "た" and last.pos == Pos.AUX:  # 疲れた
        return Predicate(word[:-1] + ("でいる" if word[-1] == "だ" else "ている"), "一段")
    return predicate(word[:-1] if last.form == "の" and len(word) > 1 else word)


def attributive(word: str) -> tuple[str, ...]:
    """The options before a noun."""
    last = _last(word)
    if last.inflection or last.pos in (Pos.DET, Pos.ADP, Pos.PREFIX) or not word:
        return (word,)
    return (word + "な", word + "の", word) if _takes_na(word) else (word + "の", word + "な", word)


def adverbial(word: str) -> tuple[str, ...]:
    """The options before a verb."""
    found = predicate(word)
    if found.kind in ("形容詞", "いい"):
        return (found.to("continuative").text,)
    return (word + "に", word) if _takes_na(word) and _last(word).pos != Pos.ADV else (word,)


def _with_modal(verb: Predicate, modal: Traits) -> Predicate:
    if not verb.is_verb and "verbs-only" in modal:
        if "copular" not in modal:
            return verb
        verb = Predicate(verb.stem + "である", "である") if verb.kind == "だ" else verb  # cannot be empty
    for form in modal.get("after", "").split():
        verb = verb.to(form)
    stem = verb.stem if verb.kind == "だ" else verb.text.replace("ではなけれ", "でなけれ")
    return Predicate(stem + modal.get("ja", ""), modal["class"])


def finite(verb: Predicate, traits: Traits, modals: list[Traits], ending: Ending, polite: bool) -> str:
    """A verb with its voice and aspect, then its modals from the innermost, then negation, tense and politeness."""
    passive, progressive, causative = (name in traits for name in _FEATURES)
    negative, modals = "negative" in traits, [modal for modal in modals if "class" in modal]
    if negative and "partial" in traits and ending != "request" and all("able" in modal for modal in modals):
        whole = finite(verb, {key: "" for key in traits if key != "negative"}, modals, "attributive", False)
        return conjugate(Predicate(whole + "わけだ", "だ"), ending, negative=True, polite=polite)
    if modals:
        verb = verb.to("causative") if causative else verb
        verb = verb.to("passive") if passive and not any("able" in modal for modal in modals[:1]) else verb
        passive = progressive = causative = False
    denied = False  # by the last modal itself
    for modal in modals:
        if negative and "not-after" in modal:  # `must never` is not the negation of なければならない
            modal, negative = modal | {key[4:]: modal[key] for key in modal if key.startswith("not-")}, False
            modal["negative"] = ""
        verb, denied = _with_modal(verb.to("negative") if denied else verb, modal), "negative" in modal
    if denied and negative and "able" in modals[-1]:  # never fails to
        verb = Predicate(verb.to("negative").text + "ことはある", "ある")
    return conjugate(
        verb,
        ending,
        causative=causative,
        passive=passive,
        progressive=progressive,
        negative=negative or denied,
        past="past" in traits,
        polite=polite,
    )
