/*
 * The virtual table `solutions`, through which SQL reads the plan's parts, and the functions that
 * run the plan's statements.
 */
#include "sparql/plan.h"

#include <stdlib.h>

typedef struct {
    sqlite3_vtab base;
    sparql_plan *plan;
    int width;
} part_table;

typedef struct {
    sqlite3_vtab_cursor base;
    sparql_plan *plan;
    sparql_part *part;
    int64_t node; /* a closure's current node */
} part_cursor;

void sheaf_sparql_restart(sparql_plan *plan, sparql_statement *statement, const int64_t *parameters)
{
    sparql_session *session = &plan->session;
    if (!statement->prepared && !session->status &&
        sqlite3_prepare_v2(session->db->sqlite, statement->sql, -1, &statement->prepared, NULL))
        sheaf_sparql_session_fail_in_sql(session);
    sqlite3_reset(statement->prepared);
    for (int i = sqlite3_bind_parameter_count(statement->prepared); i > 0; i--) {
        if (parameters && parameters[i - 1])
            sqlite3_bind_int64(statement->prepared, i, parameters[i - 1]);
        else
            sqlite3_bind_null(statement->prepared, i);
    }
}

bool sheaf_sparql_step(sparql_plan *plan, sparql_statement *statement)
{
    int result =
        sheaf_sparql_session_tick(&plan->session) ? sqlite3_step(statement->prepared) : SQLITE_DONE;
    if (result != SQLITE_ROW && result != SQLITE_DONE && !plan->session.status)
        sheaf_sparql_session_fail_in_sql(&plan->session);
    return result == SQLITE_ROW;
}

static void fill_table(sparql_plan *plan, sparql_part *part)
{
    sparql_statement *statement = part->statements.at;
    for (sheaf_sparql_restart(plan, statement, NULL); sheaf_sparql_step(plan, statement);
         part->rows++) {
        for (size_t i = 0; i < part->width; i++)
            sheaf_vec_push(&part->cells, sqlite3_column_int64(statement->prepared, (int)i));
        sheaf_sparql_session_spend(&plan->session, (2 * part->width + 1) * sizeof(int64_t));
    }
}

static void index_table(sparql_plan *plan, sparql_part *part)
{
    enum {
        BYTES_PER_KEY = 64
    };
    part->is_indexed = true;
    if (part->statements.count)
        fill_table(plan, part);
    sheaf_vec_zeroed(&part->next_rows, part->rows + 1);
    sheaf_vec_zeroed(&part->first_rows, 1);
    sheaf_buf *key = &plan->key;
    for (size_t row = part->rows; row && !plan->session.status; row--) {
        sheaf_buf_clear(key);
        for (size_t i = 0; i < part->keys.count; i++)
            sheaf_buf_add(key,
                          SHEAF_KEY(part->cells.at[(row - 1) * part->width + part->keys.at[i]]));
        uint32_t number = sheaf_table_add(&part->key_values, sheaf_buf_str(key), NULL);
        if (number == part->first_rows.count &&
            sheaf_sparql_session_spend(&plan->session, BYTES_PER_KEY + key->size))
            sheaf_vec_push(&part->first_rows, 0);
        if (number < part->first_rows.count) {
            part->next_rows.at[row] = part->first_rows.at[number];
            part->first_rows.at[number] = row;
        }
    }
}

static bool next_of_statements(sparql_plan *plan, sparql_part *part)
{
    while (!sheaf_sparql_step(plan, &part->statements.at[part->at])) {
        if (++part->at == part->statements.count)
            return false;
        sheaf_sparql_restart(plan, &part->statements.at[part->at], part->arguments.at);
    }
    return true;
}

static int on_next(sqlite3_vtab_cursor *cursor)
{
    part_cursor *c = (part_cursor *)cursor;
    sparql_part *part = c->part;
    if (part->kind == PART_TABLE)
        part->at = part->next_rows.at[part->at];
    part->has_ended = part->kind == PART_LATERAL ? !next_of_statements(c->plan, part)
                      : part->kind == PART_CLOSURE
                          ? !sheaf_sparql_closure_next(c->plan, part, &c->node)
                          : part->kind == PART_ECHO || !part->at;
    return c->plan->session.status ? SQLITE_INTERRUPT : SQLITE_OK;
}

static int on_filter(sqlite3_vtab_cursor *cursor, int index, const char *name, int count,
                     sqlite3_value **arguments)
{
    (void)index, (void)name;
    part_cursor *c = (part_cursor *)cursor;
    sparql_plan *plan = c->plan;
    sheaf_sparql_unpack(count, arguments, &plan->unpacked);
    sparql_part *part = c->part = plan->parts.at[plan->unpacked.at[0]];
    sheaf_vec_zeroed(&part->arguments, plan->unpacked.count - 1);
    memcpy(part->arguments.at, plan->unpacked.at + 1, part->arguments.count * sizeof(int64_t));
    part->at = 0;
    part->has_ended = false;
    if (part->kind == PART_LATERAL) {
        sheaf_sparql_restart(plan, part->statements.at, part->arguments.at);
        return on_next(cursor);
    }
    if (part->kind == PART_CLOSURE) {
        sheaf_sparql_closure_begin(plan, part);
        return on_next(cursor);
    }
    if (part->kind == PART_TABLE && !part->is_indexed)
        index_table(plan, part);
    if (part->kind == PART_TABLE && !plan->session.status) {
        part->at = part->first_rows.at[sheaf_table_find(
            &part->key_values, (sheaf_str){(const char *)part->arguments.at,
                                           part->arguments.count * sizeof(int64_t)})];
        part->has_ended = !part->at;
    }
    return plan->session.status ? SQLITE_INTERRUPT : SQLITE_OK;
}

