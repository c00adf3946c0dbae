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
    SMALL_RECORD_BYTES = 64 << 10 /* a longer record gains nothing from a dictionary */
};

/* How an item stands in a scope: the values of listing.shown. They are part of the file format. */
typedef enum {
    LEFT = -1, /* the item was in the set once */
    NOT_SHOWN = 0,
    SHOWN = 1,  /* the scope's own map aggregates it */
    UNSEEN = 2, /* the item has never been public, and counts for nothing */
} standing;

/* A row of the table `listing`. Bit N stands for the change `number` * SPAN_SEQS + N. */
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

/* SQL that tests whether a row of any_record or graph_part was current after the change `then`. */
#define AS_OF(then) "seq <= " then " AND (until_seq IS NULL OR until_seq > " then ")"

/* The kind of record that one compression dictionary is for. */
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
    sheaf_scope_counts delta;                  /* changes to the counts, not yet written */
    listing_span unwritten[UNSEEN - LEFT + 1]; /* bits not yet written, by standing */
    listing_span uncleared[UNSEEN - LEFT + 1]; /* bits that the table still has, but should not */
    int64_t visit; /* the latest pass over scopes that has met this one; see items/listing.c */
} scope_cache;

struct setting {
    const char *key, *value;
};

/*
 * What is cached for one transaction. It is dropped at each begin, unless a reader finds the file
 * unchanged.
 */
