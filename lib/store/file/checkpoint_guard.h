/*
 * Protection from SQLite's "WAL-reset" race (3.7.0 to 3.51.2), in which a checkpoint that runs
 * beside a writer can lose a commit. docs/store.md has the argument. Private to lib/store.
 */
#ifndef SHEAF_STORE_FILE_CHECKPOINT_GUARD_H
#define SHEAF_STORE_FILE_CHECKPOINT_GUARD_H

/* The name of a VFS whose checkpoints copy nothing unless they hold the write lock. */
#define SHEAF_GUARDED_VFS "sheaf"

/* Register that VFS on top of SQLite's default one. Call this once, before any file is opened. */
void sheaf_checkpoint_guard_register(void);

#endif
