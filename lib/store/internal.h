/* What the files of lib/store share. */
#ifndef SHEAF_STORE_INTERNAL_H
#define SHEAF_STORE_INTERNAL_H

#include "base/idmap.h"
#include "store/file/db.h"
#include "store/history/changes.h"
#include "store/items/formats.h"
#include "store/items/items.h"
#include "store/items/visibility.h"
#include "store/items/write.h"
#include "store/members/members.h"
#include "store/records/packer.h"
#include "store/records/recipes.h"
#include "store/view.h"

#include <sys/stat.h>
#include <zstd.h>

enum {
    ZSTD_LEVEL = 1,
    SMALL_RECORD_BYTES = 64 << 10 /* a longer one gains nothing from a dictionary */
};

/* The values of listing.shown. They are part of the file format. */
typedef enum {
    LEFT = -1, /* the item was in the set once */
    HELD = 0,
    SHOWN = 1,  /* the scope's own map aggregates it */
    UNSEEN = 2, /* the item has never been public, and counts for nothing */
} standing;

/* A row of listing: bit N stands for the change at `number` * SPAN_SEQS + N. */
enum {
    SPAN_SEQS = 64
};
typedef struct {
    int64_t number;
    uint64_t bits;
} listing_span;

#define ITEM_COLUMNS                                                                               \
    "item.id, space, item.key, source, item.seq, deleted, top, sets, formats, aggregation, map_format, members, last_member, former_sets, withheld"

/* The bits of record.flags. They are part of the file format. */
enum {
    RECORD_HAS_STATEMENTS = 1,
    RECORD_IS_INVALID = 2,
    RECORD_HAS_INVALID_ABOUT = 4
};
#define RECORD_COLUMNS "codec, body, about, source_datestamp, origin, flags, derivation"
enum {
    RECORD_COLUMN_COUNT = 7
};

/* Of a row of any_record or graph_part. */
#define AS_OF(then) "seq <= " then " AND (until_seq IS NULL OR until_seq > " then ")"

/* What a dictionary is for. */
typedef struct {
    int64_t source, format;
    bool is_statements;
} record_kind;

/* What is known of a scope in this transaction. */
typedef struct {
    int64_t id;
    const sheaf_source *source;
    const sheaf_set *set;
    const sheaf_format *format;
    sheaf_scope_counts delta;                  /* not yet in the table */
    listing_span unwritten[UNSEEN - LEFT + 1]; /* likewise, by standing */
    listing_span uncleared[UNSEEN - LEFT + 1]; /* bits that the table still has, but should not */
    int64_t visit;                             /* see items/listing.c */
} scope_cache;

struct setting {
    const char *key, *value;
};

/* Forgotten at each begin, unless a reader finds the file unchanged. */
typedef struct {
    int64_t first_head, head;         /* of the log, at the begin and now */
    int64_t head_datestamp;           /* 0 until it is asked for */
    int64_t first_top_item, top_item; /* the highest item id, likewise */
    struct {
        int64_t first, last, datestamp;
    } commit; /* the one last looked up */
    struct {
        int64_t id;
        sheaf_origin is;
        sheaf_arena arena;
    } origin; /* likewise */
    struct row_at_hand {
        db_row *row; /* NULL when there is none */
        const sheaf_item_walk *walk;
        int64_t item, format;
        sheaf_buf seqs;
    } at_hand; /* the record that a walk has read along with its latest item */
    sheaf_arena arena;
    sheaf_table scope_ids;
    SHEAF_VEC(scope_cache) scopes;
    sheaf_table set_specs;
    SHEAF_VEC(int64_t) set_ids;
    const sheaf_format *named_format;   /* the one last asked for */
    const sheaf_source *named_source;   /* likewise */
    SHEAF_VEC(struct setting) settings; /* empty until one is asked for */
    sheaf_ids sources;                  /* likewise */
    const char *repository_id;
    bool is_reusable;
    bool has_unwritten_listings, has_made_dictionary;
    int64_t visits;
    int64_t source_free_of_clashes;
    int64_t source_with_reset_harvests;
    int has_recipes;   /* 1 or -1, once it has been asked */
    int withholds;     /* likewise */
    sheaf_numbers due; /* the items whose derived records may be out of date */
} transaction;

