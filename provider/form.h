/* Parsing application/x-www-form-urlencoded arguments, from a query string or a request body. */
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
    bool is_malformed; /* there were too many arguments, or one was not valid text */
} sheaf_form;

/*
 * Decode arguments, and append them to the form. Their strings are allocated in `arena`. A key or
 * value that does not decode to text that XML allows becomes "", and sets `is_malformed`.
 */
void sheaf_form_parse(sheaf_form *form, sheaf_str encoded, sheaf_arena *arena);

/* Return the first value given for a key, or NULL if there is none. */
const char *sheaf_form_get(const sheaf_form *form, const char *key);

/* Count the arguments that have this key. */
size_t sheaf_form_count(const sheaf_form *form, const char *key);

#endif
