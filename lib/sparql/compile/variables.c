/*
 * Tracking the SQL that stands for each variable, and writing the conditions for two solutions to
 * be compatible (SPARQL 1.1, 18.3).
 */
#include "sparql/compile/compile.h"

#define COALESCE "coalesce("

enum {
    MOST_COALESCED_BYTES = 400
};

const sql_binding *sheaf_sql_find_variable(const sql_context *s, int variable)
{
    const sql_binding *binding = s->bindings;
    while (binding && binding->variable != variable)
        binding = binding->next;
    return binding;
}

const char *sheaf_sql_of_variable(const sql_context *s, int variable)
{
    const sql_binding *binding = sheaf_sql_find_variable(s, variable);
    return sheaf_sql_use(s, binding ? binding->slot : NULL);
}

const sql_slot *sheaf_sql_known_value(const sql_context *s, sparql_node node)
{
    if (!node.variable)
        return sheaf_sql_constant(s, node.term);
    for (; s; s = s->joined) {
        const sql_binding *binding = sheaf_sql_find_variable(s, node.variable);
        if (binding && binding->is_certain)
            return binding->slot;
    }
    return NULL;
}

/*
 * Make a slot for the first of two values that is not NULL. The coalesce() call is kept flat and
 * short, because SQLite's parser has a small stack.
 */
static const sql_slot *coalesce_slot(const sql_context *s, const char *first, const char *second)
{
    const char *list = sheaf_after(first, COALESCE);
    const char *sql =
        sheaf_sql_format(s, COALESCE "%.*s, %s)", (int)(list ? strlen(list) - 1 : strlen(first)),
                         list ? list : first, second);
    return strlen(sql) > MOST_COALESCED_BYTES && s->block->parameters ? sheaf_sql_echo(s, sql)
                                                                      : sheaf_sql_slot_of(s, sql);
}

void sheaf_sql_bind(sql_context *s, int variable, const sql_slot *slot, bool is_certain)
{
    const sql_binding *old = sheaf_sql_find_variable(s, variable);
    if (old && old->slot != slot) {
        const char *first = sheaf_sql_use(s, old->slot);
        const char *second = sheaf_sql_use(s, slot);
        sheaf_sql_require(s, old->is_certain && is_certain ? "%s = %s" : "(%s = %s) IS NOT 0",
                          first, second);
        slot = old->is_certain ? old->slot : is_certain ? slot : coalesce_slot(s, first, second);
    }
    sql_binding *binding = sheaf_arena_alloc(&s->compiler->session->arena, sizeof *binding);
    *binding = (sql_binding){variable, slot, is_certain || (old && old->is_certain), s->bindings};
    s->bindings = binding;
    sheaf_sparql_session_spend(s->compiler->session, sizeof *binding);
}

void sheaf_sql_match(sql_context *s, sparql_node node, const char *sql)
{
    const sql_slot *known = sheaf_sql_known_value(s, node);
    if (known)
        sheaf_sql_require(s, "%s = %s", sql, sheaf_sql_use(s, known));
    if (node.variable)
        sheaf_sql_bind(s, node.variable, known ? known : sheaf_sql_slot_of(s, sql), true);
}

const sql_binding *sheaf_sql_next_variable(const sql_context *s, const sql_binding *after)
{
    const sql_binding *binding = after ? after->next : s->bindings;
    while (binding != s->given && sheaf_sql_find_variable(s, binding->variable) != binding)
        binding = binding->next;
    return binding == s->given ? NULL : binding;
}

void sheaf_sql_merge_variables(sql_context *s, const sql_context *inner)
{
    for (const sql_binding *b = NULL;
         (b = sheaf_sql_next_variable(inner, b)) && !s->compiler->session->status;) {
        sheaf_sql_make_room(s);
        sheaf_sql_bind(s, b->variable, b->slot, b->is_certain);
    }
}

sql_context sheaf_sql_inner_context(const sql_context *s, sql_block *block)
{
    if (block) {
        sheaf_compile_graph_name(s);
        block->parent = s->block;
    }
    return (sql_context){s->compiler, block ? block : s->block, s->given, s->given, s, s->graph};
}
