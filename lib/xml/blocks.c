/* Every block is malloc's own, so one may be made with this allocator and freed without it. */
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

/* A block of class N has room for N steps. */
static _Thread_local struct {
    block *of[CLASSES];
    size_t room;
    bool is_on;
} kept;

static void *take(size_t size)
{
    if (size >= (size_t)(CLASSES - 3) * STEP || !kept.is_on)
        return malloc(size);
    /* glibc's blocks have an odd number of steps, and at least three. */
    size_t class = (size + STEP - 1) / STEP | 1;
    block **first = &kept.of[class < 3 ? 3 : class];
    block *found = *first;
    if (!found)
        return malloc(size);
    *first = found->next;
    kept.room++;
    return found;
}

static void give(void *memory)
{
    size_t class = kept.room && memory ? malloc_usable_size(memory) / STEP : 0;
    if (!class || class >= CLASSES) {
        free(memory);
        return;
    }
    block *freed = memory;
    freed->next = kept.of[class];
    kept.of[class] = freed;
    kept.room--;
}

static void install(void)
{
    xmlMemSetup(give, take, realloc, strdup);
}

void sheaf_xml_blocks_install(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install);
}

void sheaf_xml_blocks_keep(void)
{
    kept.is_on = true;
    kept.room = MOST_KEPT;
}

void sheaf_xml_blocks_release(void)
{
    for (size_t i = 0; i < CLASSES; i++) {
        for (block *next; kept.of[i]; kept.of[i] = next) {
            next = kept.of[i]->next;
            free(kept.of[i]);
        }
    }
    kept.is_on = false;
    kept.room = 0;
}
