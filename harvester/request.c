#include "harvester/request.h"

#include "base/escape.h"
#include "base/iri.h"

static void put_separator(sheaf_buf *url)
{
    sheaf_buf_char(url, strchr(sheaf_buf_text(url), '?') ? '&' : '?');
}

const char *sheaf_request_base(sheaf_arena *arena, const char *url)
{
    sheaf_buf base = {0};
    sheaf_buf_add(&base, (sheaf_str){url, strcspn(url, "?#")});
    sheaf_str query = sheaf_iri_split(url).query;
    query = sheaf_str_from(query, query.size > 0);
    for (sheaf_str pair; sheaf_str_split(&query, "&", &pair);) {
        const char *key = sheaf_arena_copy(arena, (sheaf_str){pair.at, sheaf_str_find(pair, "=")});
        if (pair.size &&
            !sheaf_among(key, "verb metadataPrefix identifier set from until resumptionToken")) {
            put_separator(&base);
            sheaf_buf_add(&base, pair);
        }
    }
    return sheaf_arena_take(arena, &base);
}

const char *sheaf_request_argument(sheaf_arena *arena, const char *url, const char *key)
{
    sheaf_str query = sheaf_iri_split(url).query;
    query = sheaf_str_from(query, query.size > 0);
    for (sheaf_str pair; sheaf_str_split(&query, "&", &pair);) {
        size_t name_size = sheaf_str_find(pair, "=");
        if (name_size + 1 >= pair.size || !sheaf_str_is((sheaf_str){pair.at, name_size}, key))
            continue;
        sheaf_buf value = {0};
        sheaf_unescape(&value, sheaf_str_from(pair, name_size + 1), '%');
        return sheaf_arena_take(arena, &value);
    }
    return NULL;
}

void sheaf_request_add(sheaf_buf *url, const char *key, const char *value)
{
    if (!value)
        return;
    put_separator(url);
    sheaf_buf_format(url, "%s=", key);
    sheaf_escape(url, sheaf_str_of(value), '%', SHEAF_URL_UNRESERVED);
}
