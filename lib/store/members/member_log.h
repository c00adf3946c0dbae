/* Reading the log of edits to members, for a reader who returns to a list or follows all lists. */
#ifndef SHEAF_STORE_MEMBERS_MEMBER_LOG_H
#define SHEAF_STORE_MEMBERS_MEMBER_LOG_H

#include "store/members/members.h"

/* A place between two members. */
typedef struct {
    int64_t before;  /* the number of members before it */
    bool looks_back; /* members inserted right at the gap go before it, instead of after */
} sheaf_gap;

/* Move a gap from where it was after the change `seq` to where it is now. */
void sheaf_store_follow_gap(sheaf_store *store, int64_t item, int64_t seq, sheaf_gap *gap);

/*
 * Find where the gap that a removed member left is now. Returns false if no such member was
 * removed.
 */
bool sheaf_store_gap_left_by(sheaf_store *store, int64_t item, int64_t number, sheaf_gap *gap);

/*
 * Call `tell` for each member that came or went in the changes in (after, last], and that has a
 * contributor or a description. It may be called for other members too.
 */
void sheaf_store_touched_members(sheaf_store *store, int64_t after, int64_t last,
                                 void (*tell)(void *context, const sheaf_member *member),
                                 void *context);

#endif
