import pytest

from pvcool.errors import InputError
from pvcool.files.yaml_file import read_yaml

BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "c.yaml").write_text(text, encoding="utf-8")
        return read_yaml(tmp_path / "c.yaml")

    return read


def test_keys_stay_text(read):
    names = ["no", "on", "007", "1.50", "null", "true", "2024-01-01"]
    assert list(read("".join(f"{name}: 1\n" for name in names))) == names


def test_values_hold_no_surprises(read):
    assert read("v: [1e3, 010, 1:30, NO, -.5, true, ~]")["v"] == [
        1000, "010", "1:30", "NO", -0.5, True, None,
    ]  # fmt: skip


def test_anchors_and_merges_work(read):
    assert read("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}")["b"] == {"x": 1, "y": 3}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a: 1\nb: 2\na: 3", "line 3: `a` is already set in line 1"),
        ("a:\n\tb: 1", "line 2: .*tabs"),
        ("a: “b.csv”", "line 1: .*curly quotes"),
        ('a: "C:\\Users\\me.csv"', "backslash"),
        ("a: {b: 1\nc: 2", "line 2: .*starts in line 1"),
        ("# nothing", "empty"),
        ("site,weather\na,b", "key: value"),
        ("a: !!python/name:os.getcwd", "not valid YAML"),
        (BOMB, "aliases"),
        ("a: &a [*a]", "aliases"),
        ("a: " + "[" * 1000, "nested"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_are_named(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)
