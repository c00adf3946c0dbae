#include "hub/fields.h"

#include "hub/map.h"
#include "store/members/descriptions.h"
#include "store/members/holdings.h"

const char *sheaf_field_name(sheaf_field field)
{
    static const char *const others[] = {"call-number", "owner", "year", "set", ""};
    return field < SHEAF_FIELD_CALL_NUMBER ? sheaf_dc_elements[field]
                                           : others[field - SHEAF_FIELD_CALL_NUMBER];
}

sheaf_field sheaf_field_named(sheaf_str name)
{
    static const sheaf_field_value aliases[] = {
        {SHEAF_FIELD_CREATOR, "author"},          {SHEAF_FIELD_CREATOR, "creators"},
        {SHEAF_FIELD_SUBJECT, "subjects"},        {SHEAF_FIELD_CALL_NUMBER, "callnumber"},
        {SHEAF_FIELD_CALL_NUMBER, "call_number"}, {SHEAF_FIELD_CALL_NUMBER, "call number"},
    };
    for (size_t i = 0; i < SHEAF_COUNT(aliases); i++)
        if (sheaf_str_is_nocase(name, aliases[i].value))
            return aliases[i].field;
    sheaf_field field = SHEAF_FIELD_TITLE;
    while (field < SHEAF_NO_FIELD && !sheaf_str_is_nocase(name, sheaf_field_name(field)))
        field++;
    return field;
}

bool sheaf_names_call_number(const char *iri)
{
    static const char *const endings[] = {"callnumber",  "call_number",  "call-number",
                                          "shelfmark",   "shelfmarklcc", "shelfmarkddc",
                                          "shelflocator"};
    sheaf_str name = sheaf_str_of(iri);
    for (size_t i = 0; i < SHEAF_COUNT(endings); i++) {
        size_t size = strlen(endings[i]);
        if (name.size >= size &&
            sheaf_str_is_nocase(sheaf_str_from(name, name.size - size), endings[i]))
            return true;
    }
    return false;
}

void sheaf_fields_add(sheaf_fields *fields, sheaf_field field, sheaf_str value)
{
    char *line = sheaf_arena_copy(&fields->arena, value);
    size_t size = 0;
    bool after_gap = true;
    for (size_t i = 0; i < value.size; i++) {
        bool is_gap = (unsigned char)value.at[i] <= ' ';
        line[size] = (char)(is_gap ? ' ' : value.at[i]);
        size += !(is_gap && after_gap);
        after_gap = is_gap;
    }
    line[size - (size && after_gap)] = '\0';
    if (size)
        sheaf_vec_push(&fields->values, (sheaf_field_value){field, line});
}

const char *sheaf_fields_first(const sheaf_fields *fields, sheaf_field field)
{
    for (size_t i = 0; i < fields->values.count; i++)
        if (fields->values.at[i].field == field)
            return fields->values.at[i].value;
    return NULL;
}

/*
 * Find the year in a date: the first four digits that can be a year of the common era, and that
 * stand alone or begin a date such as 20200304.
 */
static const char *year_in(const char *date)
{
    if (*date == '-' || strstr(date, "BC") || strstr(date, "B.C"))
        return NULL;
    for (size_t size; *(date += strcspn(date, SHEAF_DIGITS)); date += size) {
        size = strspn(date, SHEAF_DIGITS);
        if ((size == 4 || size == 8) && *date <= '2' && strncmp(date, "0000", 4) != 0)
            return date;
    }
    return NULL;
}

/*
 * Add the earliest year of the dates. Repositories give the dates of deposit too, but that of
 * publication is the earliest.
 */
static void add_year(sheaf_fields *fields)
{
    const char *earliest = NULL;
    for (size_t i = 0; i < fields->values.count; i++) {
        const char *year = fields->values.at[i].field == SHEAF_FIELD_DATE
                               ? year_in(fields->values.at[i].value)
                               : NULL;
        if (year && (!earliest || strncmp(year, earliest, 4) < 0))
            earliest = year;
    }
    if (earliest)
        sheaf_fields_add(fields, SHEAF_FIELD_YEAR, (sheaf_str){earliest, 4});
}

