#include "store/items/visibility.h"
#include "store/items/write.h"
#include "store/view.h"
#include "tests/unit/fixture.h"

#include <sqlite3.h>

enum {
    ITEMS = 24,
    ROUNDS = 150
};

static sheaf_outcome put(fixture *f, int number, sheaf_update update)
{
    sheaf_put_result result;
    update.key = sheaf_arena_format(&f->arena, "%d", number);
    update.source = f->source;
    assert_int_equal(sheaf_store_put(f->store, &update, &result, &f->error), SHEAF_OK);
    return result.outcome;
}

TEST(a_failed_transaction_leaves_no_trace)
{
    fixture f;
    open_fixture(&f);
    sheaf_store_begin_write(f.store);
    int64_t head = sheaf_store_head(f.store);
    assert_int_equal(put(&f, 1, (sheaf_update){0}), SHEAF_NEW);
    assert_int_equal(sheaf_store_end(f.store, SHEAF_BAD_INPUT, &f.error), SHEAF_BAD_INPUT);
    sheaf_store_begin_write(f.store);
    assert_int_equal(sheaf_store_head(f.store), head);
    assert_int_equal(put(&f, 1, (sheaf_update){0}), SHEAF_NEW);
    assert_int_equal(put(&f, 1, (sheaf_update){0}), SHEAF_UNCHANGED);
    commit(&f);
    close_fixture(&f);
}

TEST(an_identifier_that_was_taken_in_this_transaction_clashes)
{
    fixture f;
    open_fixture(&f);
    sheaf_store_begin_write(f.store);
    assert_int_equal(put(&f, 1, (sheaf_update){.space = f.source}), SHEAF_NEW);
    sheaf_put_result result;
    sheaf_update own = {
        .source = f.source,
        .key = sheaf_arena_join(&f.arena, sheaf_store_source(f.store, f.source)->name, "/2")};
    sheaf_update gathered = {.source = f.source, .space = f.source, .key = "2"};
    assert_int_equal(sheaf_store_put(f.store, &own, &result, &f.error), SHEAF_OK);
    assert_int_equal(sheaf_store_put(f.store, &gathered, &result, &f.error), SHEAF_CLASH);
    sheaf_error_clear(&f.error);
    assert_int_equal(sheaf_store_end(f.store, SHEAF_CLASH, &f.error), SHEAF_CLASH);
    close_fixture(&f);
}

static void assert_body(sheaf_store *store, const char *expected)
{
    sheaf_stored_record record = {0};
    assert_true(sheaf_store_record(store, 1, SHEAF_FORMAT_DC, &record));
    assert_string_equal(sheaf_buf_text(&record.body), expected);
    sheaf_stored_record_free(&record);
}

/* Commit one record of item 1, and return the last change of that commit. */
static int64_t commit_body(fixture *f, sheaf_stage stage, const char *body)
{
    sheaf_store_begin_write(f->store);
    sheaf_record record = {SHEAF_FORMAT_DC, stage, .body = sheaf_str_of(body)};
    put(f, 1, (sheaf_update){.records = &record, .record_count = 1});
    commit(f);
    return sheaf_store_head(f->store);
}

TEST(views_and_their_store_each_keep_their_meaning)
{
    fixture f;
    open_fixture(&f);
    int64_t first = commit_body(&f, SHEAF_STAGE_ORIGINAL, "<first/>");
    commit_body(&f, SHEAF_STAGE_ORIGINAL, "<second/>");
    commit_body(&f, SHEAF_STAGE_MAPPED, "<mapped/>");
    sheaf_store_begin_read(f.store);
    sheaf_store *past = sheaf_store_view_as_of(f.store, first);
    sheaf_store *originals = sheaf_store_view_originals(f.store);
    /* The walk reads today's served record ahead, which the views must not take for theirs. */
    sheaf_item_walk walk = {.last = INT64_MAX, .with_format = SHEAF_FORMAT_DC};
    assert_true(sheaf_store_next_item(f.store, &walk, &f.arena, &(sheaf_item){0}));
    assert_body(past, "<first/>");
    assert_body(originals, "<second/>");
    assert_body(f.store, "<mapped/>");
    sheaf_store_close(past);
    sheaf_store_close(originals);
    commit(&f);
    close_fixture(&f);
}

TEST(writing_through_a_view_fails_the_transaction)
{
    fixture f;
    open_fixture(&f);
    for (int attempt = 0; attempt < 3; attempt++) {
        sheaf_store_begin_write(f.store);
        sheaf_store *view = sheaf_store_view_originals(f.store);
        sheaf_update update = {.key = "1", .source = f.source};
        if (attempt == 0)
            assert_int_equal(sheaf_store_put(view, &update, &(sheaf_put_result){0}, &f.error),
                             SHEAF_STORE);
        else if (attempt == 1)
            sheaf_store_configure(view, "name", "x");
        else
            assert_int_equal(sheaf_store_end(view, SHEAF_OK, &f.error), SHEAF_STORE);
        sheaf_store_close(view);
        assert_int_equal(sheaf_store_end(f.store, SHEAF_OK, &f.error), SHEAF_STORE);
        assert_contains(f.error.message, "read-only");
    }
    close_fixture(&f);
}

static void assert_sql_agrees(sqlite3_stmt *query, const sheaf_item *item)
{
    sqlite3_bind_int(query, 1, item->deleted);
    sqlite3_bind_int(query, 2, (int)item->withheld);
    assert_int_equal(sqlite3_step(query), SQLITE_ROW);
    assert_int_equal(sqlite3_column_int(query, 0), sheaf_item_visibility(item, SHEAF_FOR_PUBLIC));
    assert_int_equal(sqlite3_column_int(query, 1), sheaf_item_is_public(item));
    assert_int_equal(sqlite3_column_int(query, 2), sheaf_item_is_hidden(item));
    assert_int_equal(sqlite3_column_int(query, 3), sheaf_item_is_unknown(item));
    sqlite3_reset(query);
}

