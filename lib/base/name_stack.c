#include "base/name_stack.h"

const char *sheaf_name_stack_push(sheaf_name_stack *scope, sheaf_str name)
{
    bool is_new;
    uint32_t number = sheaf_table_add(&scope->names, name, &is_new);
    if (is_new)
        sheaf_vec_push(&scope->latest, 0);
    sheaf_vec_push(&scope->stack,
                   (struct sheaf_name_stack_entry){number, scope->latest.at[number - 1]});
    scope->latest.at[number - 1] = scope->stack.count;
    return sheaf_table_key(&scope->names, number).at;
}

bool sheaf_name_stack_find(const sheaf_name_stack *scope, sheaf_str name, size_t *position)
{
    uint32_t number = sheaf_table_find(&scope->names, name);
    size_t latest = number ? scope->latest.at[number - 1] : 0;
    if (latest && position)
        *position = latest - 1;
    return latest != 0;
}

const char *sheaf_name_stack_name(const sheaf_name_stack *scope, size_t position)
{
    return sheaf_table_key(&scope->names, scope->stack.at[position].name).at;
}

void sheaf_name_stack_cut(sheaf_name_stack *scope, size_t count)
{
    while (scope->stack.count > count) {
        struct sheaf_name_stack_entry top = scope->stack.at[--scope->stack.count];
        scope->latest.at[top.name - 1] = top.hidden;
    }
}

void sheaf_name_stack_free(sheaf_name_stack *scope)
{
    sheaf_table_free(&scope->names);
    sheaf_vec_free(&scope->latest);
    sheaf_vec_free(&scope->stack);
}
