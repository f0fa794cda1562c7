"""Random polytonic text, for property-based tests."""

from hypothesis import strategies as st


def marks(*choices):
    return st.sampled_from(["", *choices])


_SYLLABLE = st.tuples(
    st.sampled_from("βϐγδζθκλμνξπρστφχψΒΓΔΣΘϛϝϟϡ"),
    st.one_of(
        st.tuples(
            st.sampled_from("αηωΑΗΩ"), marks(*"\u0313\u0314"), marks(*"\u0300\u0301\u0342"), marks("\u0345")
        ),
        st.tuples(st.sampled_from("ειουΕΙΟΥ"), marks(*"\u0313\u0314\u0308"), marks(*"\u0300\u0301\u0342")),
    ).map("".join),
).map("".join)
_WORD = st.lists(_SYLLABLE, min_size=1, max_size=4).map("".join)
_PHRASE = st.tuples(_WORD, marks("ς"), st.sampled_from([" ", ", ", " 1984 ", "\u0387 ", " and "])).map(
    "".join
)
POLYTONIC_TEXT = st.lists(_PHRASE, min_size=1, max_size=5).map("".join)
