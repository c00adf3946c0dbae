#include "base/json.h"

#include "base/utf8.h"

json_t *sheaf_json_text(const char *text)
{
    json_t *value = text ? json_string(text) : json_null();
    if (value)
        return value;
    sheaf_buf mended = {0};
    sheaf_utf8_printable(&mended, sheaf_str_of(text ? text : ""));
    value = json_string(sheaf_buf_text(&mended));
    sheaf_buf_free(&mended);
    return value;
}

static int append(const char *bytes, size_t size, void *out)
{
    sheaf_buf_add(out, (sheaf_str){bytes, size});
    return 0;
}

void sheaf_json_write(sheaf_buf *out, json_t *value)
{
    if (!value || json_dump_callback(value, append, out, JSON_COMPACT | JSON_ENCODE_ANY) != 0)
        sheaf_out_of_memory();
    json_decref(value);
}

json_t *sheaf_json_latin_1(sheaf_str bytes)
{
    sheaf_buf text = {0};
    for (size_t i = 0; i < bytes.size; i++)
        sheaf_utf8_put(&text, (unsigned char)bytes.at[i]);
    json_t *value = json_stringn(sheaf_buf_text(&text), text.size);
    sheaf_buf_free(&text);
    return value;
}
