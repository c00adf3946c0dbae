/* The statements that changes have added to a graph, and removed from it. */
#ifndef SHEAF_HUB_DIFF_H
#define SHEAF_HUB_DIFF_H

#include "hub/hub.h"
#include "rdf/writer.h"
#include "store/history/history.h"

/* Starts zeroed, and can be used again. */
typedef struct {
    const char *graph;
    sheaf_graph sides[2]; /* before and after */
    sheaf_arena arena;
} sheaf_diff;

/*
 * Reads an item's map, or a named graph, on both sides. Of an item with more members, only the
 * description.
 */
void sheaf_diff_read(sheaf_diff *diff, const sheaf_hub *hub, const sheaf_effect *effect,
                     int64_t most_members);

/* Steps through those added, or else those removed, from a `*next` of 0. */
bool sheaf_diff_next(sheaf_diff *diff, bool of_added, size_t *next, sheaf_statement *statement);

/*
 * In the Talis Changeset vocabulary, with a cs:ChangeSet for each subject. `blanks` counts its
 * nodes.
 */
void sheaf_diff_state(sheaf_diff *diff, const sheaf_change_set *set, int64_t *blanks,
                      sheaf_statement_sink sink);

void sheaf_diff_free(sheaf_diff *diff);

#endif
