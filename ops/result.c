#include "ops/result.h"

#include "base/date.h"

void sheaf_result_say(sheaf_result *result, const char *format, ...)
{
    sheaf_buf line = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&line, format, args);
    va_end(args);
    sheaf_vec_push(&result->lines, sheaf_arena_take(&result->arena, &line));
}

void sheaf_result_hint(sheaf_result *result, const sheaf_reporter *reporter, sheaf_hint hint,
                       const char *subject)
{
    const char **line = &result->lines.at[result->lines.count - 1];
    sheaf_error hinted = {0};
    sheaf_error_set_with_hint(&hinted, hint, "%s", *line);
    if (subject)
        sheaf_error_hint(&hinted, hint, "%s", subject);
    *line = sheaf_arena_text(&result->arena, sheaf_error_text(&hinted, reporter));
    sheaf_error_clear(&hinted);
}

void sheaf_result_set_json(sheaf_result *result, json_t *json)
{
    json_decref(result->json);
    result->json = json;
}

void sheaf_result_free(sheaf_result *result)
{
    json_decref(result->json);
    sheaf_vec_free(&result->lines);
    sheaf_arena_free(&result->arena);
    *result = (sheaf_result){0};
}

json_t *sheaf_json_moment(int64_t moment)
{
    sheaf_date_text date = sheaf_date_format(moment);
    return sheaf_json_text(moment ? date.text : NULL);
}
