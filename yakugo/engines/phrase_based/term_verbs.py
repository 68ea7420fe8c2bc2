"""Inflecting a glossary's verbs in the decoder's output. The language model has often never seen them."""

import re
from itertools import takewhile

from yakugo.languages.english.inflection import can_be, inflect
from yakugo.languages.japanese.conjugation import conjugate, predicate
from yakugo.languages.tokens import Pos, TokenType
from yakugo.selection.batch import Batch
from yakugo.selection.decision import Selection

_PASSIVE, _PAST, _DO = ("れる", "られる"), "た", "為る"  # lexemes of auxiliaries
_AFTER = {"MD": "VB", "VBP": "VB", "TO": "VB", "UH": "VB", "HAVE": "VBN", "IN": "VBG", "OF": "VBG"}
_AFTER_WORD = {"do": "VB", "have": "VBN"}  # which the tagger may take for full verbs
_ASKING = ("do", "be", "have", "can", "could", "will", "would", "shall", "should", "may", "must")
_BETWEEN_CLAUSES = (",", ".", "CC", "SC")
_THIRD_PERSON = ("he", "she", "it", "this", "someone", "everyone", "nobody")


def with_verbs_inflected(selection: Selection, sentence: int, text: str) -> str:
    batch = selection.batch
    for word in range(*batch.sentence_bounds[sentence : sentence + 2]):
        if batch.words.binding[word] and batch.targets.language.has_articles:
            text = _in_english(batch, word, selection.choice(word), text)
        elif batch.words.binding[word] and batch.words.pos[word] == Pos.VERB:
            text = _in_japanese(selection.choice(word), text)
    return text


def _in_japanese(term: str, text: str) -> str:
    """A dictionary form before an ending that it cannot take: 取り消すできません, 取り消すしました."""
    word = predicate(term, verb=True)
    endings = {
        "(?:し)?(?=ま[すせし])": conjugate(word, "continuative"),
        "(?=でき)": word.text.removesuffix("する") if word.kind == "サ変" else f"{word.text}ことが",
        "して|(?=ください)": conjugate(word, "te"),
        "した(?!がっ)": conjugate(word, past=True),
        "しな(?=[いかくけ])": conjugate(word, negative=True)[:-1],
        "され": conjugate(word, passive=True)[:-1],
        "する": word.text,
    }
    for ending, form in endings.items():
        text = re.sub(f"{re.escape(word.text)}(?:{ending})", form.replace("\\", r"\\"), text)
    return text


def _in_english(batch: Batch, word: int, term: str, text: str) -> str:
    """The words before a verb decide its form, and the source its tense and voice."""
    tokens, target = batch.source, batch.targets.language
    end = tokens.sentence_bounds[batch.sentence[word] + 1]
    last, *rest = (tokens.type_rows[row] for row in tokens.type[batch.words.stop[word] - 1 : end])
    ending = [token.lexeme for token in takewhile(lambda token: token.pos in (Pos.AUX, Pos.CONJ), rest)]
    is_verb = batch.words.pos[word] == Pos.VERB or (ending[:1] == [_DO] and can_be(term, "VB"))
    if not is_verb or not term.islower() or term.partition(" ")[0] == "be":
        return text
    forms = sorted(target.forms(term, Pos.VERB), key=len, reverse=True)
    places = list(re.finditer(rf"\b(?:{'|'.join(map(re.escape, forms))})\b", text))
    if len(places) != 1:
        return text
    start, stop = places[0].span()
    is_linked = ending[-1:] in (["て"], ["で"]) or (not ending and "連用" in last.inflection)
    past = _PAST in ([token.lexeme for token in rest[-4:]] if is_linked else ending)
    tag = _tag_after(target.analyse([text[:start]]).of_segment(0), past, any(it in _PASSIVE for it in ending))
    return text[:start] + inflect(term, tag) + text[stop:] if tag else text


def _tag_after(before: list[TokenType], past: bool, passive: bool) -> str | None:
    """None where the words before do not tell."""
    opening = max((at + 1 for at, token in enumerate(before) if token.tag in _BETWEEN_CLAUSES), default=0)
    words = [token for token in before[opening:] if token.tag not in ("RB", "NOT")]
    if not words:
        return None
    last = words[-1]
    if last.pos == Pos.PRON and len(words) > 1 and words[-2].lemma in _ASKING:  # Did he …
        last = words[-2]
    if last.tag == "BE":
        return "VBN" if passive else "VBG"
    if tag := _AFTER_WORD.get(last.lemma) or _AFTER.get(last.tag):
        return tag
    has_verb = any(token.pos in (Pos.VERB, Pos.AUX) for token in words)
    if last.tag not in ("PRP", "NN", "NNS", "NNP") or has_verb:
        return None
    if past or passive:
        return "VBN" if passive else "VBD"
    return "VBZ" if last.tag in ("NN", "NNP") or last.form in _THIRD_PERSON else "VB"
