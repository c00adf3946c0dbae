/* A set of byte strings that numbers them 1, 2, 3 as they come. Values go in an array beside it. */
#ifndef SHEAF_BASE_TABLE_H
#define SHEAF_BASE_TABLE_H

#include "base/arena.h"

/* Starts zeroed. */
typedef struct {
    sheaf_arena bytes;
    SHEAF_VEC(sheaf_str) keys;
    SHEAF_VEC(struct sheaf_slot {
        uint32_t hash;
        uint32_t number;
    })
    slots;
    uint64_t seed;
} sheaf_table;

/* The key's number. `added`, unless NULL, tells whether the key is new. */
uint32_t sheaf_table_add(sheaf_table *table, sheaf_str key, bool *added);

/* The key's number, or 0. */
uint32_t sheaf_table_find(const sheaf_table *table, sheaf_str key);

/* The table's own copy: aligned, ending in NUL, and valid until the table is freed. */
sheaf_str sheaf_table_key(const sheaf_table *table, uint32_t number);

/* The same for a key that was an int64_t. */
int64_t sheaf_table_id(const sheaf_table *table, uint32_t number);

uint32_t sheaf_table_count(const sheaf_table *table);

/* Leaves the table empty and usable. */
void sheaf_table_free(sheaf_table *table);

/* A variable's bytes as a key. */
#define SHEAF_KEY(variable) ((sheaf_str){(const char *)&(variable), sizeof(variable)})

/* Not cryptographic, and not the same on every machine: store it only with a check of that. */
uint64_t sheaf_hash(uint64_t seed, sheaf_str bytes);

#endif
