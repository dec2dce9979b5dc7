"""Which tests are slow, and so are left out of ``make quick``, and the order in which the test files are begun.

A test is slow if it takes about a second or more. A new one can be listed here, or be marked ``@pytest.mark.slow``.
"""

from itertools import chain, zip_longest

BROWSER = "tests/browser/"  # every test in this folder is slow
EVERY_TEST = ("*",)

# By file, with the longest first: the names of its slow tests.
SLOW = {
    "tests/core/files/test_tables.py": (
        "test_any_two_layouts_together",
        "test_as_really_saved",
        "test_damaged_tables_give_an_instance_or_an_instance_error",
        "test_damaged_workbooks_give_an_instance_or_an_instance_error",
    ),
    "tests/ui/results/test_claims.py": (
        "test_a_larger_matching_that_was_seen_is_owned_up_to",
        "test_the_goal_is_chosen_in_the_sidebar_and_gives_way_where_it_cannot_apply",
        "test_a_run_of_best_is_extended_and_not_begun_again",
    ),
    "tests/organising/test_any_order.py": EVERY_TEST,
    "tests/test_docs.py": (
        "test_commands_succeed_in_the_order_given",
        "test_addresses_open_what_they_name",
        "test_the_notebook_runs_and_prints_what_it_was_saved_with",
    ),
    "tests/core/solvers/best/test_general_model.py": (
        "test_the_checker_agrees_with_the_definition_on_every_matching",
        "test_best_is_the_best_and_proves_it",
        "test_the_search_alone_is_stable_and_claims_only_what_is_so",
        "test_exact_places_the_most_and_comes_nearest_to_the_minimums",
        "test_the_flow_finds_the_best_of_all_assignments",
        "test_the_integer_model_has_the_stable_matchings_as_its_solutions_and_takes_them_as_hints",
    ),
    "tests/core/compiled/test_compiler.py": EVERY_TEST,
    "tests/core/files/test_disguises.py": EVERY_TEST,
    "tests/ui/shell/test_limits.py": (
        "test_files_past_a_limit_are_refused_under_a_cap_on_memory_and_time",
        "test_the_exact_solver_is_refused_an_instance_too_large_and_results_offer_a_search_instead",
    ),
    "tests/core/solvers/best/test_goals.py": (
        "test_each_goal_is_met_and_proven_as_by_brute_force",
        "test_cut_short_it_wastes_no_choice_and_claims_only_what_is_so",
        "test_could_gain_names_those_who_gain_in_one_matching_where_none_loses",
        "test_with_indifferent_places_it_is_exact_at_once",
    ),
    "tests/ui/test_pages.py": (
        "test_every_sample_reaches_its_result",
        "test_a_bad_link_is_explained_and_changes_nothing",
        "test_every_lesson_runs_and_marks_its_exercise",
        "test_the_lessons_make_their_points_but_only_once_asked",
        "test_the_three_kinds_are_each_met_and_each_argument_reaches_its_end",
    ),
    "tests/core/solvers/best/test_run.py": EVERY_TEST,
    "tests/ui/compare/test_page.py": EVERY_TEST,
    "tests/core/solvers/test_exact.py": (
        "test_agrees_with_brute_force_warm_and_cold",
        "test_trimming_keeps_every_stable_matching_and_bounds_their_size",
        "test_every_published_optimum_is_proven_and_found_by_tbls_plus",
        "test_wpi",
    ),
    "tests/core/files/test_answers.py": (
        "test_any_roles_give_an_instance_or_an_instance_error",
        "test_a_mapping_reads_its_own_files_the_same_in_any_order",
        "test_a_mapping_pins_every_layout",
        "test_a_mapping_pins_disguised_tables",
    ),
    "tests/ui/cli/test_compare.py": EVERY_TEST,
    "tests/core/solvers/search/test_agreement.py": EVERY_TEST,
    "tests/ui/shell/test_keeping.py": (
        "test_an_odd_instance_works_with_every_algorithm_that_fits_and_on_every_tab",
        "test_the_address_of_every_page_brings_back_the_instance_settings_and_moves",
        "test_a_reload_says_what_it_could_not_restore_and_keeps_the_settings",
    ),
    "tests/core/solvers/best/test_rules.py": (
        "test_best_is_the_best_and_proves_it",
        "test_before_the_solver_it_is_stable_and_claims_only_what_is_so",
    ),
    "tests/organising/test_saved.py": (
        "test_any_damage_is_an_error_and_no_crash",
        "test_a_large_grid_saves_at_about_its_own_size_and_opens_in_the_app",
        "test_libreoffice_opens_both_workbooks",
    ),
    "tests/core/teaching/test_exercises.py": (
        "test_numbers_repeat_and_differ_and_every_wrong_answer_is_explained",
        "test_disruption",
    ),
    "tests/core/solvers/baselines/test_local_searches.py": (
        "test_candidates_are_always_the_undominated_pairs_and_the_best_is_the_largest_seen",
        "test_as_fixes_the_man_with_the_largest_error_and_a_second_unless_the_cost_falls",
    ),
    "tests/core/files/test_research_formats.py": EVERY_TEST,
    "tests/core/solvers/search/test_properties.py": EVERY_TEST,
    "tests/core/explain/test_enumeration.py": EVERY_TEST,
    "tests/ui/test_own_example.py": (
        "test_a_lesson_draws_the_example_and_keeps_its_names_as_text",
        "test_a_lesson_says_why_an_example_does_not_suit",
        "test_outcomes_that_cannot_all_be_listed_are_not_claimed_to_be",
        "test_the_search_lessons_find_a_lottery_that_makes_their_point_or_say_that_none_does",
    ),
    "tests/ui/results/test_page.py": (
        "test_against_another_run",
        "test_rules_are_added_refused_when_they_contradict_and_removed",
    ),
    "tests/ui/results/test_committee.py": EVERY_TEST,
    "tests/core/explain/test_fairness.py": EVERY_TEST,
    "tests/core/explain/test_luck.py": EVERY_TEST,
    "tests/core/solvers/best/test_sizes.py": ("test_it_is_exactly_the_best_where_places_have_no_preferences",),
    "tests/ui/shell/test_server.py": EVERY_TEST,
    "tests/core/teaching/test_claims.py": (
        "test_it_ends_is_stable_and_rules_out_only_impossible_pairs",
        "test_without_ties_the_same_agents_are_left_out_of_every_stable_matching",
        "test_a_proposer_never_gains_by_lying_and_a_receiver_gets_the_best_stable_partner",
    ),
    "tests/core/solvers/search/test_plus.py": (
        "test_summaries_replay_to_stable_matchings_and_end_at_the_result",
        "test_the_log_stays_small_however_long_the_run",
    ),
    "tests/core/explain/test_general_model.py": (
        "test_those_who_could_object_are_the_blocking_pairs_and_everyone_gets_an_answer",
    ),
    "tests/core/solvers/baselines/test_single_passes.py": EVERY_TEST,
    "tests/core/files/test_instances.py": (
        "test_what_is_written_reads_back_equal",
        "test_damaged_files_give_an_instance_or_an_instance_error",
    ),
    "tests/organising/test_sequences.py": ("test_offers_break_no_rule_and_leave_no_ground_to_object",),
    "tests/ui/test_course.py": (
        "test_a_damaged_link_says_so_and_changes_nothing",
        "test_a_handout_has_the_apps_exercises_and_its_key_alone_has_the_reasons",
    ),
    "tests/core/files/test_run_file.py": EVERY_TEST,
    "tests/ui/results/test_papers.py": EVERY_TEST,
    "tests/core/experiments/test_worker_pool.py": EVERY_TEST,
    "tests/ui/player/test_model.py": EVERY_TEST,
    "tests/ui/player/test_moments.py": ("test_a_damaged_moment_says_so_and_changes_nothing",),
    "tests/core/files/test_several_places.py": ("test_the_general_model_survives_every_writer",),
    "tests/core/explain/test_rules.py": EVERY_TEST,
    "tests/core/solvers/search/test_base.py": ("test_gale_shapley_is_best_for_the_side_that_proposes",),
    "tests/core/solvers/search/test_windows.py": (
        "test_an_opened_iteration_is_the_runs_own_with_or_without_checkpoints",
    ),
    "tests/core/files/test_public_data.py": ("test_wpi",),
    "tests/ui/shell/test_warm_up.py": EVERY_TEST,
    "tests/core/files/test_rules.py": EVERY_TEST,
    "tests/core/files/test_cells.py": ("test_xls_and_ods_read_as_xlsx_does",),
    "tests/ui/player/test_payload.py": EVERY_TEST,
    "tests/core/runs/test_frames.py": EVERY_TEST,
    "tests/core/solvers/search/test_choosing.py": EVERY_TEST,
}


def is_slow(file, test):
    return file.startswith(BROWSER) or SLOW.get(file) == EVERY_TEST or test in SLOW.get(file, ())


def gone(root):
    """The listed files and tests that no longer exist."""
    for file, tests in SLOW.items():
        if not (root / file).exists():
            yield file
        elif tests != EVERY_TEST:
            source = (root / file).read_text(encoding="utf-8")
            yield from (f"{file}::{test}" for test in tests if f"def {test}(" not in source)


def in_starting_order(files):
    """Slow files come first, so that no process is left with a long one at the end.

    Browser files alternate with the other slow ones, which use the cores while a browser test waits.
    """
    in_browser = [file for file in files if file.startswith(BROWSER)]
    listed = [file for file in SLOW if file in files]
    alternating = filter(None, chain.from_iterable(zip_longest(in_browser, listed)))
    return list(dict.fromkeys([*alternating, *files]))
