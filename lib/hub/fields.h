/* What is shown, searched and sorted of an item or a member: named values, each on one line. */
#ifndef SHEAF_HUB_FIELDS_H
#define SHEAF_HUB_FIELDS_H

#include "hub/members.h"

/* The first fifteen are Dublin Core's, in the order of sheaf_dc_elements. */
typedef enum {
    SHEAF_FIELD_TITLE,
    SHEAF_FIELD_CREATOR,
    SHEAF_FIELD_SUBJECT,
    SHEAF_FIELD_DESCRIPTION,
    SHEAF_FIELD_PUBLISHER,
    SHEAF_FIELD_CONTRIBUTOR,
    SHEAF_FIELD_DATE,
    SHEAF_FIELD_TYPE,
    SHEAF_FIELD_FORMAT,
    SHEAF_FIELD_IDENTIFIER,
    SHEAF_FIELD_SOURCE,
    SHEAF_FIELD_LANGUAGE,
    SHEAF_FIELD_RELATION,
    SHEAF_FIELD_COVERAGE,
    SHEAF_FIELD_RIGHTS,
    SHEAF_FIELD_CALL_NUMBER,
    SHEAF_FIELD_OWNER,
    SHEAF_FIELD_YEAR,
    SHEAF_FIELD_SET,
    SHEAF_NO_FIELD
} sheaf_field;

const char *sheaf_field_name(sheaf_field field);

/* Find a field by its name or a common alias, in any case. Returns SHEAF_NO_FIELD if unknown. */
sheaf_field sheaf_field_named(sheaf_str name);

typedef struct {
    sheaf_field field;
    const char *value;
} sheaf_field_value;

/* The fields of one thing. Start it zeroed. It owns its strings. */
typedef struct {
    sheaf_arena arena;
    SHEAF_VEC(sheaf_field_value) values;
} sheaf_fields;

/*
 * Add a value. White space and control characters become single spaces. A blank value is left out.
 */
void sheaf_fields_add(sheaf_fields *fields, sheaf_field field, sheaf_str value);

/* Return the first value of a field, or NULL. */
const char *sheaf_fields_first(const sheaf_fields *fields, sheaf_field field);

/* Append the fields in the form that store/members/descriptions.h keeps. */
void sheaf_fields_write(const sheaf_fields *fields, sheaf_buf *out);

void sheaf_fields_clear(sheaf_fields *fields);
void sheaf_fields_free(sheaf_fields *fields);

/*
 * Replace `fields` with those that sheaf_fields_write() wrote, and add the earliest year of their
 * dates.
 */
void sheaf_fields_read(sheaf_fields *fields, const char *written);

/* Replace `fields` with an item's, and add the earliest year of its dates. */
void sheaf_hub_item_fields(const sheaf_hub *hub, const sheaf_item *item, sheaf_fields *fields);

/*
 * Replace `fields` with a member's, and add the earliest year of its dates. They come from the
 * store if the member is an item there, and otherwise from what was fetched. The title in a remote
 * map stands in for a missing one.
 */
void sheaf_hub_member_fields(const sheaf_hub *hub, const sheaf_place *list,
                             const sheaf_hub_member *member, sheaf_fields *fields);

/*
 * The set that holds people's lists. A harvested hub's lists are in a set of this name below its
 * source's set. In such a set, an item's creator is its owner.
 */
#define SHEAF_LISTS_SET "lists"
bool sheaf_hub_is_set_of_lists(const sheaf_hub *hub, const sheaf_set *set);

/* Tell whether the local name of an element or property is that of a call number. */
bool sheaf_names_call_number(const char *iri);

#endif
