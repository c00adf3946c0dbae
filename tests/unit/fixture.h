/* A store in a temporary file, with one source and the sets a, a:b and c. */
#ifndef SHEAF_TESTS_UNIT_FIXTURE_H
#define SHEAF_TESTS_UNIT_FIXTURE_H

#include "store/items/put.h"
#include "tests/unit/support.h"

#include <unistd.h>

enum {
    SETS = 3
};

typedef struct {
    char path[sizeof "/tmp/sheaf-test.XXXXXX"];
    sheaf_store *store;
    sheaf_arena arena;
    sheaf_error error;
    int64_t source, sets[SETS];
} fixture;

static inline void commit(fixture *f)
{
    assert_int_equal(sheaf_store_end(f->store, SHEAF_OK, &f->error), SHEAF_OK);
}

static inline void open_fixture(fixture *f)
{
    static const char *const specs[SETS] = {"a", "a:b", "c"};
    *f = (fixture){.path = "/tmp/sheaf-test.XXXXXX"};
    close(mkstemp(f->path));
    assert_int_equal(sheaf_store_open(f->path, SHEAF_STORE_CREATE, NULL, &f->store, &f->error),
                     SHEAF_OK);
    sheaf_store_begin_write(f->store);
    f->source = sheaf_store_save_source(f->store, &(sheaf_source){.name = "s", .kind = "file"});
    for (size_t i = 0; i < SETS; i++)
        f->sets[i] = sheaf_store_ensure_set(f->store, specs[i], NULL);
    commit(f);
}

static inline void close_fixture(fixture *f)
{
    sheaf_store_close(f->store);
    static const char *const endings[] = {"", "-wal", "-shm", "-clock"};
    for (size_t i = 0; i < SHEAF_COUNT(endings); i++)
        unlink(sheaf_arena_join(&f->arena, f->path, endings[i]));
    sheaf_arena_free(&f->arena);
    sheaf_error_clear(&f->error);
}

#endif
