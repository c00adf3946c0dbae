#include "base/memory.h"

#include "base/file.h"

#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define FIRST_BYTES ((size_t)256)
#define MAPPED_FROM ((size_t)4 << 20)

static void *checked(void *memory)
{
    if (!memory)
        sheaf_out_of_memory();
    return memory;
}

void *sheaf_alloc(size_t size)
{
    return checked(calloc(1, size ? size : 1));
}

char *sheaf_strdup(const char *text)
{
    return checked(strdup(text));
}

static void *map_block(size_t size)
{
    void *block = MAP_FAILED;
    int fd = sheaf_temp_descriptor();
    if (fd >= 0) {
        /* Reserve the space now, or a full disk would raise SIGBUS on some later write. */
        if (posix_fallocate(fd, 0, (off_t)size) == 0)
            block = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
        close(fd);
    }
    if (block == MAP_FAILED)
        block = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return checked(block == MAP_FAILED ? NULL : block);
}

void *sheaf_block_resize(void *block, size_t old_size, size_t new_size)
{
    if (old_size < MAPPED_FROM && new_size < MAPPED_FROM)
        return checked(realloc(block, new_size ? new_size : 1));
    void *moved = new_size < MAPPED_FROM ? sheaf_alloc(new_size) : map_block(new_size);
    if (block)
        memcpy(moved, block, old_size < new_size ? old_size : new_size);
    sheaf_block_free(block, old_size);
    return moved;
}

void sheaf_block_free(void *block, size_t size)
{
    if (size < MAPPED_FROM)
        free(block);
    else
        munmap(block, size);
}

void *sheaf_vec_grow(void *elements, size_t *capacity, size_t wanted, size_t element_size)
{
    if (elements && wanted <= *capacity)
        return elements;
    if (wanted > SIZE_MAX / 2 / element_size)
        sheaf_out_of_memory();
    size_t grown = *capacity ? *capacity * 2 : FIRST_BYTES / element_size;
    if (grown < wanted)
        grown = wanted;
    elements = sheaf_block_resize(elements, *capacity * element_size, grown * element_size);
    *capacity = grown;
    return elements;
}

void *sheaf_vec_fill(void *elements, size_t *capacity, size_t wanted, size_t element_size)
{
    elements = sheaf_vec_grow(elements, capacity, wanted, element_size);
    return memset(elements, 0, wanted * element_size);
}
