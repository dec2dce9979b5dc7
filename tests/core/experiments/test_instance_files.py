from dataclasses import replace

import pytest

from tbls_core import Instance, generate
from tbls_core.decisions.state import File
from tbls_core.experiments.instance_files import InstanceFiles, advice_on_separate_instances, files_under
from tbls_core.experiments.plan import FilesPlan, Plan, contenders, done_runs, split_by_fit
from tbls_core.experiments.recipes import recipe_of
from tbls_core.experiments.summary import frame_of
from tbls_core.files import WRITERS, read_instance
from tbls_core.files.options import ReadOptions
from tbls_core.files.samples import load_sample
from tbls_core.model.errors import InputError
from tests.core.experiments.test_plan import rows_of


def content_of(seed, **shape):
    return WRITERS["json"](generate(**{"n": 12, "p1": 0.7, **shape}, seed=seed))


def collected(contents, most_pairs=None):
    collection = InstanceFiles(ReadOptions())
    for name in contents:
        collection.add(name, lambda name=name: contents[name], most_pairs)
    return collection


def test_a_bad_repeated_or_unfit_file_is_named_and_the_rest_go_on():
    contents = {
        "n10": content_of(0),
        "n9": content_of(1),
        "bad": b"{",
        "copy": content_of(1),
        "hrt": content_of(2, m=3),
    }
    collection, settings = collected(contents), contenders(["tbls", "pdb"], {})
    assert list(collection.left_out) == ["bad", "copy"] and "same instance as n9" in collection.left_out["copy"]
    files, unfit = split_by_fit(collection.files, settings)
    assert [file.name for file in files] == ["n9", "n10"] and "PDB is for one-to-one" in unfit["hrt"]
    plan = FilesPlan(files, settings, 2)
    rows = rows_of(plan)
    assert len(rows) == plan.runs == 8 and {row.key for row in rows} == plan.keys()
    assert {(row.file, row.instance_seed) for row in rows} == {("n9", 1), ("n10", 0)}


def test_a_mended_file_is_taken_and_two_files_with_one_name_are_told_apart():
    collection = collected({"a": b"{"})
    for seed in (0, 0, 1):
        collection.add("a", lambda seed=seed: content_of(seed))
    assert [file.name for file in collection.files] == ["a", "a (2)"] and not collection.left_out
    assert "more than 60 pairs in all" in collected({"a": content_of(0), "b": content_of(1)}, 60).left_out["b"]


def test_runs_done_under_another_name_or_before_tables_had_recipes_still_count():
    settings = contenders(["tbls"], {})
    old = [
        row._replace(n=None, p1=None, p2=None, ties=None, instance_seed=None)
        for row in rows_of(Plan(read_instance(content_of(0)), settings, 1))
    ]
    plan = FilesPlan(collected({"renamed": content_of(0)}).files, contenders(["tbls", "gs"], {}), 1)
    (done,) = done_runs(plan, old, plan.keys())
    (task,) = plan.tasks({done.key})
    assert done.file == "renamed" and [each.algorithm for each in task.contenders] == ["gs"]
    frame = frame_of([done, rows_of(plan)[1]], contenders=2)
    assert frame["n"].tolist() == [12, 12] and frame["configuration"].nunique() == 1


def test_files_that_do_not_fit_in_memory_are_read_again_and_must_not_have_changed(monkeypatch):
    monkeypatch.setattr("tbls_core.experiments.instance_files.PAIRS_KEPT_IN_MEMORY", 0)
    contents = {"a": content_of(0)}
    (file,) = collected(contents).files
    assert file.load() == generate(12, p1=0.7)
    contents["a"] = content_of(1)
    with pytest.raises(InputError, match="a has changed"):
        file.load()


def test_a_folder_is_walked_without_what_is_plainly_no_instance(tmp_path):
    for name in ("b10.txt", "b2.json", "sub/c", "README", "mine.py", ".hidden", ".git/x", "__pycache__/y.pyc"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert [path.relative_to(tmp_path).as_posix() for path in files_under(tmp_path)] == ["b2.json", "b10.txt", "sub/c"]


@pytest.mark.parametrize("shape", [{}, {"m": 12}, {"m": 3, "ties": "long", "p2": 0.25}, {"m": 4, "left_capacity": 2}])
def test_a_generated_instance_gives_back_its_arguments_after_saving(shape):
    instance = read_instance(content_of(7, **shape))
    (row,) = rows_of(Plan(instance, contenders(["gs"], {}), 1))
    assert row.instance and generate(**row.recipe) == instance


def test_a_description_is_not_believed_unless_it_gives_the_instance():
    instance = generate(12, p1=0.7)
    edited = instance.to_dict()
    edited["left"]["m1"].reverse()
    assert recipe_of(Instance.from_dict(edited)) is recipe_of(load_sample("table-1")) is None
    for wrong in ("nan", "7", "x", "-inf", "0.5"):
        assert recipe_of(replace(instance, description=instance.description.replace("0.7", wrong))) is None


def test_only_whole_instances_are_called_separate():
    whole = [File("a.json", content_of(0)), File("bad.json", b"{"), File("b.txt", WRITERS["notation"](generate(5)))]
    assert "a.json and b.txt each hold both sides' lists. Do this." in advice_on_separate_instances(whole, "Do this.")
    sides = [File("left.csv", b"Name,Choice 1\na,X\nb,X"), File("right.csv", b"Name,Choice 1,Choice 2\nX,a,b")]
    assert advice_on_separate_instances([*sides, whole[0]], "") is None
