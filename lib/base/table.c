#include "base/table.h"

static uint64_t mix(uint64_t value)
{
    value = (value ^ value >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    return value ^ value >> 29;
}

uint64_t sheaf_hash(uint64_t seed, sheaf_str bytes)
{
    uint64_t hash = mix(seed + bytes.size);
    uint64_t word = 0;
    for (; bytes.size >= sizeof word; bytes.at += sizeof word, bytes.size -= sizeof word) {
        memcpy(&word, bytes.at, sizeof word);
        hash = mix(hash ^ word);
    }
    word = 0;
    if (bytes.size)
        memcpy(&word, bytes.at, bytes.size);
    return mix(mix(hash ^ word));
}

/* Find the slot that holds `key`, or the free slot where it belongs. */
static struct sheaf_slot *probe(const sheaf_table *table, sheaf_str key, uint32_t hash)
{
    size_t mask = table->slots.count - 1;
    for (size_t i = hash & mask;; i = (i + 1) & mask) {
        struct sheaf_slot *slot = &table->slots.at[i];
        if (!slot->number ||
            (slot->hash == hash && sheaf_str_equal(table->keys.at[slot->number - 1], key)))
            return slot;
    }
}

static void grow(sheaf_table *table)
{
    sheaf_table old = {.slots = table->slots};
    if (old.slots.count > UINT32_MAX / 2)
        sheaf_out_of_memory();
    /*
     * Seed with an address, which differs between runs, so that no document can be crafted to
     * collide.
     */
    if (!old.slots.count)
        table->seed = (uintptr_t)table;
    memset(&table->slots, 0, sizeof table->slots);
    sheaf_vec_zeroed(&table->slots, old.slots.count ? old.slots.count * 2 : 64);
    for (size_t i = 0; i < old.slots.count; i++) {
        struct sheaf_slot slot = old.slots.at[i];
        if (slot.number)
            *probe(table, table->keys.at[slot.number - 1], slot.hash) = slot;
    }
    sheaf_vec_free(&old.slots);
}

uint32_t sheaf_table_add(sheaf_table *table, sheaf_str key, bool *added)
{
    if (table->keys.count >= table->slots.count / 2)
        grow(table);
    uint32_t hash = (uint32_t)sheaf_hash(table->seed, key);
    struct sheaf_slot *slot = probe(table, key, hash);
    if (added)
        *added = !slot->number;
    if (!slot->number) {
        sheaf_vec_push(&table->keys, (sheaf_str){sheaf_arena_copy(&table->bytes, key), key.size});
        *slot = (struct sheaf_slot){hash, (uint32_t)table->keys.count};
    }
    return slot->number;
}

uint32_t sheaf_table_find(const sheaf_table *table, sheaf_str key)
{
    if (!table->slots.count)
        return 0;
    return probe(table, key, (uint32_t)sheaf_hash(table->seed, key))->number;
}

sheaf_str sheaf_table_key(const sheaf_table *table, uint32_t number)
{
    return table->keys.at[number - 1];
}

int64_t sheaf_table_id(const sheaf_table *table, uint32_t number)
{
    int64_t id;
    memcpy(&id, sheaf_table_key(table, number).at, sizeof id);
    return id;
}

uint32_t sheaf_table_count(const sheaf_table *table)
{
    return (uint32_t)table->keys.count;
}

void sheaf_table_free(sheaf_table *table)
{
    sheaf_arena_free(&table->bytes);
    sheaf_vec_free(&table->keys);
    sheaf_vec_free(&table->slots);
}
