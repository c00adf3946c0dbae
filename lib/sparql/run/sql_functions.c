/* The SQL functions through which a compiled query evaluates its formulas. */
#include "sparql/functions/functions.h"
#include "sparql/plan.h"

void sheaf_sparql_unpack(int count, sqlite3_value **arguments, sheaf_numbers *numbers)
{
    numbers->count = 0;
    for (int i = 0; i < count; i++) {
        if (sqlite3_value_type(arguments[i]) != SQLITE_BLOB) {
            sheaf_vec_push(numbers, sqlite3_value_int64(arguments[i]));
            continue;
        }
        const char *bytes = sqlite3_value_blob(arguments[i]);
        int64_t number;
        for (size_t at = 0; at < (size_t)sqlite3_value_bytes(arguments[i]); at += sizeof number) {
            memcpy(&number, bytes + at, sizeof number);
            sheaf_vec_push(numbers, number);
        }
    }
}

void sheaf_sparql_return(sqlite3_context *context, int64_t id)
{
    const sparql_plan *plan = sqlite3_user_data(context);
    if (plan->session.status)
        sqlite3_result_error_code(context, SQLITE_INTERRUPT);
    else if (id)
        sqlite3_result_int64(context, id);
}

static void pack(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    sheaf_numbers *numbers = &((sparql_plan *)sqlite3_user_data(context))->unpacked;
    sheaf_sparql_unpack(count, arguments, numbers);
    sqlite3_result_blob64(context, numbers->at, numbers->count * sizeof *numbers->at,
                          SQLITE_TRANSIENT);
}

/*
 * Load a formula's arguments into the session's solution, and return its expression. The first
 * argument is the formula's number.
 */
static sparql_expression *load_formula(sparql_plan *plan, int count, sqlite3_value **arguments)
{
    sheaf_sparql_unpack(count, arguments, &plan->unpacked);
    const sparql_formula *formula = &plan->formulas.at[plan->unpacked.at[0]];
    for (size_t i = 1; i < plan->unpacked.count; i++)
        plan->session.solution[formula->variables[i - 1]] = plan->unpacked.at[i];
    plan->session.solutions += formula->starts_solution;
    sheaf_arena_clear(&plan->session.scratch);
    return formula->expression;
}

static void test(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    sparql_plan *plan = sqlite3_user_data(context);
    sparql_value result =
        sheaf_sparql_evaluate(&plan->session, load_formula(plan, count, arguments));
    sheaf_sparql_return(context, sheaf_sparql_value_truth(&result) == TRUTH_TRUE);
}

static void value(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    sparql_plan *plan = sqlite3_user_data(context);
    sparql_value result =
        sheaf_sparql_evaluate(&plan->session, load_formula(plan, count, arguments));
    sheaf_sparql_return(context, sheaf_sparql_session_id(&plan->session, result.term));
}

static void order_key(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    sparql_plan *plan = sqlite3_user_data(context);
    sheaf_buf *key = &plan->key;
    sheaf_buf_clear(key);
    for (sparql_expression *e = load_formula(plan, count, arguments);
         e && sheaf_sparql_session_affords(&plan->session, key->size); e = e->next) {
        size_t start = key->size;
        sparql_value result = sheaf_sparql_evaluate(&plan->session, e);
        sheaf_sparql_value_put_key(&result, key);
        for (size_t i = start; e->is_descending && i < key->size; i++)
            key->at[i] = (char)~key->at[i];
    }
    sqlite3_result_blob64(context, key->at, key->size, SQLITE_TRANSIENT);
    sheaf_sparql_return(context, 0);
}

static void integer_term(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    sparql_session *session = &((sparql_plan *)sqlite3_user_data(context))->session;
    sheaf_arena_clear(&session->scratch);
    sheaf_sparql_return(
        context, sheaf_sparql_session_id(
                     session, sheaf_sparql_value_of_number(
                                  sheaf_xsd_number_of_integer(sqlite3_value_int64(*arguments)),
                                  &session->scratch)
                                  .term));
}

void sheaf_sparql_add_functions(sparql_plan *plan)
{
    static const struct {
        const char *name;
        void (*call)(sqlite3_context *, int, sqlite3_value **);
    } functions[] = {{"pack", pack},
                     {"test", test},
                     {"value", value},
                     {"order_key", order_key},
                     {"integer_term", integer_term}};
    for (size_t i = 0; i < SHEAF_COUNT(functions); i++)
        if (sqlite3_create_function(plan->session.db->sqlite, functions[i].name, -1, SQLITE_UTF8,
                                    plan, functions[i].call, NULL, NULL))
            sheaf_sparql_session_fail_in_sql(&plan->session);
}
