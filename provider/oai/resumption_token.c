#include "provider/oai/resumption_token.h"

#include <zlib.h>

/* Resumption tokens never expire, so this order must never change. */
#define FIELDS(t)                                                                                  \
    {                                                                                              \
        &(t)->format, &(t)->set, &(t)->with_leavers, &(t)->until, &(t)->after, &(t)->next,         \
            &(t)->cursor, &(t)->size, &(t)->head, &(t)->stamp                                      \
    }

/*
 * The text is each field in decimal and followed by a dot, and then a checksum of the context and
 * the fields.
 */
const char *sheaf_resumption_token_write(const sheaf_resumption_token *token, const char *context,
                                         sheaf_arena *arena)
{
    const int64_t *fields[] = FIELDS(token);
    sheaf_buf text = {0};
    for (size_t i = 0; i < SHEAF_COUNT(fields); i++) {
        sheaf_buf_number(&text, *fields[i]);
        sheaf_buf_char(&text, '.');
    }
    uLong sum = crc32_z(0, (const Bytef *)context, strlen(context));
    sheaf_buf_format(&text, "%08lx", crc32_z(sum, (const Bytef *)text.at, text.size));
    return sheaf_arena_take(arena, &text);
}

bool sheaf_resumption_token_read(sheaf_resumption_token *token, const char *context,
                                 const char *text, sheaf_arena *arena)
{
    int64_t *fields[] = FIELDS(token);
    sheaf_str rest = sheaf_str_of(text);
    for (size_t i = 0; i < SHEAF_COUNT(fields); i++) {
        sheaf_str digits;
        if (!sheaf_str_split(&rest, ".", &digits) || !sheaf_str_number(digits, fields[i]))
            return false;
    }
    return sheaf_equal(text, sheaf_resumption_token_write(token, context, arena));
}
