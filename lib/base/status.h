/* How library code reports: a status for the caller, a message for the person. */
#ifndef SHEAF_BASE_STATUS_H
#define SHEAF_BASE_STATUS_H

#include "base/hint.h"

#define SHEAF_CHECKED __attribute__((warn_unused_result))
#define SHEAF_PRINTF(at) __attribute__((format(printf, (at), (at) + 1)))

typedef enum {
    SHEAF_OK,

    /* These four are not failures, and carry no message. */
    SHEAF_END,      /* a reader has no more rows, lines or values to give */
    SHEAF_ENOUGH,   /* a callback has seen enough, so the parser that called it stops early */
    SHEAF_SKIPPED,  /* this record, page or transaction is passed over on purpose */
    SHEAF_ANSWERED, /* an HTTP handler has refused the request, and made the response itself */

    SHEAF_CANCELLED, /* the caller has set its flag to stop the work */
    SHEAF_USAGE,     /* the caller asked for something that makes no sense */
    SHEAF_BAD_INPUT, /* a file or response breaks its format */
    SHEAF_LIMIT,     /* input is past one of base/limits.h */
    SHEAF_NOT_FOUND,
    SHEAF_CLASH,   /* a name or identifier belongs to something else */
    SHEAF_REFUSED, /* a server said no, and would say so again */
    SHEAF_BARRED,  /* robots.txt forbids the request */
    SHEAF_NETWORK, /* a request failed, and might work later */
    SHEAF_IO,
    SHEAF_STORE, /* the store is missing, foreign, locked, damaged or out of space */
} sheaf_status;

/* Why a call failed. Start it zeroed, and call sheaf_error_clear() when done with it. */
typedef struct {
    char *message;
    sheaf_hint hint;
    char *hint_subject; /* may be NULL */
} sheaf_error;

/* Replace the message and the hint. The old message may be one of the arguments. */
void sheaf_error_set_with_hint(sheaf_error *error, sheaf_hint hint, const char *format, ...)
    SHEAF_PRINTF(3);
#define sheaf_error_set(error, ...) sheaf_error_set_with_hint((error), SHEAF_NO_HINT, __VA_ARGS__)

/* Put text before the message. The hint stays. */
void sheaf_error_prefix(sheaf_error *error, const char *format, ...) SHEAF_PRINTF(2);

/* Give the message a hint that has a subject, which `format` makes. */
void sheaf_error_hint(sheaf_error *error, sheaf_hint hint, const char *format, ...) SHEAF_PRINTF(3);

/* Copy the message and the hint of `cause`, which is another error. */
void sheaf_error_copy(sheaf_error *error, const sheaf_error *cause);

void sheaf_error_clear(sheaf_error *error);

/* Each of these sets the error and has the value `status`, so that a function can return it. */
#define sheaf_fail(error, status, ...)                                                             \
    (sheaf_error_set((error), __VA_ARGS__), (sheaf_status)(status))
#define sheaf_fail_with_hint(error, status, hint, ...)                                             \
    (sheaf_error_set_with_hint((error), (hint), __VA_ARGS__), (sheaf_status)(status))
#define sheaf_fail_from(error, status, cause)                                                      \
    (sheaf_error_copy((error), (cause)), (sheaf_status)(status))

/* Receives warnings: what a person should hear about, though the work goes on. */
typedef struct {
    void (*warn)(void *context, const char *message);
    void *context;
    /*
     * The caller's words for each sheaf_hint, with "{}" in place of its subject. If an entry is
     * NULL, or this is, the hint is left out, or has plain words if its message needs them.
     */
    const char *const *hints;
} sheaf_reporter;

/* Send a warning. This does nothing when `reporter` is NULL. `subject` is the hint's, or NULL. */
void sheaf_warn_about(const sheaf_reporter *reporter, sheaf_hint hint, const char *subject,
                      const char *format, ...) SHEAF_PRINTF(4);
#define sheaf_warn_with_hint(reporter, hint, ...)                                                  \
    sheaf_warn_about((reporter), (hint), NULL, __VA_ARGS__)
#define sheaf_warn(reporter, ...) sheaf_warn_with_hint((reporter), SHEAF_NO_HINT, __VA_ARGS__)

/*
 * Move the error's hint into its message, in the words of `reporter`, which may be NULL. Returns
 * the message, or NULL if there is none. Use this wherever an error is shown or stored as text.
 */
const char *sheaf_error_text(sheaf_error *error, const sheaf_reporter *reporter);

#endif
