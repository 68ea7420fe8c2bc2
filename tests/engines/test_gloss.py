from yakugo.engines.gloss import glosses
from yakugo.selection.selector import Selector


def gloss(model, text):
    selection = Selector(model).select([text])
    return glosses(selection, model.config.source, [selection.batch.source.segment_bounds.tolist()])[0]


def test_a_quantity_is_written_in_the_convention_of_the_target(astronomy, everyday):
    assert gloss(astronomy, "3.5 million") == "350万"
    assert gloss(everyday, "猫が3割") == "cat 30%"


def test_what_is_kept_whole_is_not_translated(astronomy):
    assert gloss(astronomy, "surface.png and IT") == "surface.pngとIT"
