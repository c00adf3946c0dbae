/* Undoing a change set. */
#ifndef SHEAF_PIPELINE_REVERT_H
#define SHEAF_PIPELINE_REVERT_H

#include "store/store.h"

/*
 * Undo all that a change set did, as a new change. This needs a write transaction, which must be
 * rolled back if it fails. Returns SHEAF_CLASH if later changes conflict, and warns of each. Items
 * that a reverted setting affects are left stale, for the caller to derive again.
 */
SHEAF_CHECKED sheaf_status sheaf_revert(sheaf_store *store, int64_t change_set,
                                        const sheaf_reporter *reporter, sheaf_error *error);

#endif
