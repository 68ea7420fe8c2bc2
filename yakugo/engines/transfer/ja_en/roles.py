"""The part that each dependent of a Japanese predicate plays in the English clause."""

from dataclasses import dataclass, field

from yakugo.engines.transfer.ja_en.nouns import pronoun
from yakugo.engines.transfer.ja_en.phrases import Phrase
from yakugo.engines.transfer.ja_en.verbs import as_verb, derived
from yakugo.engines.transfer.rules import listed
from yakugo.models.syntax.patterns import OBJECT, SUBJECT


@dataclass
class Roles:
    subject: Phrase | None = None
    extraposed: Phrase | None = None  # a subject that `it` stands for
    causee: Phrase | None = None
    objects: list[Phrase] = field(default_factory=list)
    openers: list[Phrase] = field(default_factory=list)
    joined: list[Phrase] = field(default_factory=list)  # earlier clauses of equal rank
    linked: list[Phrase] = field(default_factory=list)  # subordinate clauses
    quoted: list[Phrase] = field(default_factory=list)
    adjuncts: list[Phrase] = field(default_factory=list)
    modifiers: list[Phrase] = field(default_factory=list)  # of a noun before the copula
    topics: list[Phrase] = field(default_factory=list)  # for which no role is left


def asks(phrase: Phrase) -> bool:
    return "wh" in phrase or (phrase.kind != "verb" and any("wh" in other for other in phrase.dependents))


def is_adverbial(phrase: Phrase) -> bool:
    timely = phrase.traits.keys() & {"sometime", "time", "adverbial", "manner"} and phrase.case not in ("が", "を")
    return phrase.kind == "adverb" or bool(timely)


def _is_animate(phrase: Phrase) -> bool:
    return "person" in phrase or (phrase.kind == "pronoun" and pronoun(phrase.terms[-1].text).pronoun != "it")


def _possesses(phrase: Phrase, head: Phrase) -> bool:
    """私には夢がある"""
    return (
        phrase.case == "に"
        and "topic" in phrase
        and _is_animate(phrase)
        and ("exists" in head or "takes-ga" in head or "modal" in head)
    )


def assign_roles(phrase: Phrase) -> Roles:
    roles, topics = _by_case(phrase)
    _place_topics(phrase, roles, topics)
    _rearrange(phrase, roles)
    return roles


def _floats(quantifier: Phrase, noun: Phrase) -> bool:
    """Whether it counts the noun before it."""
    if "counted" not in quantifier or quantifier.case or quantifier.kind not in ("number", "adverb"):
        return False
    is_topic = "topic" in noun and noun.kind == "noun" and not noun.case and "sometime" not in noun
    return noun.case in ("が", "を") or (is_topic and quantifier.kind == "number")


def _is_acted_on(topic: Phrase, phrase: Phrase) -> bool:
    """Whether a topic is likelier to be the object: ファイルは5個まで選択できる, 千円しか持っていない."""
    is_limited = "modal" in phrase and any("limited" in other for other in topic.dependents)
    is_amount = (
        topic.kind == "number"
        and bool(topic.traits.keys() & {"only", "limited"})
        and "people" not in topic
        and "exists" not in phrase
    )
    takes_object = bool(phrase.traits.keys() & {"takes-ga", "imperative"}) or (
        phrase.kind == "verb" and (is_limited or is_amount)
    )
    return takes_object and not _is_animate(topic)


def _by_case(phrase: Phrase) -> tuple[Roles, list[Phrase]]:
    """Also returns the phrases whose case is hidden, as it is by は."""
    roles, topics, previous = Roles(), list[Phrase](), None
    nominal = phrase.kind not in ("verb", "adjective")
    for other in list(phrase.dependents):
        framed, clause = phrase.roles.get(other.chunk), other.is_predicate and "nominal" not in other
        if "grade" in other and phrase.kind == "adjective":
            continue
        if other.kind == "opener":
            roles.openers.append(other)
        elif previous and _floats(other, previous):
            previous.dependents = [*previous.dependents, other]  # 犬が二匹いる
            phrase.dependents.remove(other)
        elif clause and "manner" not in other and other.traits.keys() & {"link", "purpose"}:
            roles.linked.append(other)
        elif clause and other.traits.keys() & {"quote", "question"} and "join" not in other:
            roles.quoted.append(other)
        elif clause and "manner" not in other and ("join" in other or not nominal):
            roles.joined.append(other)
        elif nominal and (clause or other.kind == "determiner" or other.traits.keys() & {"adnominal", "conjunct"}):
            roles.modifiers.append(other)
        elif (framed == SUBJECT or (not framed and (other.case == "が" or "adnominal" in other))) and not roles.subject:
            roles.subject = other
        elif framed == OBJECT or (
            not framed and other.case in ("を", "が", *phrase.traits.get("object", "を").split())
        ):
            roles.objects.append(other)
        elif (
            not framed
            and not is_adverbial(other)
            and (_possesses(other, phrase) or not (other.case or "prep" in other))
        ):
            topics.append(other)
        else:
            roles.adjuncts.append(other)
        previous = None if other.is_predicate else other
    return roles, topics


