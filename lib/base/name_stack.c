#include "base/name_stack.h"

const char *sheaf_name_stack_push(sheaf_name_stack *name_stack, sheaf_str name)
{
    bool is_new;
    uint32_t number = sheaf_table_add(&name_stack->names, name, &is_new);
    if (is_new)
        sheaf_vec_push(&name_stack->latest, 0);
    sheaf_vec_push(&name_stack->stack,
                   (struct sheaf_name_stack_entry){number, name_stack->latest.at[number - 1]});
    name_stack->latest.at[number - 1] = name_stack->stack.count;
    return sheaf_table_key(&name_stack->names, number).at;
}

bool sheaf_name_stack_find(const sheaf_name_stack *name_stack, sheaf_str name, size_t *position)
{
    uint32_t number = sheaf_table_find(&name_stack->names, name);
    size_t latest = number ? name_stack->latest.at[number - 1] : 0;
    if (latest && position)
        *position = latest - 1;
    return latest != 0;
}

const char *sheaf_name_stack_name(const sheaf_name_stack *name_stack, size_t position)
{
    return sheaf_table_key(&name_stack->names, name_stack->stack.at[position].name).at;
}

void sheaf_name_stack_cut(sheaf_name_stack *name_stack, size_t count)
{
    while (name_stack->stack.count > count) {
        struct sheaf_name_stack_entry top = name_stack->stack.at[--name_stack->stack.count];
        name_stack->latest.at[top.name - 1] = top.hidden;
    }
}

void sheaf_name_stack_free(sheaf_name_stack *name_stack)
{
    sheaf_table_free(&name_stack->names);
    sheaf_vec_free(&name_stack->latest);
    sheaf_vec_free(&name_stack->stack);
}
