#include "store/file/checkpoint_guard.h"

#include <sqlite3.h>
#include <stdbool.h>
#include <stddef.h>

/* Two of the locks that SQLite's "WAL-mode File Format" lists in section 2.3. */
enum {
    WRITE_LOCK = 0,
    COPY_LOCK = 3 /* READ_LOCK(0), which a checkpoint holds alone while it copies pages */
};

/* The guard's state, which follows the default VFS's own part of an open file. */
typedef struct {
    sqlite3_io_methods methods; /* first, so that the file's pMethods leads here */
    int (*lock)(sqlite3_file *file, int offset, int count, int flags);
    bool holds_write_lock;
} guard;

static size_t guard_offset(const sqlite3_vfs *base)
{
    return ((size_t)base->szOsFile + _Alignof(guard) - 1) / _Alignof(guard) * _Alignof(guard);
}

static int lock_guarded(sqlite3_file *file, int offset, int count, int flags)
{
    guard *g = (guard *)file->pMethods;
    bool takes = flags == (SQLITE_SHM_LOCK | SQLITE_SHM_EXCLUSIVE);
    if (takes && offset == COPY_LOCK && !g->holds_write_lock)
        return SQLITE_BUSY;
    int result = g->lock(file, offset, count, flags);
    if (offset == WRITE_LOCK && result == SQLITE_OK)
        g->holds_write_lock = takes;
    return result;
}

static int open_guarded(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                        int *granted)
{
    sqlite3_vfs *base = vfs->pAppData;
    int result = base->xOpen(base, name, file, flags, granted);
    if (result != SQLITE_OK || !(flags & SQLITE_OPEN_MAIN_DB) || !file->pMethods->xShmLock)
        return result;
    guard *g = (guard *)((char *)file + guard_offset(base));
    *g = (guard){.methods = *file->pMethods, .lock = file->pMethods->xShmLock};
    g->methods.xShmLock = lock_guarded;
    file->pMethods = &g->methods;
    return SQLITE_OK;
}

void sheaf_checkpoint_guard_register(void)
{
    static sqlite3_vfs vfs;
    sqlite3_vfs *base = sqlite3_vfs_find(NULL);
    vfs = *base;
    vfs.zName = SHEAF_GUARDED_VFS;
    vfs.szOsFile = (int)(guard_offset(base) + sizeof(guard));
    vfs.pAppData = base;
    vfs.xOpen = open_guarded;
    sqlite3_vfs_register(&vfs, false);
}
