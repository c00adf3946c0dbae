/* What an HTTP client remembers about each origin. None of it is ever written to a file. */
#ifndef SHEAF_NET_SESSION_H
#define SHEAF_NET_SESSION_H

#include "base/wire.h"

#include <curl/curl.h>

enum {
    SHEAF_MOST_COOKIE_KIB = 64
};

typedef struct {
    sheaf_buf origin;
    sheaf_buf cookies; /* one per line, as libcurl lists them */
    bool is_miscoded;  /* the origin has sent a body that did not match its Content-Encoding */
} sheaf_session_entry;

/* Zero this before use. */
typedef struct {
    SHEAF_VEC(sheaf_session_entry) entries;
    bool has_dropped_cookies;
} sheaf_session;

/*
 * Give `curl` only the cookies of `origin`, or none if `origin` is NULL. By itself, libcurl would
 * share cookies between ports, schemes and the hosts of a domain.
 */
void sheaf_session_load_cookies(const sheaf_session *session, const char *origin, CURL *curl);

/*
 * Save the cookies that `curl` has after an exchange with `origin`. Cookies past
 * SHEAF_MOST_COOKIE_KIB in all are dropped, with a warning the first time.
 */
void sheaf_session_save_cookies(sheaf_session *session, const char *origin, CURL *curl,
                                const sheaf_reporter *reporter);

/* Check whether `origin` has sent a body that did not match its Content-Encoding. */
bool sheaf_session_is_miscoded(const sheaf_session *session, const char *origin);

void sheaf_session_note_miscoded(sheaf_session *session, const char *origin);

/* Write or read a session (see base/wire.h). Read only into an empty session. */
void sheaf_session_wire(sheaf_wire *wire, sheaf_session *session);

void sheaf_session_free(sheaf_session *session);

#endif
