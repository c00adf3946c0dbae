/*
 * Which SQL stands for each variable, and what it takes for two solutions to be compatible (18.3).
 */
#include "sparql/compile.h"

#define COALESCE "coalesce("

enum {
    MOST_COALESCED_BYTES = 400
};

const sql_binding *scope_find(const sql_scope *s, int variable)
{
    const sql_binding *binding = s->bindings;
    while (binding && binding->variable != variable)
        binding = binding->next;
    return binding;
}

const char *scope_sql(const sql_scope *s, int variable)
{
    const sql_binding *binding = scope_find(s, variable);
    return sql_use(s, binding ? binding->slot : NULL);
}

const sql_slot *scope_known(const sql_scope *s, sparql_node node)
{
    if (!node.variable)
        return sql_constant(s, node.term);
    for (; s; s = s->joined) {
        const sql_binding *binding = scope_find(s, node.variable);
        if (binding && binding->is_certain)
            return binding->slot;
    }
    return NULL;
}

/* Kept flat and short, since SQLite's parser has a small stack. */
static const sql_slot *either(const sql_scope *s, const char *first, const char *second)
{
    const char *list = sheaf_after(first, COALESCE);
    const char *sql =
        sql_format(s, COALESCE "%.*s, %s)", (int)(list ? strlen(list) - 1 : strlen(first)),
                   list ? list : first, second);
    return strlen(sql) > MOST_COALESCED_BYTES && s->block->parameters ? sql_echo(s, sql)
                                                                      : sql_slot_of(s, sql);
}

void scope_bind(sql_scope *s, int variable, const sql_slot *slot, bool is_certain)
{
    const sql_binding *old = scope_find(s, variable);
    if (old && old->slot != slot) {
        const char *first = sql_use(s, old->slot);
        const char *second = sql_use(s, slot);
        sql_require(s, old->is_certain && is_certain ? "%s = %s" : "(%s = %s) IS NOT 0", first,
                    second);
        slot = old->is_certain ? old->slot : is_certain ? slot : either(s, first, second);
    }
    sql_binding *binding = sheaf_arena_alloc(&s->compiler->session->arena, sizeof *binding);
    *binding = (sql_binding){variable, slot, is_certain || (old && old->is_certain), s->bindings};
    s->bindings = binding;
    session_spend(s->compiler->session, sizeof *binding);
}

void scope_match(sql_scope *s, sparql_node node, const char *sql)
{
    const sql_slot *known = scope_known(s, node);
    if (known)
        sql_require(s, "%s = %s", sql, sql_use(s, known));
    if (node.variable)
        scope_bind(s, node.variable, known ? known : sql_slot_of(s, sql), true);
}

const sql_binding *scope_next(const sql_scope *s, const sql_binding *after)
{
    const sql_binding *binding = after ? after->next : s->bindings;
    while (binding != s->given && scope_find(s, binding->variable) != binding)
        binding = binding->next;
    return binding == s->given ? NULL : binding;
}

void scope_merge(sql_scope *s, const sql_scope *inner)
{
    for (const sql_binding *b = NULL;
         (b = scope_next(inner, b)) && !s->compiler->session->status;) {
        sql_make_room(s);
        scope_bind(s, b->variable, b->slot, b->is_certain);
    }
}

sql_scope scope_within(const sql_scope *s, sql_block *block)
{
    if (block) {
        compile_graph_name(s);
        block->parent = s->block;
    }
    return (sql_scope){s->compiler, block ? block : s->block, s->given, s->given, s, s->graph};
}
