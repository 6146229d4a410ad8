from hypothesis import example, given
from hypothesis import strategies as st

from labsite.core.digests import digest_of, digest_of_large

_PLAIN = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text()
_JSON = st.recursive(_PLAIN, lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner))


@given(_JSON)
@example({"я": {}, "b": [], "a": [-0.0, 1, {"z": 1e16, "y": []}], "c": {"e": 2, "d": None}})
def test_a_value_that_is_hashed_in_pieces_has_the_same_digest(value):
    assert digest_of_large(value) == digest_of(value)
