/*
 * An item's order is a run of blocks, each with the numbers of some members. A position is found by
 * adding up the blocks' sizes, and an edit rewrites one block. Private to lib/store.
 */
#ifndef SHEAF_STORE_MEMBERS_BLOCKS_H
#define SHEAF_STORE_MEMBERS_BLOCKS_H

#include "store/members/members.h"

enum {
    BLOCK_SIZE = 4096
};

/* Set `item`, and zero the rest. Free `numbers`. */
typedef struct {
    int64_t item;
    int64_t id, rank;
    sheaf_numbers numbers;
} block;

/*
 * Reads the block that has this position, or past the end the last. Returns the number of members
 * before it; -1 if there is no block.
 */
int64_t sheaf_block_read_at(sheaf_store *store, block *b, int64_t position);

/* Reads the first block of a higher rank. */
bool sheaf_block_read_next(sheaf_store *store, block *b);

/* Turns `b` into a new, empty block that follows it; or if it has no id, into the only one. */
void sheaf_block_add(sheaf_store *store, block *b);

/* An empty one is deleted. */
void sheaf_block_write(sheaf_store *store, const block *b);

/* Appends members that have been in another block, and tells them so. */
void sheaf_block_adopt(sheaf_store *store, block *b, sheaf_ids numbers);

/* Moves the second half of a block into a new one. */
void sheaf_block_halve(sheaf_store *store, block *b);

/* Tells all of an item's members which block they are in. */
void sheaf_blocks_claim_members(sheaf_store *store, int64_t item);

static inline sheaf_ids block_slice(const block *b, size_t from, size_t end)
{
    return from < end ? (sheaf_ids){b->numbers.at + from, end - from} : (sheaf_ids){0};
}

#endif
