/* An arena allocator, for many small objects that are freed together: a request, page or record. */
#ifndef SHEAF_BASE_ARENA_H
#define SHEAF_BASE_ARENA_H

#include "base/buf.h"

/*
 * Zero an arena before use. Its allocations never move, and last until it is rewound, cleared or
 * freed.
 */
typedef struct {
    struct sheaf_chunk *chunk;
    size_t used;
} sheaf_arena;

typedef sheaf_arena sheaf_arena_position;

/* Allocate zeroed memory that is aligned for any pointer or number. */
void *sheaf_arena_alloc(sheaf_arena *arena, size_t size) __attribute__((returns_nonnull));

/* Copy `bytes` into the arena, and add a NUL. */
char *sheaf_arena_copy(sheaf_arena *arena, sheaf_str bytes) __attribute__((returns_nonnull));

/* Concatenate two strings into the arena. */
char *sheaf_arena_join(sheaf_arena *arena, const char *head, const char *tail)
    __attribute__((returns_nonnull));

/* Format a string into the arena, as printf() does. */
char *sheaf_arena_format(sheaf_arena *arena, const char *format, ...) SHEAF_PRINTF(2)
    __attribute__((returns_nonnull));

/* Copy a string into the arena. Returns NULL if `text` is NULL. */
char *sheaf_arena_text(sheaf_arena *arena, const char *text);

/* Copy a buffer's contents into the arena as a string, and free the buffer. */
char *sheaf_arena_take(sheaf_arena *arena, sheaf_buf *buf) __attribute__((returns_nonnull));

/* Return the number of bytes that the arena holds, used or not. */
size_t sheaf_arena_size(const sheaf_arena *arena);

/* Return the arena's current position, for sheaf_arena_rewind(). */
sheaf_arena_position sheaf_arena_here(const sheaf_arena *arena);

/* Free everything that was allocated since `position` was taken. */
void sheaf_arena_rewind(sheaf_arena *arena, sheaf_arena_position position);

/* Free all allocations, but keep some memory for reuse. */
void sheaf_arena_clear(sheaf_arena *arena);

void sheaf_arena_free(sheaf_arena *arena);

#endif
