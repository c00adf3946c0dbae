/* The files that lie beside a store, named after it. */
#ifndef SHEAF_STORE_FILE_COMPANIONS_H
#define SHEAF_STORE_FILE_COMPANIONS_H

#include "store/store.h"

/* Return the path of the companion file with this ending, such as "-clock". */
const char *sheaf_store_companion(const sheaf_store *store, const char *ending, sheaf_arena *arena);

/*
 * Open a companion file to read and write. Returns -1 and sets errno on failure. A new file gets
 * the store's owner and mode, as SQLite's own files do.
 */
int sheaf_store_open_companion(const sheaf_store *store, const char *path);

#endif
