#include "net/hosts.h"

#include <curl/curl.h>
#include <strings.h>

size_t sheaf_host_of(const char *url, sheaf_buf *place)
{
    char *scheme = NULL;
    char *name = NULL;
    char *port = NULL;
    size_t size = 0;
    CURLU *parsed = curl_url();
    if (parsed && !curl_url_set(parsed, CURLUPART_URL, url, 0) &&
        !curl_url_get(parsed, CURLUPART_SCHEME, &scheme, 0) &&
        !curl_url_get(parsed, CURLUPART_HOST, &name, 0) &&
        !curl_url_get(parsed, CURLUPART_PORT, &port, CURLU_DEFAULT_PORT) &&
        sheaf_among(scheme, "http https")) {
        sheaf_buf_format(place, "%s:%s", name, sheaf_equal(port, "443") ? "80" : port);
        size = strlen(name);
    }
    curl_free(scheme);
    curl_free(name);
    curl_free(port);
    curl_url_cleanup(parsed);
    return size;
}

void sheaf_hosts_allow_url(sheaf_hosts *hosts, const char *url)
{
    sheaf_buf place = {0};
    if (sheaf_host_of(url, &place))
        sheaf_vec_push(&hosts->allowed, sheaf_arena_take(&hosts->arena, &place));
}

void sheaf_hosts_allow(sheaf_hosts *hosts, const char *host)
{
    const char *colon = strrchr(host, ':');
    if (strstr(host, "://"))
        sheaf_hosts_allow_url(hosts, host);
    else if (colon && sheaf_made_of(colon + 1, SHEAF_DIGITS))
        sheaf_hosts_allow_url(hosts, sheaf_arena_join(&hosts->arena, "http://", host));
    else
        sheaf_vec_push(&hosts->allowed, sheaf_arena_text(&hosts->arena, host));
}

void sheaf_hosts_allow_all(sheaf_hosts *hosts, const sheaf_hosts *others)
{
    for (size_t i = 0; i < others->allowed.count; i++)
        sheaf_vec_push(&hosts->allowed, sheaf_arena_text(&hosts->arena, others->allowed.at[i]));
}

bool sheaf_hosts_admit(const sheaf_hosts *hosts, const char *url)
{
    sheaf_buf place = {0};
    size_t name_size = sheaf_host_of(url, &place);
    bool admitted = false;
    for (size_t i = 0; name_size && !admitted && i < hosts->allowed.count; i++)
        admitted = sheaf_str_is_nocase(sheaf_buf_str(&place), hosts->allowed.at[i]) ||
                   sheaf_str_is_nocase((sheaf_str){place.at, name_size}, hosts->allowed.at[i]);
    sheaf_buf_free(&place);
    return admitted;
}

void sheaf_hosts_wire(sheaf_wire *wire, sheaf_hosts *hosts)
{
    sheaf_wire_vec(wire, &hosts->allowed);
    for (size_t i = 0; i < hosts->allowed.count; i++)
        sheaf_wire_text(wire, &hosts->allowed.at[i]);
}

void sheaf_hosts_free(sheaf_hosts *hosts)
{
    sheaf_arena_free(&hosts->arena);
    sheaf_vec_free(&hosts->allowed);
}
