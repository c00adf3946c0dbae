/*
 * Dates and clocks. A moment is a count of seconds since 1970 in UTC. As text, a date has one of
 * the two forms of OAI-PMH 3.3: a day or a second.
 */
#ifndef SHEAF_BASE_DATE_H
#define SHEAF_BASE_DATE_H

#include "base/arena.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    char text[sizeof "2026-01-31T12:00:00Z"];
} sheaf_date_text;

/* Format a moment as YYYY-MM-DDThh:mm:ssZ. Outside the years 0 to 9999, every digit is 0. */
sheaf_date_text sheaf_date_format(int64_t moment);

/* The first and last second that a date covers: a single second, or a whole day. */
typedef struct {
    int64_t first, last;
} sheaf_date_span;

/* Format a span's start as a day if the span is longer than a second, else as a second. */
sheaf_date_text sheaf_date_format_span(sheaf_date_span span);

/*
 * Parse YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ. Returns false for any other form, and for an impossible
 * date such as 30 February.
 */
bool sheaf_date_parse(const char *text, sheaf_date_span *span);

/*
 * Parse a date leniently. Besides the two standard forms, accept what repositories send instead: no
 * hyphens, no time zone, a zone offset, or fractions of a second.
 */
bool sheaf_date_read(const char *text, sheaf_date_span *span);

/* Format a moment as an HTTP date (RFC 9110, 5.6.7) in `arena`, whatever the locale. */
const char *sheaf_date_format_http(int64_t moment, sheaf_arena *arena);

/* Parse an HTTP date such as "Sun, 06 Nov 1994 08:49:37 GMT", whatever the locale. */
bool sheaf_date_read_http(const char *text, int64_t *moment);

int64_t sheaf_date_now(void);
int64_t sheaf_date_now_ms(void);

/* Read the monotonic clock, in seconds since an arbitrary start. */
double sheaf_seconds(void);

void sheaf_sleep(double seconds);

/* Sleep, but wake within 0.1 s once `*is_cancelled` is set. `is_cancelled` may be NULL. */
void sheaf_sleep_unless(double seconds, const atomic_bool *is_cancelled);

/* Wait as pthread_cond_wait() does, but only until sheaf_seconds() reaches `deadline`. */
void sheaf_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, double deadline);

#endif
