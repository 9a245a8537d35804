import pytest

from editorfw.settings import SetupError, load_settings


def test_the_program_outranks_the_environment_and_that_the_file(tmp_path, monkeypatch):
    (tmp_path / "editorfw.ini").write_text(
        "[editorfw]\ntitle = 100% Bücher\nhttp_timeout = 1\ndefault_language = fr\nnamespaces =\n a = urn:a\n b=urn:b",
        encoding="utf-8-sig",
    )
    monkeypatch.setenv("EDITORFW_HTTP_TIMEOUT", "2")
    monkeypatch.setenv("EDITORFW_DEFAULT_LANGUAGE", "it")
    settings = load_settings(tmp_path, {"default_language": "de_AT"})
    assert (settings.title, settings.http_timeout, settings.default_language) == ("100% Bücher", 2, "de-at")
    assert settings.namespaces == {"a": "urn:a", "b": "urn:b"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[editorfw]\ntitel = x", 'editorfw.ini: "titel" is not a setting of editorfw. Did you mean "title"?'),
        ("[editorfw]\nmax_form_size = big", '"max_form_size" should be a size such as 20MB, but is "big".'),
        ("[editorfw]\nsecret = abc", "should be at least 32 characters, but is shorter."),
        ("title = x", "needs the line [editorfw]"),
    ],
)
def test_a_wrong_setting_is_named_with_what_was_expected(tmp_path, content, message):
    (tmp_path / "editorfw.ini").write_text(content)
    with pytest.raises(SetupError) as error:
        load_settings(tmp_path, {})
    assert message in str(error.value)
