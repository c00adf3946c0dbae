#include "rdf/reader.h"

#include "base/escape.h"
#include "rdf/expansion_limit.h"
#include "rdf/language.h"

static sheaf_buf start_label(const sheaf_reading *reading, char kind)
{
    sheaf_buf label = {0};
    sheaf_buf_put(&label, reading->blank_prefix ? reading->blank_prefix : "");
    sheaf_buf_char(&label, kind);
    return label;
}

sheaf_term sheaf_reading_new_blank(const sheaf_reading *reading, sheaf_arena *arena, int64_t number)
{
    sheaf_buf label = start_label(reading, 'g');
    sheaf_buf_number(&label, number);
    return sheaf_blank(sheaf_arena_take(arena, &label));
}

sheaf_term sheaf_reading_named_blank(const sheaf_reading *reading, sheaf_arena *arena,
                                     sheaf_str name)
{
    sheaf_buf label = start_label(reading, 'n');
    sheaf_escape(&label, name, '_', "");
    return sheaf_blank(sheaf_arena_take(arena, &label));
}

sheaf_status sheaf_reading_resolve(const sheaf_reading *reading, sheaf_arena *arena,
                                   const char *base, sheaf_str reference, const char **iri,
                                   sheaf_error *error)
{
    const char *resolved = sheaf_rdf_resolve(reading, arena, base, reference);
    if (!sheaf_rdf_affords(reading, 0))
        return SHEAF_ENOUGH;
    if (!resolved)
        return sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_SEE_BASE,
                                    "the IRI \"%.*s\" is relative, and there is no base IRI",
                                    SHEAF_STR_ARGS(reference));
    *iri = resolved;
    return SHEAF_OK;
}

const char *sheaf_reading_language(const sheaf_reading *reading, sheaf_arena *arena,
                                   const char *tag)
{
    const char *language = sheaf_language_tidy(arena, tag);
    if (!language && sheaf_str_trim(sheaf_str_of(tag)).size)
        sheaf_warn(reading->reporter, "%s:%ld: \"%s\" is no language tag, so its text has none",
                   reading->input->name, reading->input->line, tag);
    return language;
}

void sheaf_reading_warn_of(const sheaf_reading *reading, const char *what, const sheaf_table *names)
{
    enum {
        MOST_SHOWN = 20
    };
    uint32_t count = sheaf_table_count(names);
    sheaf_buf list = {0};
    for (uint32_t i = 1; i <= count && i <= MOST_SHOWN; i++)
        sheaf_buf_format(&list, "%s\"%s\"", i > 1 ? ", " : "", sheaf_table_key(names, i).at);
    if (count > MOST_SHOWN)
        sheaf_buf_format(&list, " and %u more", count - MOST_SHOWN);
    if (count)
        sheaf_warn(reading->reporter, "%s: %s: %s", reading->input->name, what, list.at);
    sheaf_buf_free(&list);
}
