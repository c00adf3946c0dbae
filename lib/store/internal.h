/* What the files of lib/store share. */
#ifndef SHEAF_STORE_INTERNAL_H
#define SHEAF_STORE_INTERNAL_H

#include "store/db.h"
#include "store/items.h"
#include "store/members.h"
#include "store/put.h"

#include <sys/stat.h>
#include <zstd.h>

/* What is known of a scope in this transaction. */
typedef struct {
    int64_t id;
    const sheaf_source *source;
    const sheaf_set *set;
    const sheaf_format *format;
    sheaf_scope_counts delta; /* not yet in the table */
    int64_t visit;            /* see listing.c */
} scope_cache;

/* Forgotten at each begin. */
typedef struct {
    int64_t first_head, head;         /* of the log, at the begin and now */
    int64_t first_top_item, top_item; /* the highest item id, likewise */
    struct {
        int64_t first, last, datestamp;
    } batch; /* the one last looked up */
    struct {
        int64_t id;
        sheaf_origin is;
        sheaf_arena arena;
    } origin; /* likewise */
    sheaf_arena arena;
    sheaf_table scope_ids;
    SHEAF_VEC(scope_cache) scopes;
    sheaf_table set_specs;
    SHEAF_VEC(int64_t) set_ids;
    const char *repository_id;
    int64_t visits;
    int64_t source_free_of_clashes;
} transaction;

struct sheaf_store {
    database db;
    struct stat file; /* as it was opened */
    transaction now;
    char *actor, *reason;
    int64_t change_set;          /* 0 until it has a row */
    int64_t date, clock_read_at; /* see clock.c */
    bool has_told_of_clock, has_written;
    int wal_pages;      /* after a commit, until the WAL has been tended */
    int wal_pages_held; /* when a reader last kept the WAL from being emptied */
    ZSTD_CCtx *compressor;
    ZSTD_DCtx *decompressor;
    sheaf_buf packed, unpacked;
    sheaf_arena scratch; /* rewound by whoever uses it */
};

/* The bits of change.what. They are part of the file format. */
enum {
    CHANGE_CREATED = 1,
    CHANGE_DELETED = 2,
    CHANGE_REVIVED = 4,
    CHANGE_RECORDS = 8,
    CHANGE_SETS = 16,
    CHANGE_MEMBERS = 32,
    CHANGE_SOURCE = 64,
    CHANGE_CONTEXT = 128, /* only its map: a parent or a setting changed */
    CHANGE_HUB = 256,     /* no item: a setting, set or source */
};

/* An item on its way from one state to the next. */
typedef struct {
    sheaf_store *store;
    sheaf_item before, after; /* before.seq is 0 for a new one */
    int what;
    SHEAF_VEC(int64_t) children; /* those that gained or lost it as a parent */
} edit;

/* schema.c */
SHEAF_CHECKED sheaf_status store_prepare_file(database *db, sheaf_store_mode mode,
                                              sheaf_error *error);
void store_create_tables(database *db);

/* clock.c: the datestamp for the commit that must follow. */
int64_t store_stamp_commit(sheaf_store *store);

/* wal.c: on opening, after each transaction, and on closing. */
void store_watch_wal(sheaf_store *store);
void store_tend_wal(sheaf_store *store);
void store_leave_wal(sheaf_store *store);

/* origins.c: 0 for NULL. */
int64_t store_origin_id(sheaf_store *store, const sheaf_origin *origin);

/* log.c */
void store_forget_transaction(sheaf_store *store);
int64_t store_log(sheaf_store *store, const char *kind, const char *name, const char *before);

/* scopes.c: the pointer is valid until the next call. */
scope_cache *store_scope(sheaf_store *store, int64_t id);
void store_write_counts(sheaf_store *store);

/* The first column of `row` and of those after it. */
sheaf_ids store_collect_ids(sheaf_store *store, db_row *row, sheaf_arena *arena);

/* members.c */
db_value store_proxy_value(const sheaf_member *member);

/* listing.c */
void store_relist(sheaf_store *store, const sheaf_item *before, const sheaf_item *after);

/* edit.c: edit_note() gives the item its sequence number for this transaction. */
int64_t edit_note(edit *e, int what);
void edit_finish(edit *e);

/* records.c: replaces `body` with that of a row that starts with codec and body, if it is whole. */
bool store_unpack(sheaf_store *store, db_row *row, sheaf_buf *body);
void edit_write_record(edit *e, const sheaf_record *record);
void edit_drop_records(edit *e, int64_t format); /* with 0, those of every format */

/* member_edits.c */
void edit_replace_members(edit *e, const sheaf_member *members, size_t count);
void edit_remove_child(edit *e, int64_t child);

#endif