void sheaf_fields_write(const sheaf_fields *fields, sheaf_buf *out)
{
    for (size_t i = 0; i < fields->values.count; i++)
        sheaf_buf_format(out, "%s\t%s\n", sheaf_field_name(fields->values.at[i].field),
                         fields->values.at[i].value);
}

void sheaf_fields_read(sheaf_fields *fields, const char *written)
{
    sheaf_fields_clear(fields);
    sheaf_str rest = sheaf_str_of(written ? written : "");
    for (sheaf_str line, name; sheaf_str_split(&rest, "\n", &line);)
        if (sheaf_str_split(&line, "\t", &name) && line.size &&
            sheaf_field_named(name) < SHEAF_NO_FIELD)
            sheaf_fields_add(fields, sheaf_field_named(name), line);
    add_year(fields);
}

void sheaf_fields_clear(sheaf_fields *fields)
{
    sheaf_arena_clear(&fields->arena);
    fields->values.count = 0;
}

void sheaf_fields_free(sheaf_fields *fields)
{
    sheaf_arena_free(&fields->arena);
    sheaf_vec_free(&fields->values);
}

static sheaf_field field_of(const sheaf_dc_field *field)
{
    const char *element = sheaf_dc_reduce(field->predicate);
    for (sheaf_field known = SHEAF_FIELD_TITLE; element && known <= SHEAF_FIELD_RIGHTS; known++)
        if (*element == *sheaf_dc_elements[known] && sheaf_equal(element, sheaf_dc_elements[known]))
            return known;
    return sheaf_names_call_number(field->predicate) ? SHEAF_FIELD_CALL_NUMBER : SHEAF_NO_FIELD;
}

bool sheaf_hub_is_set_of_lists(const sheaf_hub *hub, const sheaf_set *set)
{
    const sheaf_set *parent = sheaf_store_set(hub->store, set->parent);
    return sheaf_equal(set->spec + (parent ? strlen(parent->spec) + 1 : 0), SHEAF_LISTS_SET);
}

static bool is_list(const sheaf_hub *hub, const sheaf_item *item)
{
    for (size_t i = 0; i < item->sets.count; i++)
        if (sheaf_hub_is_set_of_lists(hub, sheaf_hub_set(hub, item->sets.at[i])))
            return true;
    return false;
}

void sheaf_hub_item_fields(const sheaf_hub *hub, const sheaf_item *item, sheaf_fields *fields)
{
    sheaf_fields_clear(fields);
    if (!sheaf_hub_shows(hub, item))
        return;
    sheaf_dc dc = {0};
    bool is_derived = sheaf_hub_dc(hub, &(sheaf_place){.item = *item}, &dc);
    for (size_t i = 0; i < dc.fields.count; i++) {
        sheaf_field field = field_of(&dc.fields.at[i]);
        if (field != SHEAF_NO_FIELD)
            sheaf_fields_add(fields, field, sheaf_str_of(dc.fields.at[i].value));
    }
    const char *owner = !is_list(hub, item) ? NULL
                        : is_derived && sheaf_store_list(hub->store, item->id, NULL)
                            ? sheaf_hub_list_owner(hub, item, &dc.arena)
                            : sheaf_fields_first(fields, SHEAF_FIELD_CREATOR);
    if (owner)
        sheaf_fields_add(fields, SHEAF_FIELD_OWNER, sheaf_str_of(owner));
    sheaf_dc_free(&dc);
    add_year(fields);
}

void sheaf_hub_member_fields(const sheaf_hub *hub, const sheaf_place *list,
                             const sheaf_hub_member *member, sheaf_fields *fields)
{
    sheaf_arena arena = {0};
    sheaf_item item = member->place.item;
    sheaf_description fetched;
    if (item.id || sheaf_hub_item_known_as(hub, member->iri, list->item.source, &arena, &item))
        sheaf_hub_item_fields(hub, &item, fields);
    else
        sheaf_fields_read(fields, sheaf_store_description(hub->store, member->iri, &arena, &fetched)
                                      ? fetched.fields
                                      : NULL);
    if (member->title && !sheaf_fields_first(fields, SHEAF_FIELD_TITLE))
        sheaf_fields_add(fields, SHEAF_FIELD_TITLE, sheaf_str_of(member->title));
    sheaf_arena_free(&arena);
}
