/* Converting JSON to XML for a stylesheet to read. docs/pipeline.md shows the result. */
#include "base/json_values.h"
#include "pipeline/derive/work.h"
#include "xml/writer.h"

static void write_element(sheaf_xml_writer *xml, const char *key, json_t *value)
{
    if (json_is_null(value))
        return;
    bool is_name = sheaf_made_of(key, SHEAF_ALNUM "_-.") && sheaf_one_of(*key, SHEAF_LETTERS "_");
    sheaf_xml_open(xml, is_name ? key : "member");
    sheaf_xml_set(xml, "key", is_name ? NULL : key);
    for (size_t i = 0; i < json_array_size(value); i++)
        write_element(xml, "item", json_array_get(value, i));
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at)) {
        json_t *member = json_object_iter_value(at);
        for (size_t i = 0; i < json_array_size(member); i++)
            write_element(xml, json_object_iter_key(at), json_array_get(member, i));
        if (!json_is_array(member))
            write_element(xml, json_object_iter_key(at), member);
    }
    if (json_is_string(value))
        sheaf_xml_str(xml, (sheaf_str){json_string_value(value), json_string_length(value)});
    else if (json_is_boolean(value))
        sheaf_xml_text(xml, json_is_true(value) ? "true" : "false");
    sheaf_xml_close(xml);
}

sheaf_status sheaf_json_as_xml(sheaf_str json, sheaf_buf *out, sheaf_error *error)
{
    sheaf_input input = {.name = "the original", .bytes = json};
    sheaf_json_values values = {.window.input = &input};
    json_t *all = json_array();
    json_t *value = NULL;
    sheaf_status status;
    while (!(status = sheaf_json_next_value(&values, &value, error)))
        json_array_append_new(all, value);
    sheaf_xml_writer xml = {.out = out};
    if (status == SHEAF_END)
        write_element(&xml, "json",
                      values.has_had_array || json_array_size(all) != 1 ? all
                                                                        : json_array_get(all, 0));
    sheaf_xml_finish(&xml);
    json_decref(all);
    sheaf_json_values_free(&values);
    return status == SHEAF_END ? SHEAF_OK : sheaf_input_locate_error(&input, status, error);
}
