/* What the log of edits tells a reader who comes back to a list, or follows all of them. */
#ifndef SHEAF_STORE_MEMBERS_MEMBER_LOG_H
#define SHEAF_STORE_MEMBERS_MEMBER_LOG_H

#include "store/members/members.h"

/* A place between two members. */
typedef struct {
    int64_t before;  /* the number of members before it */
    bool looks_back; /* what is put in right there goes before it; otherwise after */
} sheaf_gap;

/* Moves a gap from where it was after the change `seq` to where it is now. */
void sheaf_store_follow_gap(sheaf_store *store, int64_t item, int64_t seq, sheaf_gap *gap);

/* Finds where the gap that a removed member left is now. False if no such member was removed. */
bool sheaf_store_gap_left_by(sheaf_store *store, int64_t item, int64_t number, sheaf_gap *gap);

/*
 * Tells of the members that came or went in the changes after `after`, up to `last`, and that have
 * a contributor or a description. It may tell of others too.
 */
void sheaf_store_touched_members(sheaf_store *store, int64_t after, int64_t last,
                                 void (*tell)(void *context, const sheaf_member *member),
                                 void *context);

#endif