static int on_eof(sqlite3_vtab_cursor *cursor)
{
    return ((part_cursor *)cursor)->part->has_ended;
}

static int on_column(sqlite3_vtab_cursor *cursor, sqlite3_context *context, int column)
{
    const part_cursor *c = (part_cursor *)cursor;
    const sparql_part *part = c->part;
    int64_t id = part->kind == PART_LATERAL
                     ? sqlite3_column_int64(part->statements.at[part->at].prepared, column)
                 : part->kind == PART_TABLE
                     ? part->cells.at[(part->at - 1) * part->width + (size_t)column]
                 : part->kind == PART_ECHO ? part->arguments.at[column]
                                           : c->node;
    if (id)
        sqlite3_result_int64(context, id);
    return SQLITE_OK;
}

static int on_rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *rowid)
{
    (void)cursor;
    *rowid = 0;
    return SQLITE_OK;
}

static int on_best_index(sqlite3_vtab *table, sqlite3_index_info *info)
{
    for (int i = 0; i < info->nConstraint; i++) {
        if (info->aConstraint[i].iColumn == ((part_table *)table)->width &&
            info->aConstraint[i].usable && info->aConstraint[i].op == SQLITE_INDEX_CONSTRAINT_EQ) {
            info->aConstraintUsage[i] =
                (struct sqlite3_index_constraint_usage){.argvIndex = 1, .omit = true};
            info->estimatedCost = 1;
            return SQLITE_OK;
        }
    }
    return SQLITE_CONSTRAINT;
}

static int on_connect(sqlite3 *sqlite, void *plan, int count, const char *const *arguments,
                      sqlite3_vtab **made, char **message)
{
    (void)count, (void)arguments, (void)message;
    part_table table = {.plan = plan, .width = 1};
    for (size_t i = 0; i < table.plan->parts.count; i++)
        table.width = (int)sheaf_max(table.width, (int64_t)table.plan->parts.at[i]->width);
    sheaf_buf schema = {0};
    sheaf_buf_put(&schema, "CREATE TABLE part (");
    for (int i = 0; i < table.width; i++)
        sheaf_buf_format(&schema, "c%d INT, ", i);
    sheaf_buf_put(&schema, "arguments HIDDEN)");
    int result = sqlite3_declare_vtab(sqlite, schema.at);
    sheaf_buf_free(&schema);
    if (!result)
        *made = memcpy(sheaf_alloc(sizeof table), &table, sizeof table);
    return result;
}

static int on_disconnect(sqlite3_vtab *table)
{
    free(table);
    return SQLITE_OK;
}

static int on_open(sqlite3_vtab *table, sqlite3_vtab_cursor **cursor)
{
    part_cursor *c = sheaf_alloc(sizeof *c);
    c->plan = ((part_table *)table)->plan;
    *cursor = &c->base;
    return SQLITE_OK;
}

static int on_close(sqlite3_vtab_cursor *cursor)
{
    free(cursor);
    return SQLITE_OK;
}

void sheaf_sparql_add_parts(sparql_plan *plan)
{
    static const sqlite3_module module = {.xConnect = on_connect,
                                          .xBestIndex = on_best_index,
                                          .xDisconnect = on_disconnect,
                                          .xOpen = on_open,
                                          .xClose = on_close,
                                          .xFilter = on_filter,
                                          .xNext = on_next,
                                          .xEof = on_eof,
                                          .xColumn = on_column,
                                          .xRowid = on_rowid};
    if (sqlite3_create_module(plan->session.db->sqlite, "solutions", &module, plan))
        sheaf_sparql_session_fail_in_sql(&plan->session);
}

void sheaf_sparql_free_parts(sparql_plan *plan)
{
    for (size_t i = 0; i < plan->parts.count; i++) {
        sparql_part *part = plan->parts.at[i];
        for (size_t k = 0; k < part->statements.count; k++)
            sqlite3_finalize(part->statements.at[k].prepared);
        sheaf_vec_free(&part->statements);
        sheaf_vec_free(&part->cells);
        sheaf_vec_free(&part->keys);
        sheaf_vec_free(&part->arguments);
        sheaf_table_free(&part->key_values);
        sheaf_vec_free(&part->first_rows);
        sheaf_vec_free(&part->next_rows);
        sheaf_vec_free(&part->walk.arguments);
        sheaf_vec_free(&part->walk.slots);
    }
    sheaf_vec_free(&plan->parts);
}
