/* The settings of a hub: their names, defaults and rules. */
#ifndef SHEAF_HUB_SETTINGS_H
#define SHEAF_HUB_SETTINGS_H

#include "store/store.h"

typedef struct {
    const char *key;
    const char *fallback;
    const char *rule; /* completes "must be ..." */
    bool (*is_valid)(const char *value);
    bool is_in_maps; /* if so, a change to it changes every item's map */
} sheaf_setting;

/* The hub's settings. The table ends in a NULL key. */
extern const sheaf_setting sheaf_settings[];

/* Find a key in a table that ends in a NULL key. Returns NULL for an unknown one. */
const sheaf_setting *sheaf_setting_named(const sheaf_setting *table, const char *key);

/* Return the value of a known key, or its default. `store` may be NULL. */
const char *sheaf_setting_value(sheaf_store *store, const char *key);

/* Fail if a value breaks the setting's rule. */
SHEAF_CHECKED sheaf_status sheaf_setting_check(const sheaf_setting *setting, const char *value,
                                               sheaf_error *error);

/* Store a checked value, or with NULL unset it. Returns how many items got a new datestamp. */
int64_t sheaf_setting_change(sheaf_store *store, const sheaf_setting *setting, const char *value);

#endif
