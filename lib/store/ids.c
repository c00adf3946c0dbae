#include "store/ids.h"

#include "store/internal.h"

#include <stdlib.h>

static int compare_ids(const void *a, const void *b)
{
    int64_t x = *(const int64_t *)a;
    int64_t y = *(const int64_t *)b;
    return (x > y) - (x < y);
}

void sheaf_ids_sort(int64_t *ids, size_t count)
{
    if (count > 1)
        qsort(ids, count, sizeof *ids, compare_ids);
}

size_t sheaf_ids_sort_unique(int64_t *ids, size_t count)
{
    sheaf_ids_sort(ids, count);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!kept || ids[kept - 1] != ids[i])
            ids[kept++] = ids[i];
    return kept;
}

bool sheaf_store_sorted_ids_have(sheaf_ids ids, int64_t id)
{
    return ids.count && bsearch(&id, ids.at, ids.count, sizeof id, compare_ids);
}

const char *sheaf_store_ids_json(sheaf_buf *json, sheaf_ids ids)
{
    sheaf_buf_set(json, sheaf_str_of("["));
    for (size_t i = 0; i < ids.count; i++) {
        sheaf_buf_put(json, i ? "," : "");
        sheaf_buf_number(json, ids.at[i]);
    }
    sheaf_buf_char(json, ']');
    return json->at;
}

/* Read a JSON array of numbers, and return their count. `ids` needs room for one per two bytes. */
static size_t parse_ids(sheaf_str json, int64_t *ids)
{
    size_t count = 0;
    uint64_t number = 0;
    for (size_t i = 2; json.size > strlen("[]") && i < json.size; i++) {
        number = number * 10 + (uint64_t)(json.at[i - 1] - '0');
        if (json.at[i] == ',' || i + 1 == json.size) {
            ids[count++] = (int64_t)number;
            number = 0;
            i++;
        }
    }
    return count;
}

void sheaf_store_parse_ids(sheaf_str json, sheaf_numbers *ids)
{
    ids->at = sheaf_vec_grow(ids->at, &ids->capacity, json.size / 2 + 1, sizeof *ids->at);
    ids->count = parse_ids(json, ids->at);
}

sheaf_ids sheaf_store_column_ids(db_row *row, int column, sheaf_arena *arena)
{
    sheaf_str json = sheaf_db_column_bytes(row, column);
    if (json.size <= strlen("[]"))
        return (sheaf_ids){0};
    int64_t *ids = sheaf_arena_alloc(arena, json.size / 2 * sizeof *ids);
    return (sheaf_ids){ids, parse_ids(json, ids)};
}

sheaf_ids sheaf_store_collect_ids(sheaf_store *store, db_row *row, sheaf_arena *arena)
{
    sheaf_buf ids = {0};
    for (; row; row = sheaf_db_next(&store->db, row)) {
        int64_t id = sheaf_db_column(row, 0);
        sheaf_buf_add(&ids, SHEAF_KEY(id));
    }
    size_t count = ids.size / sizeof(int64_t);
    return (sheaf_ids){(void *)sheaf_arena_take(arena, &ids), count};
}
