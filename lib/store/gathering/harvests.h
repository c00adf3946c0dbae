/*
 * What harvests remember: up to what date each selection is complete, and where an unfinished walk
 * stands.
 */
#ifndef SHEAF_STORE_GATHERING_HARVESTS_H
#define SHEAF_STORE_GATHERING_HARVESTS_H

#include "store/items/scopes.h"

/*
 * What the headers do when one set is harvested: name that set, omit it, or both. The values are
 * part of the file format.
 */
enum {
    SHEAF_NAMES_SET = 1,
    SHEAF_OMITS_SET = 2, /* even though the whole set was asked for */
};

/* A selection: one format and set of one source. Only `last_error` may be NULL. */
typedef struct {
    int64_t source;
    const char *format, *set; /* `set` is "" for the whole repository */
    int64_t complete_to;      /* the source's time up to which every change is here; or 0 */
    int64_t last_run;
    const char *last_error;
    unsigned set_habits;
    /* The source has no such set or format. The selection is kept only while it has no other. */
    bool is_refused;
} sheaf_selection;

/*
 * Fill in a selection from its first three fields. If it is not known yet, zero the other fields
 * and return false.
 */
bool sheaf_store_selection(sheaf_store *store, sheaf_selection *selection);

/* Give a source's known selections, the most recently run first. Returns how many there are. */
size_t sheaf_store_selections(sheaf_store *store, int64_t source, const sheaf_selection **known);

/* Add or rewrite a selection. */
void sheaf_store_save_selection(sheaf_store *store, const sheaf_selection *selection);

/* Forget a selection and its checkpoints. */
void sheaf_store_forget_selection(sheaf_store *store, const sheaf_selection *selection);

/* Forget a source's selections, checkpoints and set-aside records. */
void sheaf_store_forget_harvests(sheaf_store *store, int64_t source);

/* Where a walk through a selection stands. It is saved along with each page's records. */
typedef struct {
    int64_t id;         /* 0 until it has been saved */
    const char *token;  /* the resumption token for the next page; NULL after the last */
    int64_t began;      /* the first responseDate, or 0 */
    int64_t head, live; /* the log's head, and the source's live items, before the first page */
    int64_t pages, received, announced;
    bool has_constant_token; /* the server keeps the place, so no page can be asked for twice */
    bool has_doubtful_end;   /* an error came in place of the last page */
    bool has_nameless;       /* a record was set aside whose identifier is unknown */
} sheaf_checkpoint;

/*
 * Find the checkpoint of a selection. `request` tells apart those of its walks that cannot resume
 * each other.
 */
bool sheaf_store_checkpoint(sheaf_store *store, const sheaf_selection *selection,
                            const char *request, sheaf_checkpoint *checkpoint);

/* Save a checkpoint. If it has no id it gets one, and replaces any other for the same request. */
void sheaf_store_save_checkpoint(sheaf_store *store, const sheaf_selection *selection,
                                 const char *request, sheaf_checkpoint *checkpoint);

/* Drop a selection's checkpoint for one request, or with NULL all of its checkpoints. */
void sheaf_store_drop_checkpoints(sheaf_store *store, const sheaf_selection *selection,
                                  const char *request);

/* Note that the walk with this checkpoint has met an item. */
void sheaf_store_note_seen(sheaf_store *store, int64_t checkpoint, int64_t item);

/* Tell whether the walk with this checkpoint has met an item. */
bool sheaf_store_was_seen(sheaf_store *store, int64_t checkpoint, int64_t item);

#endif
