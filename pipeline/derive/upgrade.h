/*
 * The second half of the migration from format 1. The first changes the tables, as the store is
 * opened. This one takes out of public view what format 1 let through: failed items, private notes
 * and invalid records. It commits as it goes, and goes on where it was interrupted.
 */
#ifndef SHEAF_PIPELINE_DERIVE_UPGRADE_H
#define SHEAF_PIPELINE_DERIVE_UPGRADE_H

#include "store/store.h"

/* Finish the upgrade. The store must be idle, and must derive records as it commits. */
SHEAF_CHECKED sheaf_status sheaf_upgrade(sheaf_store *store, sheaf_error *error);

/* Tell whether any of the upgrade is left to do. This needs a transaction. */
bool sheaf_upgrade_is_due(sheaf_store *store);

#endif