/* What a store shares with its views. */
typedef struct {
    struct stat file; /* as it was opened */
    transaction transaction;
    unsigned file_version; /* changes with every commit, whoever makes it */
    char *actor, *command, *reason;
    sheaf_commit_hook commit_hook;
    sheaf_numbers lately_withheld; /* may have an item twice */
    int64_t invalid_records;       /* that this connection has stored */
    pthread_mutex_t *turn;         /* may be NULL */
    bool has_turn;
    int64_t change_set;          /* 0 until it has a row */
    int64_t date, clock_read_at; /* see clock.c */
    bool has_told_of_clock, has_written;
    int wal_pages;      /* after a commit, until the WAL has been tended */
    int wal_pages_held; /* when a reader last kept the WAL from being emptied */
    struct packing {
        record_kind kind;
        sheaf_packer packer;
        bool is_learning;
        sheaf_buf samples;
        SHEAF_VEC(size_t) sizes;
        size_t stretch, plain_bytes, packed_bytes; /* of the one that is being measured */
        double first_ratio;
    } packings[8]; /* see records/dictionaries.c */
    size_t packings_begun;
    int64_t data_version; /* SQLite's, which tells of other connections' commits */
    ZSTD_DCtx *decompressor;
    struct ready_dictionary {
        int64_t id;
        ZSTD_DDict *digest;
    } ready[32];
} store_connection;

/* What a view of the past has worked out so far. See history/past.c. */
typedef struct {
    sheaf_idmap seqs; /* each item's latest change by then, once a walk has met the item */
    int64_t item;     /* whose members those below are; 0 if there is none */
    sheaf_numbers members;
} past_cache;

/* A store, or a view of one. */
struct sheaf_store {
    database db; /* a view's is a read-only handle on its store's */
    store_connection *connection;
    transaction *now;        /* the connection's */
    sheaf_view_options view; /* zeroed unless this is a view */
    past_cache past;
    sheaf_buf unpacked;
    sheaf_arena scratch; /* rewound by whoever uses it */
};

static inline bool store_is_view(const sheaf_store *store)
{
    return store->db.owner != NULL;
}

/* An item on its way from one state to the next. */
typedef struct {
    sheaf_store *store;
    sheaf_item before, after; /* before.seq is 0 for a new one */
    int64_t source;           /* of the update */
    int what;
    sheaf_numbers affected; /* the other items whose maps change with it */
} edit;

/* file/open.c */
bool sheaf_store_is_file_at(const struct stat *file, const char *path);

/* file/schema.c */
SHEAF_CHECKED sheaf_status sheaf_store_prepare_file(database *db, sheaf_store_mode mode,
                                                    sheaf_error *error);
void sheaf_store_create_tables(database *db);
bool sheaf_store_is_old(database *db);
void sheaf_store_migrate(database *db);

/* clock.c: the datestamp for the commit that must follow. */
int64_t sheaf_store_stamp_commit(sheaf_store *store);

/* file/wal.c: on opening, after each transaction, and on closing. */
void sheaf_store_watch_wal(sheaf_store *store);
void sheaf_store_tend_wal(sheaf_store *store);
void sheaf_store_leave_wal(sheaf_store *store);

/* records/origins.c: 0 for NULL. */
int64_t sheaf_store_origin_id(sheaf_store *store, const sheaf_origin *origin);

/* log.c */
void sheaf_store_forget_transaction(sheaf_store *store);
int64_t sheaf_store_log_hub_change(sheaf_store *store, const char *kind, const char *name,
                                   const char *before);

/* items/scopes.c: the pointer is valid until the next call. */
scope_cache *sheaf_store_cached_scope(sheaf_store *store, int64_t id);
void sheaf_store_write_counts(sheaf_store *store);

/* ids.c: a column has them as a JSON array. The first two replace what is in their output. */
const char *sheaf_store_ids_json(sheaf_buf *json, sheaf_ids ids);
void sheaf_store_parse_ids(sheaf_str json, sheaf_numbers *ids);
sheaf_ids sheaf_store_column_ids(db_row *row, int column, sheaf_arena *arena);
bool sheaf_store_sorted_ids_have(sheaf_ids ids, int64_t id);

/* The first column of `row` and of those after it. */
sheaf_ids sheaf_store_collect_ids(sheaf_store *store, db_row *row, sheaf_arena *arena);

/* members/members.c: the row starts with MEMBER_COLUMNS. */
#define MEMBER_COLUMNS "number, child, link, iri, proxy, title, contributor"
sheaf_member sheaf_store_read_member(db_row *row, sheaf_arena *arena);

/* items/walk.c: appends the ids of the live items in a walk that has not begun. */
void sheaf_store_walk_live_ids(sheaf_store *store, sheaf_item_walk *walk, sheaf_numbers *ids);

/* items/listing.c */
void sheaf_store_relist(sheaf_store *store, const sheaf_item *before, const sheaf_item *after);
void sheaf_store_write_listings(sheaf_store *store);

