/* Building one SQL SELECT. Only numbers and fixed text go into it, never text from the query. */
#include "sparql/compile/compile.h"

/* These limits leave some room below SQLite's own. */
enum {
    MOST_TABLES = 48,
    MOST_CONDITIONS = 400,
    MOST_ARGUMENTS = 100
};

const char *sheaf_sql_format(const sql_context *s, const char *format, ...)
{
    sheaf_buf text = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&text, format, args);
    va_end(args);
    sheaf_sparql_session_spend(s->compiler->session, text.size);
    return sheaf_arena_take(&s->compiler->session->arena, &text);
}

const sql_slot *sheaf_sql_slot_of(const sql_context *s, const char *sql)
{
    sql_slot *slot = sheaf_arena_alloc(&s->compiler->session->arena, sizeof *slot);
    *slot = (sql_slot){sql, s->block, s->block->slots};
    return s->block->slots = slot;
}

const sql_slot *sheaf_sql_constant(const sql_context *s, sheaf_term term)
{
    sql_slot *slot = sheaf_arena_alloc(&s->compiler->session->arena, sizeof *slot);
    slot->sql =
        sheaf_sql_format(s, "%lld", (long long)sheaf_sparql_session_id(s->compiler->session, term));
    return slot;
}

const char *sheaf_sql_use(const sql_context *s, const sql_slot *slot)
{
    if (!slot || !slot->home)
        return slot ? slot->sql : "NULL";
    const sql_block *block = s->block;
    while (block != slot->home && !block->parameters)
        block = block->parent;
    if (block == slot->home)
        return slot->sql;
    size_t number = 0;
    while (number < block->parameters->count && block->parameters->at[number] != slot)
        number++;
    if (number == block->parameters->count)
        sheaf_vec_push(block->parameters, slot);
    return sheaf_sql_format(s, "?%zu", number + 1);
}

void sheaf_sql_require(const sql_context *s, const char *format, ...)
{
    sheaf_buf_put(&s->block->where, s->block->conditions++ ? " AND " : "");
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&s->block->where, format, args);
    va_end(args);
}

const char *sheaf_sql_alias(const sql_context *s)
{
    return sheaf_sql_format(s, "t%d", ++s->compiler->aliases);
}

void sheaf_sql_join(const sql_context *s, const char *table, const char *alias, const char *on)
{
    sql_block *block = s->block;
    if (on && !block->tables++)
        sheaf_buf_put(&block->from, "(SELECT 1)");
    block->tables += !on;
    sheaf_buf_format(&block->from, "%s%s %s%s%s",
                     !block->from.size ? ""
                     : on              ? " LEFT JOIN "
                                       : " CROSS JOIN ",
                     table, alias, on && *on ? " ON " : "", on ? on : "");
}

static void put_arguments(sheaf_buf *out, const char *const *arguments, size_t count)
{
    size_t step = (count + MOST_ARGUMENTS - 1) / MOST_ARGUMENTS;
    for (size_t i = 0; i < count; i += step) {
        sheaf_buf_put(out, i ? ", " : "");
        sheaf_buf_put(out, step > 1 ? "pack(" : arguments[i]);
        if (step > 1) {
            put_arguments(out, arguments + i, count - i < step ? count - i : step);
            sheaf_buf_char(out, ')');
        }
    }
}

const char *sheaf_sql_call(const sql_context *s, const char *function,
                           const sparql_names *arguments)
{
    sheaf_buf list = {0};
    put_arguments(&list, arguments->at, arguments->count);
    const char *call = sheaf_sql_format(s, "%s(%s)", function, sheaf_buf_text(&list));
    sheaf_buf_free(&list);
    return call;
}

const char *sheaf_sql_finish(const sql_context *s, const char *columns)
{
    sql_block *block = s->block;
    const char *sql =
        sheaf_sql_format(s, "SELECT %s%s%s%s%s", *columns ? columns : "NULL",
                         block->tables ? " FROM " : "", sheaf_buf_text(&block->from),
                         block->conditions ? " WHERE " : "", sheaf_buf_text(&block->where));
    sheaf_buf_free(&block->from);
    sheaf_buf_free(&block->where);
    block->tables = block->conditions = 0;
    return sql;
}

sparql_part *sheaf_sql_new_part(const sql_context *s, part_kind kind)
{
    sparql_plan *plan = s->compiler->plan;
    sparql_part *part = sheaf_arena_alloc(&plan->session.arena, sizeof *part);
    part->kind = kind;
    part->number = plan->parts.count;
    sheaf_vec_push(&plan->parts, part);
    return part;
}

const char *sheaf_sql_join_part(const sql_context *s, const sparql_part *part,
                                sql_parameters *parameters, const char *on)
{
    sparql_names arguments = {0};
    sheaf_vec_push(&arguments, sheaf_sql_format(s, "%zu", part->number));
    for (size_t i = 0; i < parameters->count; i++)
        sheaf_vec_push(&arguments, sheaf_sql_use(s, parameters->at[i]));
    const char *alias = sheaf_sql_alias(s);
    sheaf_sql_join(s, sheaf_sql_format(s, "solutions(%s)", sheaf_sql_call(s, "pack", &arguments)),
                   alias, on);
    sheaf_vec_free(&arguments);
    sheaf_vec_free(parameters);
    return alias;
}

const sql_slot *sheaf_sql_echo(const sql_context *s, const char *sql)
{
    sql_parameters value = {0};
    const sql_slot once = {.sql = sql};
    sheaf_vec_push(&value, &once);
    return sheaf_sql_slot_of(
        s, sheaf_sql_format(
               s, "%s.c0", sheaf_sql_join_part(s, sheaf_sql_new_part(s, PART_ECHO), &value, NULL)));
}

void sheaf_sql_make_room(const sql_context *s)
{
    sql_block *block = s->block;
    if (!block->parameters || (block->tables < MOST_TABLES && block->conditions < MOST_CONDITIONS))
        return;
    sparql_part *part = sheaf_sql_new_part(s, PART_LATERAL);
    sheaf_buf columns = {0};
    for (const sql_slot *slot = block->slots; slot; slot = slot->next)
        sheaf_buf_format(&columns, "%s%s", part->width++ ? ", " : "", slot->sql);
    sheaf_vec_push(&part->statements,
                   (sparql_statement){.sql = sheaf_sql_finish(s, sheaf_buf_text(&columns))});
    sheaf_buf_free(&columns);
    sql_parameters same = {0};
    for (size_t i = 0; i < block->parameters->count; i++)
        sheaf_vec_push(&same, block->parameters->at[i]);
    const char *alias = sheaf_sql_join_part(s, part, &same, NULL);
    int column = 0;
    for (sql_slot *slot = block->slots; slot; slot = slot->next)
        slot->sql = sheaf_sql_format(s, "%s.c%d", alias, column++);
}
