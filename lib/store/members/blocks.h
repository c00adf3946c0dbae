/*
 * The order of an item's members is kept as a series of blocks, each with the numbers of some
 * members. A position is found by adding up the blocks' sizes, and an edit rewrites one block.
 * Private to lib/store.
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
 * Read the block that has this position, or the last block if the position is past the end. Returns
 * the number of members before the block, or -1 if the item has no block.
 */
int64_t sheaf_block_read_at(sheaf_store *store, block *b, int64_t position);

/* Replace `b` with the next block, by rank. Returns false if there is none. */
bool sheaf_block_read_next(sheaf_store *store, block *b);

/* Turn `b` into a new, empty block that follows it. If `b` has no id, it becomes the only block. */
void sheaf_block_add(sheaf_store *store, block *b);

/* Write a block, or delete it if it is empty. */
void sheaf_block_write(sheaf_store *store, const block *b);

/* Append members that were in another block, and point their rows to this one. */
void sheaf_block_adopt(sheaf_store *store, block *b, sheaf_ids numbers);

/* Move the second half of a block into a new block. */
void sheaf_block_halve(sheaf_store *store, block *b);

/* Point the row of each of an item's members to the block that it is in. */
void sheaf_blocks_claim_members(sheaf_store *store, int64_t item);

static inline sheaf_ids block_slice(const block *b, size_t from, size_t end)
{
    return from < end ? (sheaf_ids){b->numbers.at + from, end - from} : (sheaf_ids){0};
}

#endif
