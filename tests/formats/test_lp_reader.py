import numpy as np
import pytest

import ipm

pytestmark = pytest.mark.filterwarnings("error")

INF = np.inf
MODEL = """\
\\ 1,5 and [brackets] mean nothing in a comment
Maximize
 gain: 2 x + 3 y(1,2) + 7
Subject To
 cap: x + 4 y(1,2) <= 8
 need: 1e16 x >= 1
Bounds
 -1 <= x <= 5
 y(1,2) free
End
"""


def test_reads_the_model_and_prints_nothing(save, assert_same_lp, capfd):
    lp = ipm.read_lp(save(MODEL, "démo.lp"))
    data = [2, 3], [[1, 4], [1e16, 0]], [-INF, 1], [8, INF], [-1, -INF], [5, INF]
    assert_same_lp(lp, ipm.LinearProgram(*data, offset=7, maximize=True))
    assert (lp.name, lp.row_names, lp.col_names) == ("démo", ("cap", "need"), ("x", "y(1,2)"))
    assert capfd.readouterr() == ("", "")


def test_no_constraints(save):
    assert ipm.read_lp(save("min\n x\nst\nbounds\n x >= 1\nend")).shape == (0, 1)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        (MODEL, "Dear reader,", 1, "expected a section"),
        (MODEL, "End", 1, "no variables"),
        ("End\n", "", 9, "truncated"),
        ("+ 7", "+ [ x^2 ] / 2", 3, "quadratic"),
        ("1e16 x", "[ x^2 ]", 6, "quadratic"),
        ("End", "SOS\n s: S1:: x:1 y(1,2):2\nEnd", 10, "SOS"),
        ("End", "Semi-continuous\n x\nEnd", 10, "semi-continuous"),
        ("1e16 x", "1,5 x", 6, "decimal comma"),
        ("1e16 x", "1,5x", 6, "decimal comma"),
        ("+ 7", "+ 7,5", 3, "decimal comma"),
        ("+ 7", "+ NaN", 3, "NaN"),
        (">= 1", ">= nan", 6, "nan"),
        ("1e16 x", "x + 3", 6, "constant"),
        (">= 1", ">= 2 x", 6, "found `x`"),
        ("1e16 x", "1e400 x", None, "inf"),
        ("2 x", "1e30 x", None, "finite"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_faults_name_line_and_cause(old, new, line, cause, save):
    path = save(MODEL.replace(old, new), "model.lp")
    with pytest.raises(ipm.FormatError) as caught:
        ipm.read_lp(path)
    assert (caught.value.path, caught.value.line) == (str(path), line)
    assert cause in caught.value.cause


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("End", "General\n x\nEnd", "relaxation"),
        ("1e16 x", "x + x", "line 6.*summed"),
        ("1e16 x", "1e-13 x", "ignored"),
        ("-1 <= x <= 5", "x <= -5", "negative upper bound"),
    ],
)
def test_warnings(old, new, warning, save):
    with pytest.warns(UserWarning, match=warning):
        ipm.read_lp(save(MODEL.replace(old, new), "model.lp"))


def test_a_file_cut_anywhere_is_refused(save):
    for end in range(len(MODEL.rstrip())):
        with pytest.raises(ipm.FormatError):
            ipm.read_lp(save(MODEL[:end], "model.lp"))
