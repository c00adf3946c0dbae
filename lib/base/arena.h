/* Memory for many small things that end together: one request, page or record. */
#ifndef SHEAF_BASE_ARENA_H
#define SHEAF_BASE_ARENA_H

#include "base/buf.h"

/* Starts zeroed. What it hands out never moves. */
typedef struct {
    struct sheaf_chunk *chunk;
    size_t used;
} sheaf_arena;

typedef sheaf_arena sheaf_arena_position;

/* Zeroed, and aligned for any pointer or number. */
void *sheaf_arena_alloc(sheaf_arena *arena, size_t size) __attribute__((returns_nonnull));

/* Each result ends in NUL. */
char *sheaf_arena_copy(sheaf_arena *arena, sheaf_str bytes) __attribute__((returns_nonnull));
char *sheaf_arena_join(sheaf_arena *arena, const char *head, const char *tail)
    __attribute__((returns_nonnull));
char *sheaf_arena_format(sheaf_arena *arena, const char *format, ...) SHEAF_PRINTF(2)
    __attribute__((returns_nonnull));

/* NULL gives NULL. */
char *sheaf_arena_text(sheaf_arena *arena, const char *text);

/* Moves a buffer's contents into the arena, and frees the buffer. */
char *sheaf_arena_take(sheaf_arena *arena, sheaf_buf *buf) __attribute__((returns_nonnull));

/* The bytes that it takes up. */
size_t sheaf_arena_size(const sheaf_arena *arena);

/* Rewinding ends all that was allocated since the mark. */
sheaf_arena_position sheaf_arena_here(const sheaf_arena *arena);
void sheaf_arena_rewind(sheaf_arena *arena, sheaf_arena_position mark);

/* Ends everything, but keeps some memory for reuse. */
void sheaf_arena_clear(sheaf_arena *arena);
void sheaf_arena_free(sheaf_arena *arena);

#endif
