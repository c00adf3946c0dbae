/*
 * A stack of names in which the latest of each is found at once. Values go in an array beside it.
 */
#ifndef SHEAF_BASE_SCOPE_H
#define SHEAF_BASE_SCOPE_H

#include "base/table.h"

/* Starts zeroed. */
typedef struct {
    sheaf_table names;
    SHEAF_VEC(size_t) latest; /* by a name's number less one: its position plus one, or 0 */
    SHEAF_VEC(struct sheaf_scope_entry {
        uint32_t name;
        size_t hidden; /* what `latest` held before */
    })
    stack;
} sheaf_scope;

/* Returns the scope's own copy of the name, which is valid until the scope is freed. */
const char *sheaf_scope_push(sheaf_scope *scope, sheaf_str name);

/* Whether the name is on the stack. If so, `position`, unless NULL, gets its highest, from 0. */
bool sheaf_scope_find(const sheaf_scope *scope, sheaf_str name, size_t *position);

const char *sheaf_scope_name(const sheaf_scope *scope, size_t position);

/* Keeps the lowest `count` names. */
void sheaf_scope_cut(sheaf_scope *scope, size_t count);

void sheaf_scope_free(sheaf_scope *scope);

#endif
