/*
 * The second half of the upgrade from store format 1. The first half changes the tables when the
 * store is opened. This half hides what format 1 wrongly made public: failed items, private notes
 * and invalid records. It commits as it goes, and resumes where it was interrupted.
 */
#ifndef SHEAF_PIPELINE_DERIVE_UPGRADE_H
#define SHEAF_PIPELINE_DERIVE_UPGRADE_H

#include "store/store.h"

/* Finish the upgrade. No transaction may be open. Call sheaf_derive_on_commit() first. */
SHEAF_CHECKED sheaf_status sheaf_upgrade(sheaf_store *store, sheaf_error *error);

/* Tell whether any of the upgrade is left to do. This needs a transaction. */
bool sheaf_upgrade_is_due(sheaf_store *store);

#endif
