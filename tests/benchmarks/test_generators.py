import pytest

from benchmarks.generators import LANGUAGES, SHAPES, generate
from chcc.inputs import Source, load


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("shape", SHAPES)
def test_generated_inputs_grow_linearly(shape, language):
    sources = [Source("t", generate(shape, language, size), language) for size in (1, 2, 3)]
    counts = [len(load(source).module.clauses) for source in sources]
    assert counts[2] - counts[1] == counts[1] - counts[0] > 0
