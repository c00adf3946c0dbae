#include "oai/protocol.h"

#include "base/escape.h"
#include "base/limits.h"

bool sheaf_oai_is_prefix(const char *text)
{
    return sheaf_made_of(text, SHEAF_ALNUM SHEAF_OAI_PUNCTUATION);
}

bool sheaf_oai_is_set_spec(const char *text)
{
    return sheaf_made_of(text, SHEAF_ALNUM SHEAF_OAI_PUNCTUATION ":") && *text != ':' &&
           text[strlen(text) - 1] != ':' && !strstr(text, "::");
}

sheaf_status sheaf_oai_check_set_depth(sheaf_str spec, sheaf_error *error)
{
    int depth = 1;
    for (size_t i = 0; i < spec.size; i++)
        depth += spec.at[i] == ':';
    return depth <= SHEAF_MAX_NESTING
               ? SHEAF_OK
               : sheaf_fail(error, SHEAF_LIMIT, "a set nests deeper than the limit of %d",
                            SHEAF_MAX_NESTING);
}

const char *sheaf_oai_set_spec(sheaf_arena *arena, sheaf_str text)
{
    /* Escape "." and "..", since a browser would resolve them as steps in the path /sets/SPEC. */
    const char *keep =
        sheaf_str_is(text, ".") || sheaf_str_is(text, "..") ? "" : SHEAF_OAI_PUNCTUATION;
    sheaf_buf spec = {0};
    for (size_t i = 0; i < text.size; i++) {
        if (text.at[i] == ':' && i && i + 1 < text.size && text.at[i - 1] != ':')
            sheaf_buf_char(&spec, ':');
        else
            sheaf_escape(&spec, (sheaf_str){text.at + i, 1}, '~', keep);
    }
    return sheaf_arena_take(arena, &spec);
}
