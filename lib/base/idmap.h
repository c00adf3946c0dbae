/* A map from integer ids to integers. If the ids are dense, each takes about nine bytes. */
#ifndef SHEAF_BASE_IDMAP_H
#define SHEAF_BASE_IDMAP_H

#include "base/table.h"

/* Zero this before use. */
typedef struct {
    sheaf_table pages;
    SHEAF_VEC(struct sheaf_idmap_page { int64_t *values; }) by_number;
    sheaf_arena arena;
} sheaf_idmap;

/* Return the value for `id`, or 0 if none has been set. */
int64_t sheaf_idmap_get(const sheaf_idmap *map, int64_t id);

/* Return a pointer to the value for `id`, initially 0. It is valid until the map is freed. */
int64_t *sheaf_idmap_at(sheaf_idmap *map, int64_t id) __attribute__((returns_nonnull));

/* Free the map's memory, leaving it empty and usable. */
void sheaf_idmap_free(sheaf_idmap *map);

#endif
