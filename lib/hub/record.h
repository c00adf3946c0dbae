/* An item as an OAI-PMH record, in a stored format or a derived one. */
#ifndef SHEAF_HUB_RECORD_H
#define SHEAF_HUB_RECORD_H

#include "hub/map.h"
#include "store/items/formats.h"
#include "xml/writer.h"

/* What is added to the address of map.rdf for the map that leaves the members out. */
#define SHEAF_ABRIDGED_QUERY "members=none"

typedef enum {
    /* With provenance; a remote map is wrapped in the hub's own; a long map is abridged. */
    SHEAF_AS_SERVED,
    SHEAF_AS_EXPORTED, /* a remote map is as it came; every map is complete */
    SHEAF_AS_IT_CAME,  /* as exported, but invalid Dublin Core is not mended */
} sheaf_record_use;

/* Tell whether the hub shows the item, and can serve a record of it in the format. */
bool sheaf_hub_has_record(const sheaf_hub *hub, const sheaf_item *item, int64_t format);

/*
 * Replace `record` with an item's record in a format. Returns false if there is none to give. For
 * SHEAF_AS_SERVED, that is when sheaf_hub_has_record() does.
 */
bool sheaf_hub_record(const sheaf_hub *hub, const sheaf_item *item, int64_t format,
                      sheaf_record_use use, sheaf_stored_record *record);

/* Write an item's OAI-PMH header element. */
void sheaf_hub_write_header(const sheaf_hub *hub, const sheaf_item *item, bool deleted,
                            sheaf_xml_writer *xml);

/* Write an item's OAI-PMH record element. If `record` is NULL, write a deleted one. */
void sheaf_hub_write_record(const sheaf_hub *hub, const sheaf_item *item,
                            const sheaf_stored_record *record, sheaf_xml_writer *xml);

/* Return a place's first title, on one line, or NULL. */
const char *sheaf_hub_title(const sheaf_hub *hub, const sheaf_place *place, sheaf_arena *arena);

/* Return a member's first title, wherever it is to be found, or NULL. */
const char *sheaf_hub_member_title(const sheaf_hub *hub, const sheaf_place *list,
                                   const sheaf_hub_member *member, sheaf_arena *arena);

/* Return the format of the stored records that most records in `format` are made from. */
static inline int64_t sheaf_hub_stored_format(int64_t format)
{
    return sheaf_format_is_map(format) ? SHEAF_FORMAT_DC : format;
}

/*
 * If an item's original bytes are an XML record that is served in another form, put that form in
 * `bytes` and return true. The bytes would give away what a mapping has taken out.
 */
bool sheaf_hub_replace_bytes(const sheaf_hub *hub, const sheaf_item *item, sheaf_buf *bytes);

#endif
