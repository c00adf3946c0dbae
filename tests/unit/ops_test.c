/* Operations and jobs, as a caller other than the command line sees them. */
#include "base/date.h"
#include "cli/hints.h"
#include "feed/sink.h"
#include "jobs/runner.h"
#include "jobs/stored.h"
#include "jobs/submit.h"
#include "ops/admin/admin.h"
#include "ops/history/history.h"
#include "ops/lists/lists.h"
#include "ops/sources/sources.h"
#include "tests/unit/fixture.h"

enum {
    ROWS = 6000 /* more than one commit of `enrich` takes */
};

/* A caller that keeps the rows, and can cancel as soon as it hears of any progress. */
typedef struct {
    fixture f;
    const char *csv;
    sheaf_op op;
    sheaf_result result;
    json_t *rows;
    bool cancels;
    atomic_bool is_cancelled;
} caller;

static void hear_progress(void *context, const char *unit, int64_t done, int64_t left)
{
    (void)unit, (void)left;
    caller *c = context;
    if (done && c->cancels)
        c->is_cancelled = true;
}

static sheaf_status keep_row(void *context, json_t *row, sheaf_error *error)
{
    (void)error;
    json_array_append_new(((caller *)context)->rows, row);
    return SHEAF_OK;
}

static void begin(caller *c)
{
    *c = (caller){.rows = json_array()};
    open_fixture(&c->f);
    c->op = (sheaf_op){.store_path = c->f.path,
                       .actor = "keeper",
                       .command = "test",
                       .listener = {.progress = hear_progress, .row = keep_row, .context = c},
                       .is_cancelled = &c->is_cancelled};
    c->csv = sheaf_arena_join(&c->f.arena, c->f.path, ".csv");
    FILE *file = fopen(c->csv, "w");
    assert_non_null(file);
    fputs("id,title,date\n", file);
    for (int i = 0; i < ROWS; i++)
        fprintf(file, "i%d,Title %d,3 May 1999\n", i, i);
    assert_int_equal(fclose(file), 0);
}

static void end(caller *c)
{
    unlink(c->csv);
    json_decref(c->rows);
    sheaf_result_free(&c->result);
    sheaf_op_close(&c->op);
    close_fixture(&c->f);
}

static sheaf_status import(caller *c)
{
    return sheaf_op_import(&c->op, &(sheaf_import_request){.paths = &c->csv, .count = 1},
                           &c->result);
}

static int64_t count_items(caller *c)
{
    sheaf_store_begin_read(c->f.store);
    sheaf_scope_counts counts = sheaf_store_counts(c->f.store, SHEAF_HUB);
    commit(&c->f);
    return counts.items - counts.deleted;
}

static json_int_t number_in(const json_t *object, const char *key)
{
    assert_true(json_is_integer(json_object_get(object, key)));
    return json_integer_value(json_object_get(object, key));
}

static const char *const dates_step[] = {"dates"};
static const sheaf_recipe_request dates = {
    .kind = SHEAF_ENRICHMENT, .steps = dates_step, .step_count = 1};

TEST(a_result_has_words_and_json_and_the_log_has_the_caller)
{
    caller c;
    begin(&c);
    assert_int_equal(import(&c), SHEAF_OK);
    sheaf_op_name_changes(&c.op, "another", "takedown", "asked for");
    sheaf_item_name items[] = {{.name = "i1"}, {.name = "i2"}};
    assert_int_equal(sheaf_op_delete(&c.op, &(sheaf_delete_request){items, 2}, &c.result),
                     SHEAF_OK);
    assert_string_equal(c.result.lines.at[0], "deleted 2 items");
    assert_int_equal(number_in(c.result.json, "deleted"), 2);

    assert_int_equal(sheaf_op_log(&c.op, &(sheaf_log_request){.limit = 2}), SHEAF_OK);
    assert_string_equal(sheaf_json_string(json_array_get(c.rows, 0), "actor"), "another");
    assert_string_equal(sheaf_json_string(json_array_get(c.rows, 0), "reason"), "asked for");
    assert_int_equal(number_in(json_array_get(c.rows, 1), "new"), ROWS);
    end(&c);
}

