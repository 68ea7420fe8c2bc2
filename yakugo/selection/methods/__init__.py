"""The selection methods. A new one is a module here and a line in this table."""

SCORERS = {
    "first": "first:First",
    "frequency": "frequency:Frequency",
    "cooccurrence": "cooccurrence:SevenSteps",
    "context": "context:SoftContext",
    "lm": "lm:NgramContext",
    "alignment": "alignment:Alignment",
    "example": "example:BestExample",
    "learned": "learned:Learned",
    "bigram": "bunsetsu:Bigram",
    "dependency": "bunsetsu:Dependency",
    "valency": "valency:Valency",
}

# Evidence that means little alone.
AUTO_ONLY = {
    "document": "document:DocumentTopic",
    "claims": "claims:SharedCounts",
    "network": "network:SharedNetwork",
}

# Evidence that builds on a first guess by all of the above.
REVIEWERS = {
    "triggers": "association:Triggers",
    "pairings": "pairings:Pairings",
    "company": "association:Company",
    "precedents": "precedents:Precedents",
}

# Evidence that is too slow for every word, and is sought for those whose candidates come with a question.
CONSULTANTS = {
    "decoder": "decoder:WholeSentence",
}

METHODS = ("auto", *SCORERS)
