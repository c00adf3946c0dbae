/* Reporting what each source's Dublin Core is like, as it is served. */
#include "hub/map.h"
#include "ops/sources/sources.h"
#include "pipeline/derive/values.h"

enum {
    COMMONEST = 5,
    COMMONEST_NOT_UNDERSTOOD = 20,
    MOST_VALUE_BYTES = 200
};

typedef struct {
    sheaf_table values;
    sheaf_numbers counts;
    int64_t total;
} value_counts;

typedef struct {
    int64_t items, last_item;
    value_counts values, not_understood;
} field_survey;

static void count(value_counts *c, const char *text)
{
    size_t size = strnlen(text, MOST_VALUE_BYTES);
    while ((text[size] & 0xC0) == 0x80)
        size--;
    uint32_t number = sheaf_table_add(&c->values, (sheaf_str){text, size}, NULL);
    if (number > c->counts.count)
        sheaf_vec_push(&c->counts, 0);
    c->counts.at[number - 1]++;
    c->total++;
}

/* Return the commonest values with their counts, and free `c`. */
static json_t *commonest_of(value_counts *c, int most)
{
    json_t *found = json_array();
    for (; most && json_array_size(found) < c->counts.count; most--) {
        size_t best = 0;
        for (size_t i = 1; i < c->counts.count; i++)
            best = c->counts.at[i] > c->counts.at[best] ? i : best;
        json_array_append_new(
            found, json_pack("{so sI}", "value",
                             sheaf_json_text(sheaf_table_key(&c->values, (uint32_t)best + 1).at),
                             "count", (json_int_t)c->counts.at[best]));
        c->counts.at[best] = 0;
    }
    sheaf_table_free(&c->values);
    sheaf_vec_free(&c->counts);
    return found;
}

static void survey(sheaf_dc *dc, int64_t item, field_survey *fields)
{
    for (size_t i = 0; i < dc->fields.count; i++) {
        const char *element = sheaf_dc_element(&dc->fields.at[i]);
        const char *value = dc->fields.at[i].value;
        if (!element)
            continue;
        field_survey *f = &fields[sheaf_dc_index(sheaf_str_of(element), &(bool){0})];
        f->items += f->last_item != item;
        f->last_item = item;
        count(&f->values, value);
        if ((sheaf_equal(element, "date") && !sheaf_edtf_of(value, &dc->arena)) ||
            (sheaf_equal(element, "rights") && !sheaf_licence_of(value, &(bool){0}, &dc->arena)))
            count(&f->not_understood, value);
    }
}

static sheaf_status report_source(sheaf_op *op, const sheaf_source *source)
{
    field_survey fields[SHEAF_DC_ELEMENT_COUNT] = {{0}};
    sheaf_item_walk walk = {
        .scopes = {source->id}, .last = INT64_MAX, .with_format = SHEAF_FORMAT_DC};
    sheaf_dc dc = {0};
    int64_t items = 0;
    for (sheaf_item item; sheaf_store_next_item(op->store, &walk, &dc.arena, &item);
         sheaf_dc_clear(&dc)) {
        items += sheaf_item_is_public(&item);
        if (sheaf_item_is_public(&item))
            sheaf_hub_dc(&op->hub, &(sheaf_place){.item = item}, &dc);
        survey(&dc, item.id, fields);
    }
    sheaf_dc_free(&dc);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; items && i < SHEAF_DC_ELEMENT_COUNT; i++) {
        field_survey *f = &fields[i];
        json_t *row =
            json_pack("{ss ss sI sI sI sI}", "source", source->name, "field", sheaf_dc_elements[i],
                      "items", (json_int_t)items, "filled", (json_int_t)f->items, "percent",
                      (json_int_t)(100 * f->items / items), "not_understood_count",
                      (json_int_t)f->not_understood.total);
        json_object_set_new(row, "commonest", commonest_of(&f->values, COMMONEST));
        json_object_set_new(row, "not_understood",
                            commonest_of(&f->not_understood, COMMONEST_NOT_UNDERSTOOD));
        sheaf_status outcome = sheaf_op_add_row(op, row);
        status = status ? status : outcome;
    }
    return status;
}

static sheaf_status report(sheaf_op *op, int64_t only)
{
    sheaf_xml_parser_cache parser_cache = {0};
    op->hub.parser_cache = &parser_cache;
    sheaf_status status = SHEAF_OK;
    sheaf_ids sources = only ? (sheaf_ids){&only, 1} : sheaf_store_sources(op->store);
    for (size_t i = 0; i < sources.count && !status; i++) {
        const sheaf_source *source = sheaf_store_source(op->store, sources.at[i]);
        status = source ? report_source(op, source) : SHEAF_OK;
    }
    op->hub.parser_cache = NULL;
    sheaf_xml_parser_cache_free(&parser_cache);
    return status;
}

sheaf_status sheaf_op_report_quality(sheaf_op *op, const char *source)
{
    return sheaf_op_report_on(op, source, report);
}
