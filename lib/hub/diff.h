/* The statements that changes have added to a graph, and removed from it. */
#ifndef SHEAF_HUB_DIFF_H
#define SHEAF_HUB_DIFF_H

#include "hub/hub.h"
#include "rdf/writer.h"
#include "store/history/history.h"

/* A graph before and after some changes. Start it zeroed; it can be used again. */
typedef struct {
    const char *graph;
    sheaf_graph sides[2]; /* before and after */
    sheaf_arena arena;
} sheaf_diff;

/*
 * Read an item's map, or a named graph, as it was before and after an effect. If the item has more
 * than `most_members` members, only its description is read.
 */
void sheaf_diff_read(sheaf_diff *diff, const sheaf_hub *hub, const sheaf_effect *effect,
                     int64_t most_members);

/* Give the next added statement, or the next removed one. Start with `*next` at 0. */
bool sheaf_diff_next(sheaf_diff *diff, bool of_added, size_t *next, sheaf_statement *statement);

/*
 * State a diff in the Talis Changeset vocabulary, with a cs:ChangeSet for each subject. `blanks`
 * counts the blank nodes that have been used so far.
 */
void sheaf_diff_state(sheaf_diff *diff, const sheaf_change_set *set, int64_t *blanks,
                      sheaf_statement_sink sink);

void sheaf_diff_free(sheaf_diff *diff);

#endif
