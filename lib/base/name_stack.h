/*
 * A stack of names with constant-time lookup of a name's topmost entry. The caller keeps any values
 * in a parallel array.
 */
#ifndef SHEAF_BASE_NAME_STACK_H
#define SHEAF_BASE_NAME_STACK_H

#include "base/table.h"

/* Zero this before use. */
typedef struct {
    sheaf_table names;
    SHEAF_VEC(size_t) latest; /* indexed by a name's number - 1: its topmost position + 1, or 0 */
    SHEAF_VEC(struct sheaf_name_stack_entry {
        uint32_t name;
        size_t hidden; /* the value of `latest` before this push */
    })
    stack;
} sheaf_name_stack;

/* Push a name. Returns the stack's own copy, which is valid until the stack is freed. */
const char *sheaf_name_stack_push(sheaf_name_stack *name_stack, sheaf_str name);

/*
 * Check whether `name` is on the stack. If so, store its topmost position, counted from 0 at the
 * bottom, in `position`, which may be NULL.
 */
bool sheaf_name_stack_find(const sheaf_name_stack *name_stack, sheaf_str name, size_t *position);

/* Return the name at `position`. It is valid until the stack is freed. */
const char *sheaf_name_stack_name(const sheaf_name_stack *name_stack, size_t position);

/* Pop names until only `count` are left. */
void sheaf_name_stack_cut(sheaf_name_stack *name_stack, size_t count);

void sheaf_name_stack_free(sheaf_name_stack *name_stack);

#endif
