/* What one HTTP client remembers of each origin. Nothing here is ever written to a file. */
#ifndef SHEAF_NET_SESSION_H
#define SHEAF_NET_SESSION_H

#include "base/wire.h"

#include <curl/curl.h>

enum {
    SHEAF_MOST_COOKIE_KIB = 64
};

typedef struct {
    sheaf_buf origin;
    sheaf_buf cookies; /* one to a line, as libcurl lists them */
    bool is_miscoded;  /* it has sent a body that did not match its Content-Encoding */
} sheaf_session_entry;

/* Starts zeroed. */
typedef struct {
    SHEAF_VEC(sheaf_session_entry) entries;
    bool has_dropped_cookies;
} sheaf_session;

/*
 * Give `curl` the cookies of this origin and no others; none if that is NULL. Left to itself,
 * libcurl would share them between ports, schemes and the hosts of a domain.
 */
void sheaf_session_load_cookies(const sheaf_session *session, const char *origin, CURL *curl);

/* Keep the cookies that `curl` has after an exchange with this origin. Warns once at the limit. */
void sheaf_session_save_cookies(sheaf_session *session, const char *origin, CURL *curl,
                                const sheaf_reporter *reporter);

bool sheaf_session_is_miscoded(const sheaf_session *session, const char *origin);
void sheaf_session_note_miscoded(sheaf_session *session, const char *origin);

/* Read it only into an empty session. */
void sheaf_session_wire(sheaf_wire *wire, sheaf_session *session);

void sheaf_session_free(sheaf_session *session);

#endif
