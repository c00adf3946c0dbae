/* A number for each of many ids. Where the ids lie close together, each takes about nine bytes. */
#ifndef SHEAF_BASE_IDMAP_H
#define SHEAF_BASE_IDMAP_H

#include "base/table.h"

/* Starts zeroed. */
typedef struct {
    sheaf_table pages;
    SHEAF_VEC(struct sheaf_idmap_page { int64_t *values; }) by_number;
    sheaf_arena arena;
} sheaf_idmap;

/* 0 for an id that has been given none. */
int64_t sheaf_idmap_get(const sheaf_idmap *map, int64_t id);

/* The id's number, to read or to change. It never moves. */
int64_t *sheaf_idmap_at(sheaf_idmap *map, int64_t id) __attribute__((returns_nonnull));

/* Leaves the map empty and usable. */
void sheaf_idmap_free(sheaf_idmap *map);

#endif
