#include "rdf/jsonld/text.h"

#include "base/json.h"
#include "base/limits.h"
#include "base/utf8.h"

#include <stdlib.h>

typedef struct {
    size_t offset;
    long line;
    sheaf_json_scan scan;
} position;

struct jsonld_text {
    sheaf_input *input;
    const sheaf_reporter *reporter;
    sheaf_status status;
    json_t *root;
    sheaf_buf piece;
    position at;
    position streamed;   /* just after the streamed array's "["; zeroed if there is none */
    long streamed_lines; /* the number of line ends inside that array */
    bool has_warned;
    size_t chunk_size, chunk_used;
    char chunk[1 << 16];
};

jsonld_text *sheaf_jsonld_text_new(sheaf_input *input, const sheaf_reporter *reporter)
{
    jsonld_text *text = sheaf_alloc(sizeof *text);
    text->input = input;
    text->reporter = reporter;
    return text;
}

void sheaf_jsonld_text_free(jsonld_text *text)
{
    if (!text)
        return;
    json_decref(text->root);
    sheaf_buf_free(&text->piece);
    free(text);
}

static void restart(jsonld_text *t)
{
    sheaf_input_rewind(t->input);
    t->at = (position){.line = 1};
    t->chunk_size = t->chunk_used = 0;
}

static bool refill(jsonld_text *t, sheaf_error *error)
{
    t->chunk_size = sizeof t->chunk;
    t->status = sheaf_input_read(t->input, t->chunk, &t->chunk_size, error);
    sheaf_str first = {t->chunk, t->at.offset ? 0 : t->chunk_size};
    t->chunk_used = sheaf_str_starts(first, SHEAF_UTF8_BOM) ? strlen(SHEAF_UTF8_BOM) : 0;
    if (sheaf_str_starts(first, "\xFF\xFE") || sheaf_str_starts(first, "\xFE\xFF"))
        t->status = sheaf_fail(error, SHEAF_BAD_INPUT, "%s: JSON must be in UTF-8, not UTF-16",
                               t->input->name);
    return !t->status && t->chunk_used < t->chunk_size;
}

/* Read a byte, tracking strings and brackets. Returns false at the end or on failure. */
static bool take(jsonld_text *t, char *byte, sheaf_error *error)
{
    if (t->status || (t->chunk_used == t->chunk_size && !refill(t, error)))
        return false;
    char c = *byte = t->chunk[t->chunk_used++];
    t->at.offset++;
    t->at.line += c == '\n';
    sheaf_json_step(&t->at.scan, c);
    if (t->at.scan.depth > SHEAF_MAX_NESTING) {
        t->status = sheaf_fail(error, SHEAF_LIMIT, "%s:%ld: JSON nests deeper than the limit of %d",
                               t->input->name, t->at.line, SHEAF_MAX_NESTING);
    }
    return !t->status;
}

static void keep(jsonld_text *t, char byte, sheaf_error *error)
{
    sheaf_buf_char(&t->piece, byte);
    if (t->piece.size > SHEAF_MAX_RECORD_BYTES)
        t->status =
            sheaf_fail(error, SHEAF_LIMIT, "%s:%ld: one JSON object is past the limit of %d MiB",
                       t->input->name, t->at.line, SHEAF_MAX_RECORD_MIB);
}

/* Return the document's line for a parse error in the piece that began on `first_line`. */
static long line_of(const jsonld_text *t, const json_error_t *problem, long first_line)
{
    bool is_after_streamed = !t->root && (size_t)problem->position > t->streamed.offset;
    return first_line + sheaf_max(problem->line - 1, 0) +
           (is_after_streamed ? t->streamed_lines : 0);
}

