import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tbls_core import load, solve
from tbls_core.files import read_instance
from tbls_core.files.matchings import read_matching, write_csv, write_result_json
from tbls_core.model.errors import InputError
from tests.core.files.test_instances import SAVED, awkward_names
from tests.small import instances


def test_csv_lists_pairs_and_the_unmatched():
    result = solve(read_instance("a: X Y\nb: X Y\nc: X\n\nX: a b c\nY: (a b)\nZ:"))
    assert write_csv(result) == "applicant,option,applicant's choice,option's choice\na,X,1,1\nb,Y,2,1\nc,,,\n,Z,,\n"
    assert json.loads(write_result_json(result))["unmatched"] == {"left": ["c"], "right": ["Z"]}


def test_a_spreadsheet_takes_no_name_for_a_formula():
    result = solve(read_instance("[=xs]\n=1+1: @X\n-b: +Y\n[ys]\n@X: =1+1\n+Y: -b"))
    assert write_csv(result) == "'=x,y,'=x's choice,y's choice\n'=1+1,'@X,1,1\n'-b,'+Y,1,1\n"


@given(
    instances(most=3, names=awkward_names | st.sampled_from(["'=1", "'", "man", "resident", "a;b"])),
    st.sampled_from([write_csv, write_result_json]),
)
def test_what_is_written_reads_back(instance, write):
    result = solve(instance, iterations=5)
    assert read_matching(write(result).encode(), instance) == result.pairs


@pytest.mark.parametrize("file", ["matching-v1.csv", "matching-v1.json", "matching-v1.xlsx"])
def test_files_saved_in_version_1_open_whole(file):
    couples = read_matching((SAVED / file).read_bytes(), load(SAVED / "instance-v1.json"))
    assert couples == [("Zoë", "Solar car"), ("=b", "007")]


@pytest.mark.parametrize(
    "text",
    [
        "m1,w1\nm2,w2",
        "Who;With\r\n\r\nm1;w1\r\n m2 ; w2 ;x\r\nm3;\r\n",
        "m1\tw1\nm2\tw2\n",
        "Pairs\n\nA,B\nm1,w1\nm2,w2",
    ],
)
def test_csv_from_elsewhere(table_1, text):
    assert read_matching(text, table_1) == [("m1", "w1"), ("m2", "w2")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("w1,m1\nw2,m2", "swapped"),
        ("Woman,Man\nw1,m1", "swapped"),
        ("m1 w1\nm2 w2", "names none of the men"),
        ("m1,w1\nm9,", "'m9'"),
        ('{"left": {}}', 'needs a list of "pairs"'),
        ('{"pairs": [["m1"]]}', "must be two names"),
    ],
)
def test_bad_matchings_are_named(table_1, text, message):
    with pytest.raises(InputError, match=message):
        read_matching(text, table_1)
