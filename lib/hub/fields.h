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

/* In any case, and by some other usual names. SHEAF_NO_FIELD for an unknown one. */
sheaf_field sheaf_field_named(sheaf_str name);

typedef struct {
    sheaf_field field;
    const char *value;
} sheaf_field_value;

/* Starts zeroed, and owns its strings. */
typedef struct {
    sheaf_arena arena;
    SHEAF_VEC(sheaf_field_value) values;
} sheaf_fields;

/* White space and controls become single spaces. A blank value is left out. */
void sheaf_fields_add(sheaf_fields *fields, sheaf_field field, sheaf_str value);

/* NULL when there is none. */
const char *sheaf_fields_first(const sheaf_fields *fields, sheaf_field field);

/* Appends them as store/members/descriptions.h keeps them. */
void sheaf_fields_write(const sheaf_fields *fields, sheaf_buf *out);

void sheaf_fields_clear(sheaf_fields *fields);
void sheaf_fields_free(sheaf_fields *fields);

/* Each of the rest replaces `fields`, and adds the earliest year of the dates. */
void sheaf_fields_read(sheaf_fields *fields, const char *written);
void sheaf_hub_item_fields(const sheaf_hub *hub, const sheaf_item *item, sheaf_fields *fields);

/*
 * From the store if the member is an item there, else as they were fetched. A remote map's title
 * stands in for a missing one.
 */
void sheaf_hub_member_fields(const sheaf_hub *hub, const sheaf_place *list,
                             const sheaf_hub_member *member, sheaf_fields *fields);

/*
 * People's lists are in this set, and those of a harvested hub in one of this name below its
 * source's. There, a creator is the owner.
 */
#define SHEAF_LISTS_SET "lists"
bool sheaf_hub_is_set_of_lists(const sheaf_hub *hub, const sheaf_set *set);

/* Whether the local name of an element or property is that of a call number. */
bool sheaf_names_call_number(const char *iri);

#endif