TEST(visibility_is_the_same_in_c_and_in_sql)
{
    static const sheaf_visibility expected[][2] = {
        [SHEAF_NOT_WITHHELD] = {SHEAF_VISIBLE, SHEAF_GONE},
        [SHEAF_ONCE_PUBLIC] = {SHEAF_HIDDEN, SHEAF_HIDDEN},
        [SHEAF_NEVER_PUBLIC] = {SHEAF_UNKNOWN, SHEAF_UNKNOWN},
    };
    static const char sql[] =
        "SELECT " SHEAF_SQL_VISIBILITY ", " SHEAF_SQL_IS_PUBLIC ", " SHEAF_SQL_IS_HIDDEN
        ", " SHEAF_SQL_IS_UNKNOWN " FROM (SELECT ? AS deleted, ? AS withheld)";
    sqlite3 *sqlite;
    sqlite3_stmt *query;
    assert_int_equal(sqlite3_open(":memory:", &sqlite), SQLITE_OK);
    assert_int_equal(sqlite3_prepare_v2(sqlite, sql, -1, &query, NULL), SQLITE_OK);
    for (sheaf_withheld withheld = 0; withheld < SHEAF_COUNT(expected); withheld++) {
        for (int deleted = 0; deleted < 2; deleted++) {
            sheaf_item item = {.deleted = deleted, .withheld = withheld};
            assert_int_equal(sheaf_item_visibility(&item, SHEAF_FOR_PUBLIC),
                             expected[withheld][deleted]);
            assert_int_equal(sheaf_item_visibility(&item, SHEAF_FOR_KEEPER),
                             expected[SHEAF_NOT_WITHHELD][deleted]);
            assert_sql_agrees(query, &item);
        }
    }
    sqlite3_finalize(query);
    sqlite3_close(sqlite);
}

static bool is_in(const fixture *f, const sheaf_item *item, int64_t scope, bool directly)
{
    for (size_t i = 0; i < item->sets.count; i++)
        if (item->sets.at[i] == scope ||
            (!directly && scope == f->sets[0] && item->sets.at[i] == f->sets[1]))
            return true;
    return false;
}

/* The listing and the counts of a scope must be what its items' own rows imply. */
static void assert_listed_rightly(fixture *f, int64_t scope)
{
    sheaf_scope_counts expected = {0};
    sheaf_item item;
    for (int64_t id = 1; sheaf_store_item(f->store, id, &f->arena, &item); id++) {
        bool is_top = !item.sets.count && !sheaf_store_parents(f->store, id, &f->arena).count;
        bool listed = scope == SHEAF_HUB || is_in(f, &item, scope, false);
        expected.items += listed;
        expected.deleted += listed && item.deleted;
        expected.shown +=
            !item.deleted && (scope == SHEAF_HUB ? is_top : is_in(f, &item, scope, true));
    }
    sheaf_scope_counts counts = sheaf_store_counts(f->store, scope);
    assert_memory_equal(&counts, &expected, offsetof(sheaf_scope_counts, seq));
    for (int only_shown = 0; only_shown < 2; only_shown++) {
        sheaf_item_walk walk = {.scopes = {scope}, .only_shown = only_shown, .last = INT64_MAX};
        int64_t walked = 0;
        for (; sheaf_store_next_item(f->store, &walk, &f->arena, &item); walked++)
            assert_int_equal(walk.after, item.seq);
        assert_int_equal(walked, only_shown ? expected.shown : expected.items);
    }
}

static void edit_at_random(fixture *f, unsigned *seed)
{
    int number = rand_r(seed) % ITEMS;
    sheaf_member child = {.child = rand_r(seed) % ITEMS + 1};
    sheaf_item other;
    bool adopts = child.child > number + 1 &&
                  sheaf_store_item(f->store, child.child, &f->arena, &other) && !other.deleted;
    int first_set = rand_r(seed) % SETS;
    sheaf_update update = {
        .has_sets = true, .has_members = true, .members = &child, .member_count = adopts};
    update.deleted = rand_r(seed) % 5 == 0;
    update.sets = (sheaf_ids){f->sets + first_set, (size_t)(rand_r(seed) % (SETS - first_set + 1))};
    put(f, number, update);
}

TEST(listings_and_counts_follow_random_edits)
{
    fixture f;
    open_fixture(&f);
    unsigned seed = 1;
    for (int round = 0; round < ROUNDS; round++) {
        sheaf_store_begin_write(f.store);
        for (int number = 0; !round && number < ITEMS; number++)
            put(&f, number, (sheaf_update){0});
        for (int edits = rand_r(&seed) % 12; edits >= 0; edits--)
            edit_at_random(&f, &seed);
        commit(&f);
        sheaf_store_begin_read(f.store);
        assert_listed_rightly(&f, SHEAF_HUB);
        for (size_t i = 0; i < SETS; i++)
            assert_listed_rightly(&f, f.sets[i]);
        commit(&f);
    }
    close_fixture(&f);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_transaction_leaves_no_trace),
        cmocka_unit_test(an_identifier_that_was_taken_in_this_transaction_clashes),
        cmocka_unit_test(views_and_their_store_each_keep_their_meaning),
        cmocka_unit_test(writing_through_a_view_fails_the_transaction),
        cmocka_unit_test(visibility_is_the_same_in_c_and_in_sql),
        cmocka_unit_test(listings_and_counts_follow_random_edits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
