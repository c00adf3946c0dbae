#include "net/session.h"

static sheaf_session_entry *find_entry(const sheaf_session *session, const char *origin)
{
    for (size_t i = 0; i < session->entries.count; i++)
        if (sheaf_same(sheaf_buf_text(&session->entries.at[i].origin), origin))
            return &session->entries.at[i];
    return NULL;
}

static sheaf_session_entry *find_or_add_entry(sheaf_session *session, const char *origin)
{
    sheaf_session_entry *entry = find_entry(session, origin);
    if (entry)
        return entry;
    sheaf_vec_push(&session->entries, (sheaf_session_entry){0});
    entry = &session->entries.at[session->entries.count - 1];
    sheaf_buf_put(&entry->origin, origin);
    return entry;
}

void sheaf_session_load_cookies(const sheaf_session *session, const char *origin, CURL *curl)
{
    curl_easy_setopt(curl, CURLOPT_COOKIELIST, "ALL");
    const sheaf_session_entry *entry = find_entry(session, origin);
    if (!entry)
        return;
    sheaf_buf cookie = {0};
    sheaf_str rest = sheaf_buf_str(&entry->cookies);
    for (sheaf_str line; sheaf_str_split(&rest, "\n", &line);)
        if (line.size)
            curl_easy_setopt(curl, CURLOPT_COOKIELIST, sheaf_buf_set(&cookie, line));
    sheaf_buf_free(&cookie);
}

void sheaf_session_save_cookies(sheaf_session *session, const char *origin, CURL *curl,
                                const sheaf_reporter *reporter)
{
    struct curl_slist *cookies = NULL;
    curl_easy_getinfo(curl, CURLINFO_COOKIELIST, &cookies);
    if (!cookies && !find_entry(session, origin))
        return;
    sheaf_buf *kept = &find_or_add_entry(session, origin)->cookies;
    sheaf_buf_clear(kept);
    size_t size = 0;
    for (size_t i = 0; i < session->entries.count; i++)
        size += session->entries.at[i].cookies.size;
    const struct curl_slist *cookie = cookies;
    for (; cookie; cookie = cookie->next) {
        size += strlen(cookie->data) + 1;
        if (size > (size_t)SHEAF_MOST_COOKIE_KIB << 10)
            break;
        sheaf_buf_format(kept, "%s\n", cookie->data);
    }
    if (cookie && !session->has_dropped_cookies)
        sheaf_warn(reporter, "%s: cookies past the limit of %d KiB are not kept", origin,
                   SHEAF_MOST_COOKIE_KIB);
    session->has_dropped_cookies |= cookie != NULL;
    curl_slist_free_all(cookies);
}

bool sheaf_session_is_miscoded(const sheaf_session *session, const char *origin)
{
    const sheaf_session_entry *entry = find_entry(session, origin);
    return entry && entry->is_miscoded;
}

void sheaf_session_note_miscoded(sheaf_session *session, const char *origin)
{
    find_or_add_entry(session, origin)->is_miscoded = true;
}

void sheaf_session_wire(sheaf_wire *wire, sheaf_session *session)
{
    sheaf_wire_flag(wire, &session->has_dropped_cookies);
    sheaf_wire_vec(wire, &session->entries);
    for (size_t i = 0; i < session->entries.count; i++) {
        sheaf_session_entry *entry = &session->entries.at[i];
        sheaf_wire_buf(wire, &entry->origin);
        sheaf_wire_buf(wire, &entry->cookies);
        sheaf_wire_flag(wire, &entry->is_miscoded);
    }
}

void sheaf_session_free(sheaf_session *session)
{
    for (size_t i = 0; i < session->entries.count; i++) {
        sheaf_buf_free(&session->entries.at[i].origin);
        sheaf_buf_free(&session->entries.at[i].cookies);
    }
    sheaf_vec_free(&session->entries);
}
