#include "base/status.h"

#include "base/buf.h"

#include <stdarg.h>
#include <stdlib.h>

/* For the hints that finish their message's sentence, if the caller has no words of its own. */
static const char *const plain_words[SHEAF_HINT_COUNT] = {
    [SHEAF_HINT_AS_JSON_LINES] = " as JSON Lines",
    [SHEAF_HINT_FORMAT_DOES_NOT_APPLY] = ", so no other format can be chosen",
    [SHEAF_HINT_FULL_WITH_DATES] = " between dates, a full harvest deletes nothing",
    [SHEAF_HINT_LIMIT_GOES_ON] = " at the limit of {}",
    [SHEAF_HINT_MAX_PAGES_GOES_ON] = " at the limit of {} pages",
    [SHEAF_HINT_MIRROR_DOES_NOT_APPLY] = ", so they cannot be mirrored",
    [SHEAF_HINT_START_WORKER] = ", but no worker is connected",
    [SHEAF_HINT_SYNC_DELETES_IT] = ", so syncing deletes it",
    [SHEAF_HINT_SYNC_WOULD_DELETE] = ", which syncing would delete",
};

/* Replace `*string` with a copy of the text, and free the text. */
static void replace(char **string, sheaf_buf *text)
{
    free(*string);
    *string = sheaf_strdup(sheaf_buf_text(text));
    sheaf_buf_free(text);
}

static void set_hint(sheaf_error *error, sheaf_hint hint)
{
    free(error->hint_subject);
    error->hint_subject = NULL;
    error->hint = hint;
}

static void append_hint(sheaf_buf *text, const sheaf_reporter *reporter, sheaf_hint hint,
                        const char *subject)
{
    const char *words = reporter && reporter->hints ? reporter->hints[hint] : NULL;
    words = words ? words : plain_words[hint];
    if (!words)
        return;
    const char *gap = strstr(words, "{}");
    if (gap)
        sheaf_buf_format(text, "%.*s%s", (int)(gap - words), words, subject ? subject : "");
    sheaf_buf_put(text, gap ? gap + strlen("{}") : words);
}

void sheaf_error_set_with_hint(sheaf_error *error, sheaf_hint hint, const char *format, ...)
{
    sheaf_buf text = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&text, format, args);
    va_end(args);
    replace(&error->message, &text);
    set_hint(error, hint);
}

void sheaf_error_prefix(sheaf_error *error, const char *format, ...)
{
    sheaf_buf text = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&text, format, args);
    va_end(args);
    sheaf_buf_put(&text, error->message ? error->message : "");
    replace(&error->message, &text);
}

void sheaf_error_hint(sheaf_error *error, sheaf_hint hint, const char *format, ...)
{
    sheaf_buf subject = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&subject, format, args);
    va_end(args);
    replace(&error->hint_subject, &subject);
    error->hint = hint;
}

void sheaf_error_copy(sheaf_error *error, const sheaf_error *cause)
{
    sheaf_error_set_with_hint(error, cause->hint, "%s", cause->message ? cause->message : "");
    if (cause->hint_subject)
        error->hint_subject = sheaf_strdup(cause->hint_subject);
}

void sheaf_error_clear(sheaf_error *error)
{
    free(error->message);
    free(error->hint_subject);
    *error = (sheaf_error){0};
}

const char *sheaf_error_text(sheaf_error *error, const sheaf_reporter *reporter)
{
    if (!error->message || !error->hint)
        return error->message;
    sheaf_buf text = {0};
    sheaf_buf_put(&text, error->message);
    append_hint(&text, reporter, error->hint, error->hint_subject);
    replace(&error->message, &text);
    set_hint(error, SHEAF_NO_HINT);
    return error->message;
}

void sheaf_warn_about(const sheaf_reporter *reporter, sheaf_hint hint, const char *subject,
                      const char *format, ...)
{
    if (!reporter)
        return;
    sheaf_buf text = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&text, format, args);
    va_end(args);
    append_hint(&text, reporter, hint, subject);
    reporter->warn(reporter->context, sheaf_buf_text(&text));
    sheaf_buf_free(&text);
}
