/* Storing one of the hub's own items, whatever kind of input it came from. */
#ifndef SHEAF_PIPELINE_IMPORT_ENTRY_H
#define SHEAF_PIPELINE_IMPORT_ENTRY_H

#include "hub/map.h"
#include "pipeline/import/relations.h"

/* A set that an entry names. It is created only once the entry has been checked. */
typedef struct {
    const char *spec, *name; /* `name` may be NULL */
    bool holds_item;         /* false if the item is only in one of its subsets */
} import_set;

/*
 * What the input says about one item. It starts zeroed. Anything that the entry does not mention
 * stays as it is in the store.
 */
typedef struct {
    const char *id;
    bool deleted;
    const sheaf_dc *dc; /* Dublin Core to store, unless the stored record has the same values */
    bool dc_lacks_languages; /* ignore languages when comparing `dc` with the stored record */
    sheaf_record record;     /* a record to store as it is; its format is 0 if there is none */
    bool has_sets;
    SHEAF_VEC(import_set) sets;
    import_relations relations;
    const sheaf_list *list;
    /* The stored item with this id, zeroed if there is none. NULL if not looked up yet. */
    const sheaf_item *known;

    sheaf_arena arena; /* the caller may allocate the entry's strings here too */
    sheaf_buf written;
    sheaf_stored_record stored;
    sheaf_dc stored_dc;
} import_entry;

/* Empty the entry for the next item. Its memory is kept for reuse. */
void sheaf_import_entry_clear(import_entry *entry);

/*
 * Put the item in the set with a path such as "Science:Life sciences". Each part of the path is a
 * set. A part that is not valid in a setSpec gets a spec made from it, and is kept as the set's
 * name.
 */
SHEAF_CHECKED sheaf_status sheaf_import_entry_add_set(import_entry *entry, sheaf_str path,
                                                      sheaf_error *error);

/* Fail if `text` is not UTF-8 or has a character that XML forbids. `what` is for the message. */
SHEAF_CHECKED sheaf_status sheaf_import_check_text(const char *what, sheaf_str text,
                                                   sheaf_error *error);

/* Count a stored item as seen and unchanged. Fails if the input has already used its id. */
SHEAF_CHECKED sheaf_status sheaf_import_keep(import_run *run, const sheaf_item *item,
                                             const char *id, sheaf_error *error);

/*
 * Create and name the entry's sets. Returns the ids of those that hold the item directly, in the
 * entry's arena.
 */
sheaf_ids sheaf_import_make_sets(import_run *run, import_entry *entry);

/*
 * Store the entry's item, and queue its relations. If the input is at fault, the item is left as it
 * was. The message has no file or line yet; sheaf_import_fault() adds them.
 */
SHEAF_CHECKED sheaf_status sheaf_import_put(import_run *run, import_entry *entry,
                                            sheaf_error *error);

void sheaf_import_entry_free(import_entry *entry);

#endif