def _place_topics(phrase: Phrase, roles: Roles, topics: list[Phrase]) -> None:
    takes_ga = "takes-ga" in phrase or ("exists" in phrase and bool(topics))
    if roles.subject and takes_ga and not roles.objects and phrase.roles.get(roles.subject.chunk) != SUBJECT:
        roles.objects, roles.subject = [roles.subject], None
    for topic in topics:
        acted_on = _is_acted_on(topic, phrase) and not roles.objects
        if (
            roles.subject
            and _is_animate(topic)
            and "only" not in topic
            and not roles.objects
            and "topic" not in roles.subject
        ):
            if not roles.subject.is_predicate and roles.subject.kind == "noun":  # 彼女は髪が長い: her hair is long
                topic.traits |= {"adnominal": "", "prep": "of"}
                roles.subject.dependents.insert(0, topic)
            else:
                roles.subject, roles.objects = topic, [roles.subject]
        elif roles.subject is None and not (acted_on and len(topics) == 1):
            roles.subject = topic
        elif phrase.kind == "verb" and not roles.objects and "passive" not in phrase:
            roles.objects.append(topic)
        else:
            roles.topics.append(topic)


def _rearrange(phrase: Phrase, roles: Roles) -> None:
    """Where English builds the clause differently."""
    if "imperative" in phrase and roles.subject and roles.linked and not has_subject(roles.linked[0]):
        roles.linked[0].dependents.insert(0, roles.subject)  # 彼は耳が遠いので、大声で話してください
        roles.subject = None
    first = roles.joined[0] if roles.joined and roles.subject is None and "imperative" not in phrase else None
    shared = [own for own in first.dependents if "topic" in own and not own.case and _is_animate(own)] if first else []
    if first and shared and phrase.kind == "verb" and "subject" not in phrase:  # 彼は働かず、遊んでいる
        first.dependents.remove(shared[0])
        roles.subject = shared[0]
    if "passive" in phrase and roles.subject is None and roles.objects:
        roles.subject = roles.objects.pop()
    if phrase.kind == "adjective" and roles.subject and "nominal" in roles.subject:
        roles.extraposed, roles.subject, phrase.traits["subject"] = roles.subject, None, "it"
    if "causative" in phrase and "passive" not in phrase and phrase.kind == "verb":
        made = [other for other in roles.adjuncts if other.case == "に" and _is_animate(other)] or roles.objects
        roles.causee = made[0] if made else None
        roles.adjuncts, roles.objects = (
            [o for o in group if o is not roles.causee] for group in (roles.adjuncts, roles.objects)
        )
    if "light" in phrase and len(roles.objects) == 1:
        _take_verb_from_object(phrase, roles)


def _take_verb_from_object(phrase: Phrase, roles: Roles) -> None:
    """テニスをする is to play tennis, and 勉強をする is to study."""
    (noun,), verb = roles.objects, phrase.terms[-1]
    term = noun.terms[-1]
    if "played" in listed("english-words.tsv").get(term.text, {}):
        phrase.terms[-1] = verb._replace(text="play")
    elif "action" in noun and len(noun.terms) == 1 and not noun.dependents and derived(term.text, "VERB"):
        phrase.terms[-1], roles.objects = term._replace(text=as_verb(term.text, term.fixed), kind="verb"), []


def has_subject(phrase: Phrase) -> bool:
    return any(
        (other.case == "が" and "takes-ga" not in phrase)
        or ("topic" in other and not other.case and not is_adverbial(other))
        for other in phrase.dependents
    )
