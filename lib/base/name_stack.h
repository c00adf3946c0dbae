/*
 * A stack of names in which the latest of each is found at once. Values go in an array beside it.
 */
#ifndef SHEAF_BASE_NAME_STACK_H
#define SHEAF_BASE_NAME_STACK_H

#include "base/table.h"

/* Starts zeroed. */
typedef struct {
    sheaf_table names;
    SHEAF_VEC(size_t) latest; /* by a name's number less one: its position plus one, or 0 */
    SHEAF_VEC(struct sheaf_name_stack_entry {
        uint32_t name;
        size_t hidden; /* what `latest` held before */
    })
    stack;
} sheaf_name_stack;

/* Returns the scope's own copy of the name, which is valid until the scope is freed. */
const char *sheaf_name_stack_push(sheaf_name_stack *scope, sheaf_str name);

/* Whether the name is on the stack. If so, `position`, unless NULL, gets its highest, from 0. */
bool sheaf_name_stack_find(const sheaf_name_stack *scope, sheaf_str name, size_t *position);

const char *sheaf_name_stack_name(const sheaf_name_stack *scope, size_t position);

/* Keeps the lowest `count` names. */
void sheaf_name_stack_cut(sheaf_name_stack *scope, size_t count);

void sheaf_name_stack_free(sheaf_name_stack *scope);

#endif
