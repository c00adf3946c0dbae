#include "store/file/maintenance.h"
#include "store/internal.h"
#include "store/items/write.h"
#include "store/members/member_log.h"
#include "tests/unit/fixture.h"

/* The same list as the store has, as a plain array of member numbers. */
typedef struct {
    fixture f;
    sheaf_numbers model;
    int64_t id, last_number;
    int64_t coming, next_number; /* the members that the feed still has; from this number, or new */
    sheaf_buf iri;
} list;

static const char *iri_of(list *l, int64_t number)
{
    sheaf_buf_set(&l->iri, sheaf_str_of("urn:x:"));
    sheaf_buf_number(&l->iri, number % 1000);
    return sheaf_buf_text(&l->iri);
}

static bool next_new(void *context, sheaf_member *member)
{
    list *l = context;
    if (l->coming-- <= 0)
        return false;
    *member = (sheaf_member){.iri = iri_of(l, ++l->last_number)};
    return true;
}

static bool next_from_model(void *context, sheaf_member *member)
{
    list *l = context;
    if (l->coming-- <= 0)
        return false;
    *member = (sheaf_member){.number = l->model.at[l->next_number++]};
    return true;
}

static void splice(list *l, sheaf_splice step)
{
    sheaf_put_result result;
    sheaf_update update = {.key = "list", .source = l->f.source, .splice = &step};
    assert_int_equal(sheaf_store_put(l->f.store, &update, &result, &l->f.error), SHEAF_OK);
    l->id = result.id;
}

/* Opens or closes a hole in the model, at a position. */
static int64_t *shift(list *l, int64_t position, int64_t by)
{
    size_t after = l->model.count - (size_t)(position - 1 - sheaf_min(by, 0));
    l->model.count += (size_t)by;
    l->model.at =
        sheaf_vec_grow(l->model.at, &l->model.capacity, l->model.count + 1, sizeof(int64_t));
    int64_t *at = l->model.at + position - 1;
    memmove(at + sheaf_max(by, 0), at - sheaf_min(by, 0), after * sizeof *at);
    return at;
}

static void insert(list *l, int64_t position, int64_t count)
{
    int64_t *hole = shift(l, position, count);
    for (int64_t i = 0; i < count; i++)
        hole[i] = l->last_number + 1 + i;
    l->coming = count;
    splice(l, (sheaf_splice){.to = position, .feed = {next_new, l}});
}

/* Turns so many members round, where they stand. */
static void reverse(list *l, int64_t position, int64_t count)
{
    for (int64_t *a = l->model.at + position - 1, *b = a + count - 1; a < b; a++, b--) {
        int64_t first = *a;
        *a = *b;
        *b = first;
    }
    l->coming = count;
    l->next_number = position - 1;
    splice(l, (sheaf_splice){position, count, position, {next_from_model, l}, true});
}

static void fail_on_problem(void *context, const char *rule, const char *detail)
{
    (void)context;
    fail_msg("%s: %s", rule, detail);
}

static void assert_agrees_from(list *l, int64_t position, int64_t count)
{
    sheaf_member_walk walk = {0};
    sheaf_member member = {0};
    sheaf_store_seek_member(l->f.store, &walk, l->id, position);
    for (int64_t at = position; at < position + count && at <= (int64_t)l->model.count; at++) {
        assert_true(sheaf_store_next_member(l->f.store, &walk, &member));
        assert_int_equal(member.number, l->model.at[at - 1]);
        assert_string_equal(member.iri, iri_of(l, member.number));
    }
    assert_int_equal(sheaf_store_next_member(l->f.store, &walk, &member),
                     position + count <= (int64_t)l->model.count);
    sheaf_member_walk_free(&walk);
}

