/* Allocation and growable arrays. No function here returns NULL. */
#ifndef SHEAF_BASE_MEMORY_H
#define SHEAF_BASE_MEMORY_H

#include <stddef.h>
#include <stdint.h>

#define SHEAF_COUNT(array) (sizeof(array) / sizeof((array)[0]))

static inline int64_t sheaf_min(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t sheaf_max(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/*
 * Report that memory has run out, and exit. Every program defines this function. An open
 * transaction rolls back by itself.
 */
_Noreturn void sheaf_out_of_memory(void);

/* Allocate zeroed memory, which the caller releases with free(). */
void *sheaf_alloc(size_t size) __attribute__((returns_nonnull));

/* Copy a string. The caller releases the copy with free(). */
char *sheaf_strdup(const char *text) __attribute__((returns_nonnull));

/*
 * Allocate or resize a block. The caller keeps track of its size, and releases it with
 * sheaf_block_free(). New bytes are not zeroed.
 *
 * Everything that grows with the input is kept in blocks. A large block is mapped from an unlinked
 * temporary file, so the kernel can page it out and the heap stays small however long a list is.
 */
void *sheaf_block_resize(void *block, size_t old_size, size_t new_size)
    __attribute__((returns_nonnull));
void sheaf_block_free(void *block, size_t size);

/* Declare a growable array. Zero it before use. Its elements move when it grows. */
#define SHEAF_VEC(type)                                                                            \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t count, capacity;                                                                    \
    }

#define sheaf_vec_push(vec, ...)                                                                   \
    ((vec)->at = sheaf_vec_grow((vec)->at, &(vec)->capacity, (vec)->count + 1, sizeof *(vec)->at), \
     (vec)->at[(vec)->count] = (__VA_ARGS__), (void)(vec)->count++)

/* Fill an empty array with `size` zeroed elements. */
#define sheaf_vec_zeroed(vec, size)                                                                \
    ((vec)->count = (size), (void)((vec)->at = sheaf_vec_fill((vec)->at, &(vec)->capacity,         \
                                                              (vec)->count, sizeof *(vec)->at)))

#define sheaf_vec_free(vec)                                                                        \
    (sheaf_block_free((vec)->at, (vec)->capacity * sizeof *(vec)->at), (vec)->at = NULL,           \
     (void)((vec)->count = (vec)->capacity = 0))

/* The functions behind the macros above. */
void *sheaf_vec_grow(void *elements, size_t *capacity, size_t wanted, size_t element_size)
    __attribute__((returns_nonnull));
void *sheaf_vec_fill(void *elements, size_t *capacity, size_t wanted, size_t element_size)
    __attribute__((returns_nonnull));

#endif
