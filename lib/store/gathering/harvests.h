/* What harvests remember: how far each list is known, and where an unfinished walk stands. */
#ifndef SHEAF_STORE_GATHERING_HARVESTS_H
#define SHEAF_STORE_GATHERING_HARVESTS_H

#include "store/items/scopes.h"

/* What the headers in a list of one set have done. The values are part of the file format. */
enum {
    SHEAF_NAMES_SET = 1,
    SHEAF_OMITS_SET = 2, /* even where the list was the whole set */
};

/* One list of one source. Its strings are never NULL, but for `last_error`. */
typedef struct {
    int64_t source;
    const char *format, *set; /* the set is "" for all */
    int64_t complete_to;      /* the source's time up to which every change is here; 0 for none */
    int64_t last_run;
    const char *last_error;
    unsigned set_habits;
    /* The source has no such set or format. The list is kept only while it has no other. */
    bool is_refused;
} sheaf_selection;

/* Fills in the rest from the first three fields. False, with zeroes, for a list not yet known. */
bool sheaf_store_selection(sheaf_store *store, sheaf_selection *selection);

/* A source's known lists, the latest run first. */
size_t sheaf_store_selections(sheaf_store *store, int64_t source, const sheaf_selection **known);

void sheaf_store_save_selection(sheaf_store *store, const sheaf_selection *selection);

/* Forget a list, and its walks. */
void sheaf_store_forget_selection(sheaf_store *store, const sheaf_selection *selection);

/* Forgets a source's lists, walks and rejects. */
void sheaf_store_forget_harvests(sheaf_store *store, int64_t source);

/* Where a walk of a list stands. It is saved with each page's records. */
typedef struct {
    int64_t id;         /* 0 until it has been saved */
    const char *token;  /* for the next page; NULL once the last is in */
    int64_t began;      /* the first responseDate, or 0 */
    int64_t head, live; /* the log's head, and the source's live items, before the first page */
    int64_t pages, received, announced;
    bool has_constant_token; /* so the server keeps the place, and no page can be asked for twice */
    bool has_doubtful_end;   /* the list ended with an error in place of a last page */
    bool has_nameless;       /* a record was set aside whose identifier is unknown */
} sheaf_checkpoint;

/* `request` tells apart the walks of one list that cannot stand in for each other. */
bool sheaf_store_checkpoint(sheaf_store *store, const sheaf_selection *selection,
                            const char *request, sheaf_checkpoint *checkpoint);

/* One without an id gets one, and replaces any other for the same request. */
void sheaf_store_save_checkpoint(sheaf_store *store, const sheaf_selection *selection,
                                 const char *request, sheaf_checkpoint *checkpoint);

/* With `request` NULL, all of the list's. */
void sheaf_store_drop_checkpoints(sheaf_store *store, const sheaf_selection *selection,
                                  const char *request);

/* The items that a walk has met. */
void sheaf_store_note_seen(sheaf_store *store, int64_t checkpoint, int64_t item);
bool sheaf_store_was_seen(sheaf_store *store, int64_t checkpoint, int64_t item);

#endif
