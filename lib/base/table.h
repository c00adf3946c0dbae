/*
 * A hash set of byte strings that numbers its keys 1, 2, 3 in order of insertion. The caller keeps
 * any values in a parallel array.
 */
#ifndef SHEAF_BASE_TABLE_H
#define SHEAF_BASE_TABLE_H

#include "base/arena.h"

/* Zero this before use. */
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

/*
 * Add a copy of `key` if it is new, and return its number. `added`, which may be NULL, is set to
 * whether the key was new.
 */
uint32_t sheaf_table_add(sheaf_table *table, sheaf_str key, bool *added);

/* Return the number of `key`, or 0 if it is not in the table. */
uint32_t sheaf_table_find(const sheaf_table *table, sheaf_str key);

/*
 * Return the key that has `number`. It is aligned, ends in NUL, and is valid until the table is
 * freed.
 */
sheaf_str sheaf_table_key(const sheaf_table *table, uint32_t number);

/* Return the key that has `number`, for a table whose keys are int64_t values. */
int64_t sheaf_table_id(const sheaf_table *table, uint32_t number);

uint32_t sheaf_table_count(const sheaf_table *table);

/* Free the table's memory, leaving it empty and usable. */
void sheaf_table_free(sheaf_table *table);

/* Use the bytes of a variable as a key. */
#define SHEAF_KEY(variable) ((sheaf_str){(const char *)&(variable), sizeof(variable)})

/*
 * Hash `bytes`. The hash is not cryptographic and can differ between machines, so store it only
 * together with a check for that.
 */
uint64_t sheaf_hash(uint64_t seed, sheaf_str bytes);

#endif
