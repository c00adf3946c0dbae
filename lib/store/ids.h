/* Arrays of ids: a borrowed one, and one that can grow. */
#ifndef SHEAF_STORE_IDS_H
#define SHEAF_STORE_IDS_H

#include "base/memory.h"

#include <stdbool.h>

typedef struct {
    const int64_t *at;
    size_t count;
} sheaf_ids;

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