typedef struct {
    int64_t first_head, head;         /* the log's head at the begin, and now */
    int64_t head_datestamp;           /* 0 until it is asked for */
    int64_t first_top_item, top_item; /* the highest item id at the begin, and now */
    struct {
        int64_t first, last, datestamp;
    } commit; /* the commit that was last looked up */
    struct {
        int64_t id;
        sheaf_origin is;
        sheaf_arena arena;
    } origin; /* the origin that was last looked up */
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
    const sheaf_format *named_format;   /* the format last looked up by prefix */
    const sheaf_source *named_source;   /* the source last looked up by name */
    SHEAF_VEC(struct setting) settings; /* empty until one is asked for */
    sheaf_ids sources;                  /* empty until they are asked for */
    const char *repository_id;
    bool is_reusable;
    bool has_unwritten_listings, has_made_dictionary;
    int64_t visits;
    int64_t source_free_of_clashes;
    int64_t source_with_reset_harvests;
    int has_recipes;   /* 0 until it is asked for; then 1 for yes, -1 for no */
    int withholds;     /* whether any item is withheld, in the same form */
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
    int64_t invalid_records;       /* how many this connection has stored */
    pthread_mutex_t *write_lock;   /* the process's write lock; may be NULL */
    bool has_write_lock;
    int64_t change_set;          /* 0 until it has a row */
    int64_t date, clock_read_at; /* see clock.c */
    bool has_warned_of_clock, has_written;
    int wal_pages;      /* the WAL's size after a commit, until it has been tended */
    int wal_pages_held; /* its size when a reader last kept it from being emptied */
    struct packing {
        record_kind kind;
        sheaf_packer packer;
        bool is_learning;
        sheaf_buf samples;
        SHEAF_VEC(size_t) sizes;
        size_t stretch, plain_bytes, packed_bytes; /* of the stretch being measured */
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
    sheaf_item before, after; /* before.seq is 0 for a new item */
    int64_t source;           /* the source of the update */
    int what;
    sheaf_numbers affected; /* the other items whose maps change with it */
} edit;

/* file/open.c: Tell whether `path` names this very file. */
bool sheaf_store_is_file_at(const struct stat *file, const char *path);

/* file/schema.c: Check that an open file is a store, and create or migrate it as `mode` allows. */
SHEAF_CHECKED sheaf_status sheaf_store_prepare_file(database *db, sheaf_store_mode mode,
                                                    sheaf_error *error);

/* Create the tables of the current format in an empty database. */
void sheaf_store_create_tables(database *db);

/* Tell whether a store has an older format. */
bool sheaf_store_is_old(database *db);

/* Bring a store up to the current format. */
void sheaf_store_migrate(database *db);

/* clock.c: Choose the datestamp for the commit that must follow. */
int64_t sheaf_store_stamp_commit(sheaf_store *store);

/* file/wal.c: Start to watch the size of the WAL. Call this on opening. */
void sheaf_store_watch_wal(sheaf_store *store);

/* Checkpoint the WAL if it has grown long. Call this after each transaction. */
void sheaf_store_tend_wal(sheaf_store *store);

/* Empty the WAL if this connection has written. Call this on closing. */
void sheaf_store_leave_wal(sheaf_store *store);

/* records/origins.c: Return the id of an origin, adding its row if need be. Returns 0 for NULL. */
int64_t sheaf_store_origin_id(sheaf_store *store, const sheaf_origin *origin);

/* log.c: Drop all that is cached for the transaction. */
void sheaf_store_forget_transaction(sheaf_store *store);

/* Log a change to something other than an item, and return its sequence number. */
int64_t sheaf_store_log_hub_change(sheaf_store *store, const char *kind, const char *name,
                                   const char *before);

/* items/scopes.c: Return the cache entry of a scope. The pointer is valid until the next call. */
scope_cache *sheaf_store_cached_scope(sheaf_store *store, int64_t id);

/* Write the transaction's changes to the counts of scopes. */
void sheaf_store_write_counts(sheaf_store *store);

/* ids.c: Replace `json` with the ids as a JSON array, which is how a column holds them. */
const char *sheaf_store_ids_json(sheaf_buf *json, sheaf_ids ids);

/* Replace `ids` with those in a JSON array. */
void sheaf_store_parse_ids(sheaf_str json, sheaf_numbers *ids);

/* Read the JSON array of ids in a column. */
sheaf_ids sheaf_store_column_ids(db_row *row, int column, sheaf_arena *arena);

/* Tell whether sorted ids include `id`. */
bool sheaf_store_sorted_ids_have(sheaf_ids ids, int64_t id);

/* Collect the first column of `row` and of all the rows after it. */
sheaf_ids sheaf_store_collect_ids(sheaf_store *store, db_row *row, sheaf_arena *arena);

/* members/members.c: sheaf_store_read_member() reads a row that starts with these columns. */
#define MEMBER_COLUMNS "number, child, link, iri, proxy, title, contributor"
sheaf_member sheaf_store_read_member(db_row *row, sheaf_arena *arena);

/* items/walk.c: Append the ids of the undeleted items in a walk that has not begun. */
void sheaf_store_walk_live_ids(sheaf_store *store, sheaf_item_walk *walk, sheaf_numbers *ids);

/* items/listing.c: Move an item from the listings of its old state to those of its new one. */
void sheaf_store_relist(sheaf_store *store, const sheaf_item *before, const sheaf_item *after);

/* Write the changes to listings that are still held in memory. */
void sheaf_store_write_listings(sheaf_store *store);

/* items/items.c: Read an item from a row that has ITEM_COLUMNS from the column `first` on. */
void sheaf_store_read_item(db_row *row, int first, sheaf_arena *arena, sheaf_item *item);

/* Tell whether an item is in a scope. Every item is in the scope 0. */
bool sheaf_store_item_is_in(sheaf_store *store, const sheaf_item *item, int64_t scope);

/* Read the item that a change was made to, as it is now. */
bool sheaf_store_item_of_change(sheaf_store *store, int64_t seq, sheaf_arena *arena,
                                sheaf_item *item);

/*
 * records/dictionaries.c: Compress a record. The result is `ready` if that has the right codec.
 * Otherwise it lives until the next call.
 */
sheaf_packed sheaf_store_pack(sheaf_store *store, record_kind kind, sheaf_str body,
                              sheaf_packed ready);

/* Stop using any dictionary that the file no longer has. */
void sheaf_store_recheck_packings(sheaf_store *store);

/* Drop all dictionaries and samples that are held for compressing. */
void sheaf_store_forget_packings(sheaf_store *store);

/*
 * records/unpack.c: Replace `body` with the decompressed bytes. Returns false if they are damaged.
 */
bool sheaf_store_unpack(sheaf_store *store, sheaf_packed packed, sheaf_buf *body);

/* Replace `dictionary` with a stored one. Returns false if it is missing or damaged. */
bool sheaf_store_read_dictionary(sheaf_store *store, int64_t id, sheaf_buf *dictionary);

/* Free the decompressor and its dictionaries. */
void sheaf_store_free_unpacking(sheaf_store *store);

/* Decompress the record in a row that starts with codec and body. Damage fails the transaction. */
sheaf_str sheaf_store_body_in(sheaf_store *store, db_row *row, sheaf_buf *body);

/* Return the compressed record in a row that starts with codec and body. */
static inline sheaf_packed store_packed_in(db_row *row)
{
    return (sheaf_packed){.codec = sheaf_db_column(row, 0), .bytes = sheaf_db_column_bytes(row, 1)};
}

/*
 * items/edit.c: Note the SHEAF_CHANGE_ bits of an edit. Returns the item's sequence number for this
 * transaction.
 */
int64_t sheaf_edit_note(edit *e, int what);

/* Save the item if the edit changed it, and restamp the other items that it affects. */
void sheaf_edit_finish(edit *e);

/*
 * Give a public item a new datestamp, because something outside its row has changed what is served.
 */
void sheaf_store_restamp(sheaf_store *store, int64_t id);

/* records/invalid.c: Check a record, warn if it is invalid, and return its RECORD_ flags. */
int sheaf_store_check_record(sheaf_store *store, const sheaf_item *item, int64_t format,
                             sheaf_str body, sheaf_str about);

/*
 * records/records.c: Send the N-Triples in a row of codec and body to a sink. Returns false if
 * `row` is NULL.
 */
bool sheaf_store_send_statements(sheaf_store *store, db_row *row, const char *blank_prefix,
                                 sheaf_statement_sink sink);

/* Write the parts of a record that differ from the stored ones. */
void sheaf_edit_write_record(edit *e, const sheaf_record *record);

/* Replace all of the item's records with the originals that it had after the change `seq`. */
void sheaf_edit_restore_originals(edit *e, int64_t seq);

/* Drop the item's record of one format and stage. */
void sheaf_edit_drop_stage(edit *e, int64_t format, sheaf_stage stage);

/* Drop the item's records of one format, or with 0 those of every format. */
void sheaf_edit_drop_records(edit *e, int64_t format);

/*
 * history/past.c, for views of the past: Turn today's item into what it was then. Returns false if
 * it did not exist yet.
 */
bool sheaf_store_rewind_item(sheaf_store *store, sheaf_arena *arena, sheaf_item *item);

/* Give the next item of a walk, as it was then. */
bool sheaf_store_next_item_then(sheaf_store *store, sheaf_item_walk *walk, sheaf_arena *arena,
                                sheaf_item *item);

/* Return a row with the origin that a list had then, or NULL if the item was not a list. */
db_row *sheaf_store_list_then(sheaf_store *store, int64_t item);

/* List the parents that an item had then. */
sheaf_ids sheaf_store_parents_then(sheaf_store *store, int64_t child, sheaf_arena *arena);

/*
 * Return the numbers of an item's members as they were then, or NULL if they have not changed
 * since. The result lives until the next call.
 */
const sheaf_numbers *sheaf_store_members_then(sheaf_store *store, int64_t item);

/* gathering/harvests.c: Make the next harvest or crawl of a source ask for everything. */
void sheaf_store_reset_harvests(sheaf_store *store, int64_t source);

/*
 * items/put.c: Have the parents and lists that hold the item restamped when the edit is finished.
 */
void sheaf_edit_affect_holders(edit *e);

/* items/withheld.c: Withhold the item or release it, as its flaws say. */
void sheaf_edit_withhold_if_failed(edit *e);

/* members/splice.c: Take members out of the item and put members in. */
void sheaf_edit_splice(edit *e, const sheaf_splice *splice);

/*
 * members/new_members.c: A buffer for the rows of new members. Set the first two fields, and zero
 * the rest. Until it is finished, only the rows of children are sure to have been written.
 */
typedef struct {
    database *db;
    int64_t item;
    int64_t block; /* the block that the waiting members are in */
    SHEAF_VEC(sheaf_member) waiting;
    sheaf_arena arena;
    int64_t run;            /* see members/holdings.c */
    sheaf_numbers holdings; /* each is a hash and a place in the run */
} new_members;

/* Add the row of a member that is in the given block. */
void sheaf_new_members_add(new_members *rows, int64_t block, const sheaf_member *member);

/* Write the rows that are still waiting, and free the buffer. */
void sheaf_new_members_finish(new_members *rows);

/* Return the hash under which the table `holding` has a member. */
int64_t sheaf_store_hash_of(const sheaf_member *member);

/*
 * members/member_edits.c: Give the item exactly these members, by one splice of those that differ.
 */
void sheaf_edit_replace_members(edit *e, const sheaf_member *members, size_t count);

/* Take a child out of the item, wherever it stands. */
void sheaf_edit_remove_child(edit *e, int64_t child);

#endif