TEST(operations_in_a_callers_transaction_go_in_together_or_not_at_all)
{
    caller c;
    begin(&c);
    assert_int_equal(sheaf_op_begin(&c.op, SHEAF_STORE_WRITE), SHEAF_OK);
    assert_int_equal(
        sheaf_op_create_list(&c.op, &(sheaf_create_list_request){.name = "a"}, &c.result),
        SHEAF_OK);
    sheaf_status status = sheaf_op_remove_member(
        &c.op, &(sheaf_remove_member_request){.list.name = "a", .position = 1}, &c.result);
    assert_int_not_equal(sheaf_op_end(&c.op, status), SHEAF_OK);
    assert_int_equal(count_items(&c), 0);
    end(&c);
}

TEST(an_operation_leaves_nothing_of_its_own_to_the_next)
{
    caller c;
    begin(&c);
    assert_int_equal(sheaf_op_check(&c.op, &c.result), SHEAF_OK);
    assert_int_equal(import(&c), SHEAF_OK);
    sheaf_op_name_changes(&c.op, "keeper", "revert", NULL);
    assert_int_equal(sheaf_op_revert(&c.op, 2, &c.result), SHEAF_OK);
    assert_int_equal(count_items(&c), 0);
    assert_int_equal(import(&c), SHEAF_OK);
    assert_int_equal(sheaf_op_log(&c.op, &(sheaf_log_request){.limit = 2}), SHEAF_OK);
    assert_null(sheaf_json_string(json_array_get(c.rows, 0), "reason"));
    assert_string_equal(sheaf_json_string(json_array_get(c.rows, 1), "reason"),
                        "Revert change set 2");
    end(&c);
}

TEST(a_hint_has_the_callers_words_or_is_left_out)
{
    caller c;
    begin(&c);
    assert_int_equal(sheaf_op_remove_source(&c.op, "x", &c.result), SHEAF_NOT_FOUND);
    assert_string_equal(sheaf_error_text(&c.op.error, NULL), "there is no source x");
    const char *words[SHEAF_HINT_COUNT] = {[SHEAF_HINT_SEE_SOURCES] = ". Open the Sources tab."};
    assert_int_equal(sheaf_op_remove_source(&c.op, "x", &c.result), SHEAF_NOT_FOUND);
    assert_string_equal(sheaf_error_text(&c.op.error, &(sheaf_reporter){.hints = words}),
                        "there is no source x. Open the Sources tab.");
    end(&c);
}

TEST(a_hint_that_ends_a_sentence_has_plain_words)
{
    sheaf_error error = {0};
    sheaf_error_set(&error, "stopped");
    sheaf_error_hint(&error, SHEAF_HINT_MAX_PAGES_GOES_ON, "%d", 2);
    assert_string_equal(sheaf_error_text(&error, NULL), "stopped at the limit of 2 pages");
    sheaf_error_clear(&error);
}

TEST(the_command_line_has_words_for_every_hint)
{
    for (int hint = SHEAF_NO_HINT + 1; hint < SHEAF_HINT_COUNT; hint++)
        assert_non_null(cli_hints[hint]);
}

TEST(a_cancelled_import_writes_nothing_and_can_be_run_again)
{
    caller c;
    begin(&c);
    c.cancels = true;
    assert_int_equal(import(&c), SHEAF_CANCELLED);
    assert_int_equal(count_items(&c), 0);
    c.is_cancelled = c.cancels = false;
    assert_int_equal(import(&c), SHEAF_OK);
    assert_int_equal(count_items(&c), ROWS);
    end(&c);
}

TEST(a_cancelled_enrichment_keeps_its_commits_and_is_finished_by_the_next)
{
    caller c;
    begin(&c);
    assert_int_equal(import(&c), SHEAF_OK);
    c.cancels = true;
    assert_int_equal(sheaf_op_apply_recipe(&c.op, &dates, &c.result), SHEAF_CANCELLED);
    c.is_cancelled = c.cancels = false;
    assert_int_equal(sheaf_op_apply_recipe(&c.op, &dates, &c.result), SHEAF_OK);
    assert_int_equal(number_in(c.result.json, "unchanged"), 5000);
    assert_int_equal(number_in(c.result.json, "changed"), ROWS - 5000);
    end(&c);
}

