/* Every block comes from malloc(), so it is also safe to free it with plain free(). */
#include "xml/blocks.h"

#include <libxml/xmlmemory.h>
#include <malloc.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum {
    STEP = 8,
    CLASSES = 64,
    MOST_KEPT = 16384
};

typedef struct block {
    struct block *next;
} block;

/* Free lists by size class. A block of class N holds N * STEP bytes. */
static _Thread_local struct {
    block *free_lists[CLASSES];
    size_t room;
    bool is_on;
} cache;

static void *cached_malloc(size_t size)
{
    if (size >= (size_t)(CLASSES - 3) * STEP || !cache.is_on)
        return malloc(size);
    /* The usable size of a glibc block is an odd multiple of STEP, and at least 3 * STEP. */
    size_t class = (size + STEP - 1) / STEP | 1;
    block **first = &cache.free_lists[class < 3 ? 3 : class];
    block *found = *first;
    if (!found)
        return malloc(size);
    *first = found->next;
    cache.room++;
    return found;
}

static void cached_free(void *memory)
{
    size_t class = cache.room && memory ? malloc_usable_size(memory) / STEP : 0;
    if (!class || class >= CLASSES) {
        free(memory);
        return;
    }
    block *freed = memory;
    freed->next = cache.free_lists[class];
    cache.free_lists[class] = freed;
    cache.room--;
}

static void install(void)
{
    xmlMemSetup(cached_free, cached_malloc, realloc, strdup);
}

void sheaf_xml_blocks_install(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install);
}

void sheaf_xml_blocks_keep(void)
{
    cache.is_on = true;
    cache.room = MOST_KEPT;
}

void sheaf_xml_blocks_release(void)
{
    for (size_t i = 0; i < CLASSES; i++) {
        for (block *next; cache.free_lists[i]; cache.free_lists[i] = next) {
            next = cache.free_lists[i]->next;
            free(cache.free_lists[i]);
        }
    }
    cache.is_on = false;
    cache.room = 0;
}
