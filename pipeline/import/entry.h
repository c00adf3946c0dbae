/* Storing one of the hub's own items, whatever kind of input it came from. */
#ifndef SHEAF_PIPELINE_IMPORT_ENTRY_H
#define SHEAF_PIPELINE_IMPORT_ENTRY_H

#include "hub/map.h"
#include "pipeline/import/relations.h"

/* A set to be made, if need be, once the item is known to be sound. `name` may be NULL. */
typedef struct {
    const char *spec, *name;
    bool holds_item; /* else it is only above one that does */
} import_set;

/* Starts zeroed. What it does not mention stays as it is. */
typedef struct {
    const char *id;
    bool deleted;
    const sheaf_dc *dc; /* unless the stored record says the same */
    bool dc_lacks_languages;
    sheaf_record record; /* or this, unless its format is 0 */
    bool has_sets;
    SHEAF_VEC(import_set) sets;
    import_relations relations;
    const sheaf_list *list;
    const sheaf_item
        *known; /* the own item with this id, or a zeroed one, if that has been looked up */

    sheaf_arena arena; /* for the caller's strings too */
    sheaf_buf written;
    sheaf_stored_record stored;
    sheaf_dc stored_dc;
} import_entry;

/* Makes it say nothing, and keeps its memory. */
void sheaf_import_entry_clear(import_entry *entry);

/* Each part of "Science:Life sciences" is a set, whose name is kept where its spec must differ. */
SHEAF_CHECKED sheaf_status sheaf_import_entry_add_set(import_entry *entry, sheaf_str path,
                                                      sheaf_error *error);

/* Fails for text that XML cannot carry. */
SHEAF_CHECKED sheaf_status sheaf_import_check_text(const char *what, sheaf_str text,
                                                   sheaf_error *error);

/* Counts the item as unchanged, unless its id has come before. */
SHEAF_CHECKED sheaf_status sheaf_import_keep(import_run *run, const sheaf_item *item,
                                             const char *id, sheaf_error *error);

/* Makes and names the entry's sets, and returns those that hold it. */
sheaf_ids sheaf_import_make_sets(import_run *run, import_entry *entry);

/* Leaves the item as it was if the result blames the input. Its message has no place yet. */
SHEAF_CHECKED sheaf_status sheaf_import_put(import_run *run, import_entry *entry,
                                            sheaf_error *error);

void sheaf_import_entry_free(import_entry *entry);

#endif
