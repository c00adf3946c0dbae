/* The traits of a stored format, by its id. They come from the table in oai/formats.c. */
#ifndef SHEAF_STORE_ITEMS_FORMATS_H
#define SHEAF_STORE_ITEMS_FORMATS_H

#include "oai/formats.h"
#include "store/items/scopes.h"

/* Tell what sheaf itself writes in a format. Only formats with a fixed id are written. */
static inline sheaf_format_writing sheaf_format_writes(int64_t format)
{
    return format == SHEAF_FORMAT_DC    ? sheaf_oai_dc_format->writes
           : format == SHEAF_FORMAT_ORE ? sheaf_oai_ore_format->writes
                                        : SHEAF_WRITES_NOTHING;
}

/*
 * Tell whether every item has a record in this format, stored or not. Such a format is not among an
 * item's `formats`, and has no listing or counts of its own.
 */
static inline bool sheaf_format_is_for_every_item(int64_t format)
{
    return sheaf_format_writes(format) != SHEAF_WRITES_NOTHING;
}

/* Tell whether a record in this format is the item's Resource Map. */
static inline bool sheaf_format_is_map(int64_t format)
{
    return sheaf_format_writes(format) == SHEAF_WRITES_MAP;
}

/* Tell whether a record in this format is the item's Dublin Core. */
static inline bool sheaf_format_is_dublin_core(int64_t format)
{
    return sheaf_format_writes(format) == SHEAF_WRITES_DUBLIN_CORE;
}

/* Tell whether a scope leaves no item out. That holds for 0, which stands for no scope. */
static inline bool sheaf_scope_has_every_item(int64_t scope)
{
    return !scope || scope == SHEAF_HUB || sheaf_format_is_for_every_item(scope);
}

#endif