static sheaf_status parse(jsonld_text *t, long first_line, json_t **value, sheaf_error *error)
{
    const size_t flags = JSON_DECODE_ANY | JSON_ALLOW_NUL;
    sheaf_str piece = sheaf_buf_str(&t->piece);
    json_error_t problem;
    *value = json_loadb(piece.at, piece.size, flags | JSON_REJECT_DUPLICATES, &problem);
    if (!*value && json_error_code(&problem) == json_error_duplicate_key) {
        if (!t->has_warned)
            sheaf_warn(t->reporter, "%s:%ld: %s; of each such key only the last value is read",
                       t->input->name, line_of(t, &problem, first_line), problem.text);
        t->has_warned = true;
        *value = json_loadb(piece.at, piece.size, flags, &problem);
    }
    return *value ? SHEAF_OK
                  : sheaf_fail(error, SHEAF_BAD_INPUT, "%s:%ld: cannot be read as JSON: %s",
                               t->input->name, line_of(t, &problem, first_line), problem.text);
}

/* Remove `ending` from the end of the trimmed `text`. Returns false if it is not there. */
static bool take_ending(sheaf_str *text, const char *ending)
{
    *text = sheaf_str_trim(*text);
    size_t size = strlen(ending);
    if (text->size < size || !sheaf_str_is(sheaf_str_from(*text, text->size - size), ending))
        return false;
    text->size -= size;
    return true;
}

/* Check whether the "[" at the end of the piece opens the root array or the root's "@graph". */
static bool opens_nodes(const jsonld_text *t)
{
    if (t->at.scan.in_string || t->streamed.scan.depth || t->at.scan.depth > 2)
        return false;
    sheaf_str before = {t->piece.at, t->piece.size - 1};
    return t->at.scan.depth == 1 ||
           (take_ending(&before, ":") && take_ending(&before, "\"@graph\"") &&
            (take_ending(&before, ",") || take_ending(&before, "{")));
}

static void skip_streamed(jsonld_text *t, sheaf_error *error)
{
    t->streamed = t->at;
    for (char c; t->at.scan.depth >= t->streamed.scan.depth && take(t, &c, error);)
        if (t->at.scan.depth < t->streamed.scan.depth)
            keep(t, c, error);
    t->streamed_lines = t->at.line - t->streamed.line;
    if (!t->status && t->at.scan.depth >= t->streamed.scan.depth)
        t->status = sheaf_fail(error, SHEAF_BAD_INPUT,
                               "%s:%ld: cannot be read as JSON: it ends inside the array that "
                               "starts on line %ld",
                               t->input->name, t->at.line, t->streamed.line);
}

sheaf_status sheaf_jsonld_text_root(jsonld_text *text, json_t **root, sheaf_error *error)
{
    restart(text);
    for (char c; take(text, &c, error);) {
        keep(text, c, error);
        if (c == '[' && opens_nodes(text))
            skip_streamed(text, error);
    }
    *root = NULL;
    sheaf_status status = text->status ? text->status : parse(text, 1, root, error);
    text->root = *root;
    restart(text);
    return status;
}

bool sheaf_jsonld_text_is_streamed(const jsonld_text *text, const json_t *array)
{
    return text->streamed.scan.depth && !json_array_size(array) &&
           (array == text->root || array == json_object_get(text->root, "@graph"));
}

sheaf_status sheaf_jsonld_text_next(jsonld_text *text, json_t **element, sheaf_error *error)
{
    *element = NULL;
    char c = 0;
    bool is_first = !text->at.offset;
    while (text->at.offset < text->streamed.offset)
        if (!take(text, &c, error))
            return text->status;
    if (text->at.scan.depth < text->streamed.scan.depth)
        return SHEAF_OK;

    long line = text->at.line;
    sheaf_buf_clear(&text->piece);
    while (take(text, &c, error) && text->at.scan.depth >= text->streamed.scan.depth &&
           (c != ',' || text->at.scan.in_string || text->at.scan.depth > text->streamed.scan.depth))
        keep(text, c, error);
    bool is_empty = is_first && c != ',' && !sheaf_str_trim(sheaf_buf_str(&text->piece)).size;
    return text->status || is_empty ? text->status : parse(text, line, element, error);
}
