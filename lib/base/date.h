/* Moments, as seconds since 1970 in UTC, and the two forms of OAI-PMH 3.3. */
#ifndef SHEAF_BASE_DATE_H
#define SHEAF_BASE_DATE_H

#include "base/arena.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    char text[sizeof "2026-01-31T12:00:00Z"];
} sheaf_date_text;

/* For the years 0 to 9999. */
sheaf_date_text sheaf_date_format(int64_t moment);

/* The seconds that a date covers: one, or a whole day's. */
typedef struct {
    int64_t first, last;
} sheaf_date_span;

/* In the form of a day, if it is more than a second. */
sheaf_date_text sheaf_date_format_span(sheaf_date_span span);

/* Reads YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ. False for any other form, and for 30 February. */
bool sheaf_date_parse(const char *text, sheaf_date_span *span);

/* Also reads what repositories send in their place: no hyphens, no zone, an offset, fractions. */
bool sheaf_date_read(const char *text, sheaf_date_span *span);

/* HTTP's own form (RFC 9110, 5.6.7). Neither function depends on the locale. */
const char *sheaf_date_format_http(int64_t moment, sheaf_arena *arena);
bool sheaf_date_read_http(const char *text, int64_t *moment);

int64_t sheaf_date_now(void);
int64_t sheaf_date_now_ms(void);

/* Since some moment in the past, by a clock that nobody sets. */
double sheaf_seconds(void);

void sheaf_sleep(double seconds);

/* The same, but ends within a tenth of a second of `*is_cancelled`, unless that is NULL. */
void sheaf_sleep_unless(double seconds, const atomic_bool *is_cancelled);

/* pthread_cond_wait(), up to a time by sheaf_seconds(). */
void sheaf_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, double deadline);

#endif
