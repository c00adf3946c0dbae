/*
 * A source's settings are kept among the hub's, as "source ID KEY". So they are logged, and can be
 * reverted.
 */
#include "hub/source_settings.h"

#include "store/records/recipes.h"
#include "store/records/stale.h"

static bool is_on_or_off(const char *value)
{
    return sheaf_among(value, "on off");
}

static bool is_id_prefix(const char *value)
{
    return sheaf_made_of(value, SHEAF_ALNUM "._-:");
}

const sheaf_setting sheaf_source_settings[] = {
    {SHEAF_PRIVATE_NOTES, "off", "on or off", is_on_or_off, false},
    {SHEAF_ID_PREFIX, "", "made of A-Z, a-z, 0-9, \".\", \"_\", \"-\" and \":\", such as museum-",
     is_id_prefix, false},
    {NULL, NULL, NULL, NULL, false},
};

static const char *stored_key_of(int64_t source, const char *key, sheaf_buf *out)
{
    sheaf_buf_format(out, "source %lld %s", (long long)source, key);
    return out->at;
}

const char *sheaf_source_setting_value(sheaf_store *store, int64_t source, const char *key)
{
    sheaf_buf stored_key = {0};
    const char *value = sheaf_store_setting(store, stored_key_of(source, key, &stored_key));
    sheaf_buf_free(&stored_key);
    const sheaf_setting *setting = sheaf_setting_named(sheaf_source_settings, key);
    return value ? value : setting ? setting->fallback : "";
}

void sheaf_source_setting_change(sheaf_store *store, int64_t source, const char *key,
                                 const char *value)
{
    sheaf_buf stored_key = {0};
    if (sheaf_store_configure(store, stored_key_of(source, key, &stored_key), value))
        sheaf_source_setting_changed(store, stored_key.at);
    sheaf_buf_free(&stored_key);
}

void sheaf_source_setting_changed(sheaf_store *store, const char *stored_key)
{
    const char *text = sheaf_after(stored_key, "source ");
    sheaf_str rest = sheaf_str_of(text ? text : "");
    sheaf_str number;
    int64_t source;
    if (!sheaf_str_word(&rest, &number) || !sheaf_str_number(number, &source) ||
        !sheaf_str_is(sheaf_str_trim(rest), SHEAF_PRIVATE_NOTES))
        return;
    sheaf_numbers items = {0};
    sheaf_store_recipe_items(store, &(sheaf_recipe){.source = source}, &items);
    sheaf_store_make_stale(store, (sheaf_ids){items.at, items.count});
    sheaf_vec_free(&items);
}