TEST(a_cancelled_read_gives_no_rows)
{
    caller c;
    begin(&c);
    assert_int_equal(import(&c), SHEAF_OK);
    c.is_cancelled = true;
    assert_int_equal(sheaf_op_report_quality(&c.op, NULL), SHEAF_CANCELLED);
    assert_int_equal(json_array_size(c.rows), 0);
    end(&c);
}

/* Run the store's jobs until none is left, and return the row of the one with this id. */
static json_t *run_jobs(caller *c, const char *id)
{
    sheaf_runner *runner;
    sheaf_runner_options options = {.jobs_at_once = 2, .attempts = 2};
    assert_int_equal(sheaf_runner_open(&c->op, &options, &runner), SHEAF_OK);
    do {
        sheaf_sleep(0.01);
        assert_int_equal(sheaf_runner_step(runner, true), SHEAF_OK);
    } while (!sheaf_runner_is_idle(runner));
    assert_int_equal(sheaf_runner_close(runner, SHEAF_OK), SHEAF_OK);
    sheaf_job_row row;
    sheaf_store_begin_read(c->f.store);
    assert_true(sheaf_store_job(c->f.store, id, &c->f.arena, &row));
    commit(&c->f);
    json_array_append_new(c->rows, sheaf_job_row_to_json(&row));
    return json_array_get(c->rows, json_array_size(c->rows) - 1);
}

TEST(a_job_runs_without_a_broker)
{
    caller c;
    begin(&c);
    sheaf_jobs jobs = {0};
    assert_int_equal(import(&c), SHEAF_OK);
    assert_int_equal(sheaf_jobs_for_recipe(&c.op, &dates, &jobs), SHEAF_OK);
    json_t *job = run_jobs(&c, jobs.at->id);
    assert_string_equal(sheaf_json_string(job, "state"), "done");
    assert_int_equal(number_in(job, "changed"), ROWS);
    assert_int_equal(sheaf_op_cancel_job(&c.op, jobs.at->id), SHEAF_CLASH);
    sheaf_jobs_free(&jobs);
    end(&c);
}

TEST(a_job_that_keeps_failing_fails_for_good)
{
    caller c;
    begin(&c);
    sheaf_store_begin_write(c.f.store);
    sheaf_store_add_job(c.f.store, &(sheaf_job_row){.id = "j", .host = "", .message = "{}"});
    commit(&c.f);
    json_t *job = run_jobs(&c, "j");
    assert_string_equal(sheaf_json_string(job, "state"), "failed");
    assert_int_equal(number_in(job, "failures"), 2);
    end(&c);
}

TEST(an_unknown_kind_of_sink_is_refused)
{
    sheaf_sink sink;
    sheaf_error error = {0};
    assert_int_equal(sheaf_sink_open(&sink, "pigeon", &(sheaf_sink_options){0}, &error),
                     SHEAF_USAGE);
    assert_contains(error.message, "\"pigeon\"");
    sheaf_sink_close(&sink);
    sheaf_error_clear(&error);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_result_has_words_and_json_and_the_log_has_the_caller),
        cmocka_unit_test(operations_in_a_callers_transaction_go_in_together_or_not_at_all),
        cmocka_unit_test(an_operation_leaves_nothing_of_its_own_to_the_next),
        cmocka_unit_test(a_hint_has_the_callers_words_or_is_left_out),
        cmocka_unit_test(a_hint_that_ends_a_sentence_has_plain_words),
        cmocka_unit_test(the_command_line_has_words_for_every_hint),
        cmocka_unit_test(a_cancelled_import_writes_nothing_and_can_be_run_again),
        cmocka_unit_test(a_cancelled_enrichment_keeps_its_commits_and_is_finished_by_the_next),
        cmocka_unit_test(a_cancelled_read_gives_no_rows),
        cmocka_unit_test(a_job_runs_without_a_broker),
        cmocka_unit_test(a_job_that_keeps_failing_fails_for_good),
        cmocka_unit_test(an_unknown_kind_of_sink_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
