/* Arguments in application/x-www-form-urlencoded, as a query or a body has them. */
#ifndef SHEAF_PROVIDER_FORM_H
#define SHEAF_PROVIDER_FORM_H

#include "base/arena.h"

typedef struct {
    const char *key, *value;
} sheaf_argument;

/* Starts zeroed. */
typedef struct {
    sheaf_argument at[32];
    size_t count;
    bool is_malformed; /* it had more arguments than fit, or one that is not text */
} sheaf_form;

/* Adds to the form. An argument that is not text is given as "". */
void sheaf_form_parse(sheaf_form *form, sheaf_str encoded, sheaf_arena *arena);

/* The first value for the key, or NULL. */
const char *sheaf_form_get(const sheaf_form *form, const char *key);

size_t sheaf_form_count(const sheaf_form *form, const char *key);

#endif
