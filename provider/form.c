#include "provider/form.h"

#include "base/escape.h"
#include "xml/writer.h"

static const char *decode(sheaf_form *form, sheaf_str encoded, sheaf_arena *arena)
{
    char *spaced = sheaf_arena_copy(arena, encoded);
    for (char *plus = spaced; (plus = strchr(plus, '+'));)
        *plus = ' ';
    sheaf_buf text = {0};
    if (!sheaf_unescape(&text, (sheaf_str){spaced, encoded.size}, '%') ||
        !sheaf_xml_can_hold(sheaf_buf_str(&text))) {
        form->is_malformed = true;
        sheaf_buf_clear(&text);
    }
    return sheaf_arena_take(arena, &text);
}

void sheaf_form_parse(sheaf_form *form, sheaf_str encoded, sheaf_arena *arena)
{
    for (sheaf_str pair; sheaf_str_split(&encoded, "&", &pair);) {
        if (!pair.size)
            continue;
        if (form->count == SHEAF_COUNT(form->at)) {
            form->is_malformed = true;
            return;
        }
        size_t equals = sheaf_str_find(pair, "=");
        sheaf_argument *argument = &form->at[form->count++];
        argument->key = decode(form, (sheaf_str){pair.at, equals}, arena);
        argument->value = decode(form, sheaf_str_from(pair, equals + (equals < pair.size)), arena);
    }
}

const char *sheaf_form_get(const sheaf_form *form, const char *key)
{
    for (size_t i = 0; i < form->count; i++)
        if (sheaf_equal(form->at[i].key, key))
            return form->at[i].value;
    return NULL;
}

size_t sheaf_form_count(const sheaf_form *form, const char *key)
{
    size_t count = 0;
    for (size_t i = 0; i < form->count; i++)
        count += sheaf_equal(form->at[i].key, key);
    return count;
}
