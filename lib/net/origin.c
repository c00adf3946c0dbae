#include "net/origin.h"

#include "base/iri.h"

#include <curl/curl.h>

sheaf_origin sheaf_origin_of(sheaf_arena *arena, const char *url)
{
    sheaf_origin origin = {0};
    char *scheme = NULL;
    char *host = NULL;
    char *port = NULL;
    CURLU *parsed = curl_url();
    if (!parsed)
        sheaf_out_of_memory();
    if (url && !curl_url_set(parsed, CURLUPART_URL, sheaf_iri_without_credentials(arena, url), 0) &&
        !curl_url_get(parsed, CURLUPART_SCHEME, &scheme, 0) &&
        !curl_url_get(parsed, CURLUPART_HOST, &host, 0) &&
        !curl_url_get(parsed, CURLUPART_PORT, &port, CURLU_DEFAULT_PORT) &&
        sheaf_among(scheme, "http https")) {
        sheaf_to_lower(host);
        const char *bare = host + (*host == '[');
        origin = (sheaf_origin){sheaf_arena_format(arena, "%s://%s:%s", scheme, host, port),
                                sheaf_arena_copy(arena, (sheaf_str){bare, strcspn(bare, "]")}),
                                sheaf_arena_text(arena, port), sheaf_equal(scheme, "https")};
    }
    curl_free(scheme);
    curl_free(host);
    curl_free(port);
    curl_url_cleanup(parsed);
    return origin;
}

bool sheaf_origin_covers(sheaf_origin given, sheaf_origin target)
{
    if (!given.text || !sheaf_same(given.host, target.host) || (given.is_https && !target.is_https))
        return false;
    return sheaf_equal(given.port, target.port) ||
           (!given.is_https && target.is_https && sheaf_equal(given.port, "80") &&
            sheaf_equal(target.port, "443"));
}
