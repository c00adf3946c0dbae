/* The settings that each source has for itself. */
#ifndef SHEAF_HUB_SOURCE_SETTINGS_H
#define SHEAF_HUB_SOURCE_SETTINGS_H

#include "hub/settings.h"

#define SHEAF_PRIVATE_NOTES "private-notes"
#define SHEAF_ID_PREFIX "id-prefix"

/* The settings of a source. The table ends in a NULL key. */
extern const sheaf_setting sheaf_source_settings[];

/* Return the value of a known key, or its default. */
const char *sheaf_source_setting_value(sheaf_store *store, int64_t source, const char *key);

/* Store a checked value, or with NULL unset it. The items that it bears on become stale. */
void sheaf_source_setting_change(sheaf_store *store, int64_t source, const char *key,
                                 const char *value);

/*
 * Make the items stale that a changed setting bears on. `stored_key` is the key as the store has
 * it, and may be that of any setting.
 */
void sheaf_source_setting_changed(sheaf_store *store, const char *stored_key);

static inline bool sheaf_source_shows_private_notes(sheaf_store *store, int64_t source)
{
    return sheaf_equal(sheaf_source_setting_value(store, source, SHEAF_PRIVATE_NOTES), "on");
}

#endif
