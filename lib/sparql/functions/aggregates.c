/*
 * The aggregates that need a term's value, and not just its number. SQL calls them as
 * `fold_NAME(pack(VALUE, SEPARATOR))`. VALUE is 0 for an unbound variable, which is skipped, and -1
 * for an expression that failed.
 */
#include "sparql/functions/functions.h"
#include "sparql/plan.h"

typedef struct {
    int64_t count;
    bool has_failed;
    sparql_number sum;
    int64_t best;
    sheaf_buf text; /* MIN, MAX: the sort key of `best`. GROUP_CONCAT: the text so far */
} aggregate_state;

/* Read one row's value, and return the aggregate's state; or NULL if there is no value to add. */
static aggregate_state *read_row(sqlite3_context *context, sqlite3_value **arguments,
                                 sparql_value *value)
{
    sparql_plan *plan = sqlite3_user_data(context);
    aggregate_state *f = sqlite3_aggregate_context(context, sizeof *f);
    if (!f)
        sheaf_out_of_memory();
    sheaf_sparql_unpack(1, arguments, &plan->unpacked);
    sheaf_arena_clear(&plan->session.scratch);
    int64_t id = plan->unpacked.at[0];
    f->has_failed |= id < 0;
    *value = sheaf_sparql_value_of_term(
        sheaf_sparql_session_term(&plan->session, id < 0 ? 0 : id, &plan->session.scratch));
    f->count += value->kind != VALUE_ERROR;
    sheaf_sparql_return(context, 0);
    return value->kind ? f : NULL;
}

static void add_number(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    sparql_value value;
    aggregate_state *f = read_row(context, arguments, &value);
    if (f)
        f->has_failed |= value.kind != VALUE_NUMBER ||
                         !sheaf_xsd_number_calculate('+', f->sum, value.number, &f->sum);
}

static void keep_extreme(sqlite3_context *context, sqlite3_value **arguments, int sign)
{
    sparql_plan *plan = sqlite3_user_data(context);
    sparql_value value;
    aggregate_state *f = read_row(context, arguments, &value);
    if (!f)
        return;
    sheaf_buf *key = &plan->key;
    sheaf_buf_clear(key);
    sheaf_sparql_value_put_key(&value, key);
    int order =
        f->best ? memcmp(key->at, f->text.at, key->size < f->text.size ? key->size : f->text.size)
                : sign;
    if (sign > 0 ? order > 0 : order < 0) {
        f->best = plan->unpacked.at[0];
        sheaf_buf_set(&f->text, sheaf_buf_str(key));
    }
}

static void keep_least(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    keep_extreme(context, arguments, -1);
}

static void keep_greatest(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    keep_extreme(context, arguments, 1);
}

static void add_text(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    sparql_plan *plan = sqlite3_user_data(context);
    sparql_session *session = &plan->session;
    sparql_value value;
    aggregate_state *f = read_row(context, arguments, &value);
    if (!f)
        return;
    f->has_failed |= value.kind == VALUE_BLANK;
    size_t before = f->text.size;
    if (f->count > 1)
        sheaf_buf_add(
            &f->text,
            sheaf_sparql_session_term(session, plan->unpacked.at[1], &session->scratch).text);
    sheaf_buf_add(&f->text, value.term.text);
    sheaf_sparql_session_spend(session, f->text.size - before);
    sheaf_sparql_return(context, 0);
}

static void finish(sqlite3_context *context, aggregate_kind kind)
{
    sparql_session *session = &((sparql_plan *)sqlite3_user_data(context))->session;
    aggregate_state none = {0};
    aggregate_state *f = sqlite3_aggregate_context(context, 0);
    f = f ? f : &none;
    if (kind == AGGREGATE_AVG && f->count)
        f->has_failed |= !sheaf_xsd_number_calculate(
            '/', f->sum, sheaf_xsd_number_of_integer(f->count), &f->sum);
    sparql_value result = kind == AGGREGATE_GROUP_CONCAT
                              ? sheaf_sparql_value_of_text(sheaf_buf_str(&f->text), NULL)
                              : sheaf_sparql_value_of_number(f->sum, &session->scratch);
    session->bytes -= kind == AGGREGATE_GROUP_CONCAT ? f->text.size : 0;
    sheaf_sparql_return(context, kind == AGGREGATE_MIN ? f->best
                                 : f->has_failed || session->status
                                     ? 0
                                     : sheaf_sparql_session_id(session, result.term));
    sheaf_buf_free(&f->text);
}

static void finish_sum(sqlite3_context *context)
{
    finish(context, AGGREGATE_SUM);
}

static void finish_average(sqlite3_context *context)
{
    finish(context, AGGREGATE_AVG);
}

static void finish_extreme(sqlite3_context *context)
{
    finish(context, AGGREGATE_MIN);
}

static void finish_text(sqlite3_context *context)
{
    finish(context, AGGREGATE_GROUP_CONCAT);
}

void sheaf_sparql_add_aggregates(sparql_plan *plan)
{
    static const struct {
        const char *name;
        void (*step)(sqlite3_context *, int, sqlite3_value **);
        void (*finish)(sqlite3_context *);
    } folds[] = {
        {"fold_sum", add_number, finish_sum},         {"fold_avg", add_number, finish_average},
        {"fold_min", keep_least, finish_extreme},     {"fold_max", keep_greatest, finish_extreme},
        {"fold_group_concat", add_text, finish_text},
    };
    for (size_t i = 0; i < SHEAF_COUNT(folds); i++)
        if (sqlite3_create_function(plan->session.db->sqlite, folds[i].name, 1, SQLITE_UTF8, plan,
                                    NULL, folds[i].step, folds[i].finish))
            sheaf_sparql_session_fail_in_sql(&plan->session);
}
