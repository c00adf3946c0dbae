/* How library code reports: a status for the caller, a message for the person. */
#ifndef SHEAF_BASE_STATUS_H
#define SHEAF_BASE_STATUS_H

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

/* Starts zeroed. Whoever declares one calls sheaf_error_clear() when done with it. */
typedef struct {
    char *message;
} sheaf_error;

/* Both may take the error's own message as an argument. */
void sheaf_error_set(sheaf_error *error, const char *format, ...) SHEAF_PRINTF(2);
void sheaf_error_prefix(sheaf_error *error, const char *format, ...) SHEAF_PRINTF(2);

void sheaf_error_clear(sheaf_error *error);

/* Sets the message and has the value `status`. */
#define sheaf_fail(error, status, ...)                                                             \
    (sheaf_error_set((error), __VA_ARGS__), (sheaf_status)(status))

/* Receives what a person should hear about but does not stop the work. */
typedef struct {
    void (*warn)(void *context, const char *message);
    void *context;
} sheaf_reporter;

/* Does nothing when `reporter` is NULL. */
void sheaf_warn(const sheaf_reporter *reporter, const char *format, ...) SHEAF_PRINTF(2);

#endif
