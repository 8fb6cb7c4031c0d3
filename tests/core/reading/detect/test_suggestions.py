import pytest

from core.reading.answers import Answers
from core.reading.reader import Reader
from core.sources.suggestions import suggested_labels
from tests.support.data import as_files, text_of


def suggested(*headers):
    rows = [["Days at liberty", "Tags remaining", *headers]]
    rows += [[str(10 + n), str(1 + n % 2), *[f"K{n % 3}"] * len(headers)] for n in range(48)]
    return suggested_labels(Reader(as_files([text_of(rows)])).proposal(Answers()).tables)


@pytest.mark.parametrize("handling", ["Tagger", "SURGEON", "Tank #", "Tagged by", "Opérateur", "Campaña"])
def test_how_the_fish_was_handled_comes_before_its_traits(handling):
    assert suggested("Weather", "Sex", "Colour", "Area", handling) == [handling, "Sex", "Colour"]


def test_a_tag_id_is_no_label_however_few_its_values():
    assert suggested("Tag ID", "Weather") == ["Weather"]
