from urllib.parse import parse_qsl, urlencode

from hypothesis import given, settings
from hypothesis import strategies as st

from editorfw.web.form.bodies import pairs_in

PIECES = ["a", "=", "&", "+", "%", "%2", "%26", "%3D", "%5C", "\\", "\\n", "%C3%BC", "%FF", "%fe", "ü", "\n", "a=b"]
PIECES += ["%00", "_", " ", "\r"]


def outcome(parse, data):
    try:
        return parse(data)
    except UnicodeDecodeError:
        return "not UTF-8"


@settings(max_examples=1000)
@given(st.lists(st.sampled_from(PIECES)).map("".join) | st.lists(st.tuples(st.text(), st.text())).map(urlencode))
def test_a_body_is_read_as_the_standard_library_reads_it(text):
    assert outcome(pairs_in, text.encode()) == outcome(lambda t: parse_qsl(t, True, errors="strict"), text)
