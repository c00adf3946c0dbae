#include "base/arena.h"

#define FIRST_CHUNK ((size_t)1 << 10) /* malloc() has a fast path up to this size */

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
/* Give each allocation its own block, so that AddressSanitizer sees overruns and use after free. */
#define LARGEST_CHUNK ((size_t)1)
#define LARGEST_KEPT ((size_t)1)
#define ALIGNMENT ((size_t)1)
#else
#define LARGEST_CHUNK ((size_t)64 << 20)
#define LARGEST_KEPT ((size_t)2 << 20)
#define ALIGNMENT sizeof(uint64_t)
#endif

struct sheaf_chunk {
    struct sheaf_chunk *previous;
    size_t size; /* including this header */
};

static char *reserve(sheaf_arena *arena, size_t size)
{
    size = (size + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
    if (!arena->chunk || arena->chunk->size - arena->used < size) {
        size_t grown = arena->chunk ? arena->chunk->size * 2 : FIRST_CHUNK;
        if (grown > LARGEST_CHUNK)
            grown = LARGEST_CHUNK;
        if (grown < size + sizeof *arena->chunk)
            grown = size + sizeof *arena->chunk;
        struct sheaf_chunk *chunk = sheaf_block_resize(NULL, 0, grown);
        *chunk = (struct sheaf_chunk){arena->chunk, grown};
        *arena = (sheaf_arena){chunk, sizeof *chunk};
    }
    char *memory = (char *)arena->chunk + arena->used;
    arena->used += size;
    return memory;
}

void *sheaf_arena_alloc(sheaf_arena *arena, size_t size)
{
    return memset(reserve(arena, size), 0, size);
}

char *sheaf_arena_copy(sheaf_arena *arena, sheaf_str bytes)
{
    char *copy = reserve(arena, bytes.size + 1);
    if (bytes.size)
        memcpy(copy, bytes.at, bytes.size);
    copy[bytes.size] = '\0';
    return copy;
}

char *sheaf_arena_text(sheaf_arena *arena, const char *text)
{
    return text ? sheaf_arena_copy(arena, sheaf_str_of(text)) : NULL;
}

char *sheaf_arena_join(sheaf_arena *arena, const char *head, const char *tail)
{
    char *joined = reserve(arena, strlen(head) + strlen(tail) + 1);
    stpcpy(stpcpy(joined, head), tail);
    return joined;
}

char *sheaf_arena_take(sheaf_arena *arena, sheaf_buf *buf)
{
    char *copy = sheaf_arena_copy(arena, sheaf_buf_str(buf));
    sheaf_buf_free(buf);
    return copy;
}

char *sheaf_arena_format(sheaf_arena *arena, const char *format, ...)
{
    sheaf_buf text = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&text, format, args);
    va_end(args);
    return sheaf_arena_take(arena, &text);
}

size_t sheaf_arena_size(const sheaf_arena *arena)
{
    size_t size = 0;
    for (const struct sheaf_chunk *chunk = arena->chunk; chunk; chunk = chunk->previous)
        size += chunk->size;
    return size;
}

sheaf_arena_position sheaf_arena_here(const sheaf_arena *arena)
{
    return *arena;
}

void sheaf_arena_rewind(sheaf_arena *arena, sheaf_arena_position position)
{
    while (arena->chunk && arena->chunk != position.chunk) {
        struct sheaf_chunk *chunk = arena->chunk;
        arena->chunk = chunk->previous;
        sheaf_block_free(chunk, chunk->size);
    }
    arena->used = position.used;
}

/* Keep the newest chunk of a modest size, which is likely to be enough for the arena's next use. */
void sheaf_arena_clear(sheaf_arena *arena)
{
    struct sheaf_chunk *kept = arena->chunk;
    while (kept && kept->size > LARGEST_KEPT)
        kept = kept->previous;
    sheaf_arena_rewind(arena, (sheaf_arena_position){kept, sizeof *kept});
    if (kept && kept->previous) {
        sheaf_arena_free(&(sheaf_arena){.chunk = kept->previous});
        kept->previous = NULL;
    }
}

void sheaf_arena_free(sheaf_arena *arena)
{
    sheaf_arena_rewind(arena, (sheaf_arena_position){0});
}