/* items/items.c: the row has ITEM_COLUMNS from `first` on. */
void sheaf_store_read_item(db_row *row, int first, sheaf_arena *arena, sheaf_item *item);
bool sheaf_store_item_is_in(sheaf_store *store, const sheaf_item *item,
                            int64_t scope); /* or that is 0 */
bool sheaf_store_item_of_change(sheaf_store *store, int64_t seq, sheaf_arena *arena,
                                sheaf_item *item);

/*
 * records/dictionaries.c: the result is `ready`, if that is in the right codec, or lives until the
 * next call.
 */
sheaf_packed sheaf_store_pack(sheaf_store *store, record_kind kind, sheaf_str body,
                              sheaf_packed ready);
void sheaf_store_recheck_packings(sheaf_store *store);
void sheaf_store_forget_packings(sheaf_store *store);

/* records/unpack.c: the first two replace what is in the buffer, and tell whether the bytes are
 * whole. */
bool sheaf_store_unpack(sheaf_store *store, sheaf_packed packed, sheaf_buf *body);
bool sheaf_store_read_dictionary(sheaf_store *store, int64_t id, sheaf_buf *dictionary);
void sheaf_store_free_unpacking(sheaf_store *store);

/*
 * Each is of a row that starts with codec and body. With the first, damage fails the transaction.
 */
sheaf_str sheaf_store_body_in(sheaf_store *store, db_row *row, sheaf_buf *body);

static inline sheaf_packed store_packed_in(db_row *row)
{
    return (sheaf_packed){.codec = sheaf_db_column(row, 0), .bytes = sheaf_db_column_bytes(row, 1)};
}

/* items/edit.c: sheaf_edit_note() gives the item its sequence number for this transaction. */
int64_t sheaf_edit_note(edit *e, int what);
void sheaf_edit_finish(edit *e);

/* Give a public item a new datestamp, because something outside its row has changed what is served.
 */
void sheaf_store_restamp(sheaf_store *store, int64_t id);

/* records/invalid.c: return the flags that tell what is wrong with a record, and warn of that. */
int sheaf_store_check_record(sheaf_store *store, const sheaf_item *item, int64_t format,
                             sheaf_str body, sheaf_str about);

/* records/records.c: sends the N-Triples in a row of codec and body, unless that is NULL. */
bool sheaf_store_send_statements(sheaf_store *store, db_row *row, const char *blank_prefix,
                                 sheaf_statement_sink sink);
void sheaf_edit_write_record(edit *e, const sheaf_record *record);
void sheaf_edit_restore_originals(edit *e, int64_t seq);
void sheaf_edit_drop_stage(edit *e, int64_t format, sheaf_stage stage);
void sheaf_edit_drop_records(edit *e, int64_t format); /* with 0, those of every format */

/* history/past.c: each is for a store that looks back. The first is false if there was no such item
 * yet. */
bool sheaf_store_rewind_item(sheaf_store *store, sheaf_arena *arena, sheaf_item *item);
bool sheaf_store_next_item_then(sheaf_store *store, sheaf_item_walk *walk, sheaf_arena *arena,
                                sheaf_item *item);
db_row *sheaf_store_list_then(sheaf_store *store, int64_t item); /* its origin, or NULL */
sheaf_ids sheaf_store_parents_then(sheaf_store *store, int64_t child, sheaf_arena *arena);

/* NULL if they are as they are now. It lives until the next call. */
const sheaf_numbers *sheaf_store_members_then(sheaf_store *store, int64_t item);

/* gathering/harvests.c: has the next harvest or crawl of a source ask for everything. */
void sheaf_store_reset_harvests(sheaf_store *store, int64_t source);

/* items/put.c */
void sheaf_edit_affect_holders(edit *e);

/* items/withheld.c: withhold the item, or release it, as its flaws say. */
void sheaf_edit_withhold_if_failed(edit *e);

/* members/splice.c */
void sheaf_edit_splice(edit *e, const sheaf_splice *splice);

/*
 * members/new_members.c: set the first two fields, and zero the rest. Only a child's row is sure to
 * be there before the finish.
 */
typedef struct {
    database *db;
    int64_t item;
    int64_t block; /* that the waiting ones are in */
    SHEAF_VEC(sheaf_member) waiting;
    sheaf_arena arena;
    int64_t run;            /* see members/holdings.c */
    sheaf_numbers holdings; /* each is a hash and a place in the run */
} new_members;

void sheaf_new_members_add(new_members *n, int64_t block, const sheaf_member *member);
void sheaf_new_members_finish(new_members *n);
int64_t sheaf_store_hash_of(const sheaf_member *member);

/* members/member_edits.c */
void sheaf_edit_replace_members(edit *e, const sheaf_member *members, size_t count);
void sheaf_edit_remove_child(edit *e, int64_t child);

#endif
