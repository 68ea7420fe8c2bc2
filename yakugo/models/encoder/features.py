"""What speaks for and against each link of one pair. Every feature is the same with the languages exchanged."""

import numpy as np
from scipy.special import softmax

from yakugo.kernels import Array, Floats, Ints
from yakugo.languages.tokens import Pos, pos_set

LEAST_POSTERIOR = 1e-3  # the model's smaller ones count as 0
_TEMPERATURE = 0.05
_WORD_CLASSES = {
    "content": pos_set(Pos.NOUN, Pos.PROPN, Pos.ADJ, Pos.ADV),
    "verb": pos_set(Pos.VERB),
    "auxiliary": pos_set(Pos.AUX, Pos.PART),
    "affix": pos_set(Pos.PREFIX, Pos.SUFFIX),
    "number": pos_set(Pos.NUM),
    "connective": pos_set(Pos.ADP, Pos.CONJ),
    "determiner": pos_set(Pos.DET),
    "punctuation": pos_set(Pos.PUNCT, Pos.SYM),
}


def link_features(similarity: Floats, posteriors: Floats | None, ours: Ints, theirs: Ints) -> dict[str, Array]:
    """Each is (source tokens, target tokens), as `similarity` is.

    `posteriors` are the model's, (2 directions, source tokens, target tokens). `ours` and `theirs` are parts of speech.
    """
    # As in awesome-align, a softmax in each direction turns similarities into probabilities.
    belief = np.sqrt(softmax(similarity / _TEMPERATURE, axis=0) * softmax(similarity / _TEMPERATURE, axis=1))
    features = {"bias": np.ones_like(belief), "encoder": np.sqrt(belief)}
    if posteriors is not None:
        agreed = np.sqrt(posteriors[0] * posteriors[1])
        features |= {"model_agreed": np.log(agreed + LEAST_POSTERIOR), "model_either": posteriors.sum(axis=0)}
        belief = (belief + agreed) / 2

    # How much each word is linked elsewhere, and how much the words beside it are linked to this partner.
    ours_taken, theirs_taken = (belief.sum(axis=axis, keepdims=True) - belief for axis in (1, 0))
    padded = np.pad(belief, 1)
    before_ours, after_ours = padded[:-2, 1:-1], padded[2:, 1:-1]
    before_theirs, after_theirs = padded[1:-1, :-2], padded[1:-1, 2:]
    features["linked_elsewhere"] = ours_taken + theirs_taken
    features["free_beside_link"] = np.maximum(1 - ours_taken, 0) * (before_ours + after_ours)
    features["free_beside_link"] += np.maximum(1 - theirs_taken, 0) * (before_theirs + after_theirs)
    for name, members in _WORD_CLASSES.items():
        is_ours, is_theirs = members[ours][:, None].astype(np.float32), members[theirs].astype(np.float32)
        features[name] = is_ours + is_theirs
        features[f"{name}_both"] = is_ours * is_theirs
        features[f"{name}_after_link"] = is_ours * before_ours + is_theirs * before_theirs
    return features