static void assert_found(list *l, int64_t number)
{
    sheaf_holdings holdings = {0};
    sheaf_numbers places = {0};
    sheaf_store_holdings(l->f.store, l->id, &(sheaf_member){.iri = iri_of(l, number)}, &holdings);
    for (size_t i = 0; i < holdings.found.count; i++)
        sheaf_vec_push(&places, holdings.found.at[i].number);
    sheaf_store_member_positions(l->f.store, l->id, &places);
    size_t found = 0;
    for (size_t i = 0; i < l->model.count; i++)
        if (l->model.at[i] % 1000 == number % 1000)
            assert_true(found < places.count && places.at[found++] == (int64_t)i + 1);
    assert_int_equal(found, holdings.found.count);
    sheaf_holdings_free(&holdings);
    sheaf_vec_free(&places);
}

static void finish(list *l)
{
    commit(&l->f);
    sheaf_store_begin_read(l->f.store);
    assert_agrees_from(l, 1, (int64_t)l->model.count);
    sheaf_store_verify(l->f.store, &(sheaf_problem_sink){.problem = fail_on_problem});
    commit(&l->f);
    close_fixture(&l->f);
    sheaf_vec_free(&l->model);
    sheaf_buf_free(&l->iri);
}

TEST(random_splices_agree_with_an_array)
{
    list l = {0};
    unsigned seed = 7;
    open_fixture(&l.f);
    sheaf_store_begin_write(l.f.store);
    insert(&l, 1, 9000);
    for (int round = 0; round < 400; round++) {
        int64_t size = (int64_t)l.model.count;
        int64_t position =
            rand_r(&seed) % 4 ? 1 + rand_r(&seed) % (size + 1) : 1 + rand_r(&seed) % 2 * size;
        int64_t count = 1 + rand_r(&seed) % (rand_r(&seed) % 12 ? 3 : 9000);
        int kind = position > size ? 0 : rand_r(&seed) % 3;
        count = kind ? sheaf_min(count, size + 1 - position) : count;
        if (kind == 0) {
            insert(&l, position, count);
        } else if (kind == 1) {
            shift(&l, position, -count);
            splice(&l, (sheaf_splice){.from = position, .removed = count});
        } else {
            reverse(&l, position, count);
        }
        assert_agrees_from(&l, sheaf_max(position - 2, 1), 5);
        assert_found(&l, rand_r(&seed));
    }
    finish(&l);
}

TEST(no_insert_at_one_spot_writes_more_than_a_block_s_worth_of_rows)
{
    list l = {0};
    open_fixture(&l.f);
    sheaf_store_begin_write(l.f.store);
    insert(&l, 1, 20000);
    sqlite3 *sqlite = l.f.store->db.sqlite;
    int start = sqlite3_total_changes(sqlite);
    /* In twenties, for time's sake: blocks fill and split just as often. */
    for (int i = 0; i < 10000; i++) {
        int before = sqlite3_total_changes(sqlite);
        insert(&l, 6000, 20);
        assert_in_range(sqlite3_total_changes(sqlite) - before, 40, 4300);
    }
    assert_in_range(sqlite3_total_changes(sqlite) - start, 400000, 900000);
    assert_in_range(db_number(&l.f.store->db, "SELECT count(*) FROM block"), 54, 200);
    assert_int_equal(
        db_number(&l.f.store->db, "SELECT count(*) FROM member_edit WHERE numbers IS NULL"), 10001);
    finish(&l);
}

TEST(members_are_found_in_every_run_of_the_index)
{
    list l = {0};
    open_fixture(&l.f);
    sheaf_store_begin_write(l.f.store);
    insert(&l, 1, 1500);
    l.last_number = (3 << 20) - 700;
    db_run(&l.f.store->db, "UPDATE item SET last_member = ?", sheaf_db_int(l.last_number));
    insert(&l, 100, 1500);
    for (int64_t number = 0; number < 1000; number += 7)
        assert_found(&l, number);
    finish(&l);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_splices_agree_with_an_array),
        cmocka_unit_test(no_insert_at_one_spot_writes_more_than_a_block_s_worth_of_rows),
        cmocka_unit_test(members_are_found_in_every_run_of_the_index),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
