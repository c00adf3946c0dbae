#include "base/scope.h"

const char *sheaf_scope_push(sheaf_scope *scope, sheaf_str name)
{
    bool is_new;
    uint32_t number = sheaf_table_add(&scope->names, name, &is_new);
    if (is_new)
        sheaf_vec_push(&scope->latest, 0);
    sheaf_vec_push(&scope->stack, (struct sheaf_scope_entry){number, scope->latest.at[number - 1]});
    scope->latest.at[number - 1] = scope->stack.count;
    return sheaf_table_key(&scope->names, number).at;
}

bool sheaf_scope_find(const sheaf_scope *scope, sheaf_str name, size_t *position)
{
    uint32_t number = sheaf_table_find(&scope->names, name);
    size_t latest = number ? scope->latest.at[number - 1] : 0;
    if (latest && position)
        *position = latest - 1;
    return latest != 0;
}

const char *sheaf_scope_name(const sheaf_scope *scope, size_t position)
{
    return sheaf_table_key(&scope->names, scope->stack.at[position].name).at;
}

void sheaf_scope_cut(sheaf_scope *scope, size_t count)
{
    while (scope->stack.count > count) {
        struct sheaf_scope_entry top = scope->stack.at[--scope->stack.count];
        scope->latest.at[top.name - 1] = top.hidden;
    }
}

void sheaf_scope_free(sheaf_scope *scope)
{
    sheaf_table_free(&scope->names);
    sheaf_vec_free(&scope->latest);
    sheaf_vec_free(&scope->stack);
}
