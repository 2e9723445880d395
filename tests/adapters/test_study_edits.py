import codecs
import re
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowpinch.adapters.study_edits import BLANK, Edit, edited, value_at
from flowpinch.model.errors import InputError

HEAD = '# Agreed on site.\nformat = "flowpinch-study/1"\ndt_min = 10  # as in the tender\n'
LAYOUTS = {
    "dotted keys": HEAD
    + """
[duties]
## The reactor first.
"R 1".use = "exclude"  # too far
B.confirmed = true
"R 1".reason = "a # in a reason"

# B.use = "utility"

[network]
forbid = [
  ["a", "b"],  # a leak
  ["c", "d"],  # too far apart
]
""",
    "inline tables": HEAD
    + """[duties]  # by tag
"R 1" = { use = "exclude", reason = "far" }  # see the minutes
B = { confirmed = true }
[network]
forbid = [["a", "b"], { match = ["c", "d"] }]""",
    "a table each": HEAD
    + """[duties."R 1"]  # the reactor
use = "exclude"  # too far
[network]
forbid = [["a", "b"], ["c", "d"]]
[duties.B]
# Checked by the vendor.
confirmed = true
""",
    "no tables": HEAD
    + 'duties."R 1".use = "exclude"  # too far\nnetwork.forbid = [["a", "b"], ["c", "d"]]\nduties.B.confirmed = true\n',
    "one line": HEAD + 'duties = { "R 1" = { use = "exclude" }, B.confirmed = true }  # both\nnetwork = {}\n',
}
TAGS = st.sampled_from(["R 1", "B", 'a "new" one', "Wärme.1"])
EDITS = st.one_of(
    st.tuples(
        st.tuples(st.sampled_from(["duties", "streams"]), TAGS, st.sampled_from(["use", "confirmed", "reason"])),
        st.sampled_from([None, None, False, "x # y\n", 2.5, [40, "90 degF"]]),
    ),
    st.tuples(st.sampled_from([("dt_min",), ("ambient",), ("costs", "hours")]), st.sampled_from([None, 15])),
    st.tuples(st.just(("network", "forbid", 0)), st.sampled_from([None, {"match": ["e", "f"], "reason": "r"}])),
)


def after(text, *edits):
    return edited(text.encode(), [Edit(*each) for each in edits]).decode()


@pytest.mark.parametrize("layout", LAYOUTS)
@given(st.lists(EDITS, min_size=1, max_size=4))
def test_any_edit_is_read_back_and_keeps_every_comment(layout, edits):
    text = LAYOUTS[layout]
    comments = re.findall(r"(?m)(?:^|  )(#.*)", text)
    for path, value in edits:
        text = after(text, (path, value))
        if value is not None or not isinstance(path[-1], int):
            assert value_at(tomllib.loads(text), path) == value
    assert all(each in text for each in comments)


def test_only_the_line_of_the_decision_changes():
    text = LAYOUTS["dotted keys"]
    assert after(text, (("duties", "R 1", "use"), "utility")) == text.replace('"exclude"', '"utility"')
    assert after(text, (("dt_min",), 15)) == text.replace("dt_min = 10", "dt_min = 15")


def test_a_new_decision_is_one_line_with_its_reason():
    text = after(BLANK.decode(), (("duties", "R 1", "recoverable"), False))
    text = after(text, (("duties", "R 1", "reason"), "safety"))
    assert text.splitlines()[-2:] == ["[duties]", '"R 1" = {recoverable = false, reason = "safety"}']


def test_a_reason_goes_with_the_last_setting_of_its_entry_but_a_comment_stays():
    text = after(LAYOUTS["dotted keys"], (("duties", "R 1", "use"), None))
    assert tomllib.loads(text)["duties"] == {"B": {"confirmed": True}}
    assert "## The reactor first.\n# too far\nB.confirmed" in text


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_a_file_from_windows_keeps_its_encoding_and_line_ends(mark, encoding):
    def saved(text):
        return mark + text.replace("\n", "\r\n").encode(encoding)

    assert edited(saved(HEAD + "# 5 °C\n"), [Edit(("dt_min",), 15)]) == saved(HEAD.replace("10", "15") + "# 5 °C\n")


@pytest.mark.parametrize("path", [("dt_min", "x"), ("network", "forbid", 7), ("network", "forbid", 0, "reason")])
def test_a_place_that_the_study_does_not_have_is_refused(path):
    with pytest.raises(InputError, match="no place"):
        after(LAYOUTS["dotted keys"], (path, "x"))
