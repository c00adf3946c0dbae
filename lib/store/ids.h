/* Arrays of ids. */
#ifndef SHEAF_STORE_IDS_H
#define SHEAF_STORE_IDS_H

#include "base/memory.h"

#include <stdbool.h>

/*
 * Ids that belong to someone else, and are never freed. Those that the store returns live in the
 * arena that it was given, or else until the next transaction begins.
 */
typedef struct {
    const int64_t *at;
    size_t count;
} sheaf_ids;

/* An array that can grow. Its owner frees it with sheaf_vec_free(). */
typedef SHEAF_VEC(int64_t) sheaf_numbers;

static inline bool sheaf_ids_have(sheaf_ids ids, int64_t id)
{
    for (size_t i = 0; i < ids.count; i++)
        if (ids.at[i] == id)
            return true;
    return false;
}

void sheaf_ids_sort(int64_t *ids, size_t count);

/* Sort ids and drop the repeats. Returns how many are left. */
size_t sheaf_ids_sort_unique(int64_t *ids, size_t count);

#endif
