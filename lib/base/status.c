#include "base/status.h"

#include "base/buf.h"

#include <stdarg.h>
#include <stdlib.h>

static void replace_message(sheaf_error *error, sheaf_buf *text)
{
    free(error->message);
    error->message = sheaf_strdup(sheaf_buf_text(text));
    sheaf_buf_free(text);
}

void sheaf_error_set(sheaf_error *error, const char *format, ...)
{
    sheaf_buf text = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&text, format, args);
    va_end(args);
    replace_message(error, &text);
}

void sheaf_error_prefix(sheaf_error *error, const char *format, ...)
{
    sheaf_buf text = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&text, format, args);
    va_end(args);
    sheaf_buf_put(&text, error->message ? error->message : "");
    replace_message(error, &text);
}

void sheaf_error_clear(sheaf_error *error)
{
    free(error->message);
    error->message = NULL;
}

void sheaf_warn(const sheaf_reporter *reporter, const char *format, ...)
{
    if (!reporter)
        return;
    sheaf_buf text = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&text, format, args);
    va_end(args);
    reporter->warn(reporter->context, sheaf_buf_text(&text));
    sheaf_buf_free(&text);
}
