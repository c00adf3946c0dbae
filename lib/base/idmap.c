#include "base/idmap.h"

enum {
    PAGE_IDS = 64
};

int64_t sheaf_idmap_get(const sheaf_idmap *map, int64_t id)
{
    uint64_t page = (uint64_t)id / PAGE_IDS;
    uint32_t number = sheaf_table_find(&map->pages, SHEAF_KEY(page));
    return number ? map->by_number.at[number - 1].values[(uint64_t)id % PAGE_IDS] : 0;
}

int64_t *sheaf_idmap_at(sheaf_idmap *map, int64_t id)
{
    uint64_t page = (uint64_t)id / PAGE_IDS;
    bool is_new;
    uint32_t number = sheaf_table_add(&map->pages, SHEAF_KEY(page), &is_new);
    if (is_new)
        sheaf_vec_push(&map->by_number, (struct sheaf_idmap_page){sheaf_arena_alloc(
                                            &map->arena, PAGE_IDS * sizeof(int64_t))});
    return &map->by_number.at[number - 1].values[(uint64_t)id % PAGE_IDS];
}

void sheaf_idmap_free(sheaf_idmap *map)
{
    sheaf_table_free(&map->pages);
    sheaf_vec_free(&map->by_number);
    sheaf_arena_free(&map->arena);
}
