import lemminflect

from yakugo.languages.english.lemmas import _tables, lemmas_of


def test_lemmas_equal_those_of_lemminflect():
    table, corrections = _tables()
    for word in [line.partition(",")[0].lower() for line in (*table[::7], *corrections)] + ["", "zzz", "a,b"]:
        assert lemmas_of(word) == lemmas_of(word.upper()) == lemminflect.getAllLemmas(word)
