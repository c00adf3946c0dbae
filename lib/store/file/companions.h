/* The files that lie beside a store, named after it. */
#ifndef SHEAF_STORE_FILE_COMPANIONS_H
#define SHEAF_STORE_FILE_COMPANIONS_H

#include "store/store.h"

/* The path of the one with this ending, such as "-clock". */
const char *sheaf_store_companion(const sheaf_store *store, const char *ending, sheaf_arena *arena);

/*
 * Opens one to read and write, or returns -1 with errno set. A new one gets the store's owner and
 * mode, as SQLite's own do.
 */
int sheaf_store_open_companion(const sheaf_store *store, const char *path);

#endif
