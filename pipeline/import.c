#include "pipeline/import.h"

#include "base/utf8.h"

typedef sheaf_status importer(sheaf_import *import, sheaf_error *error);

enum {
    HEAD_BYTES = 8192
};

/* Files that are known by their first bytes, and cannot be read. */
static const struct {
    const char *start, *refusal;
} refusals[] = {
    {"\x1F\x8B", "this file is compressed with gzip; unpack it, or pipe it from zcat"},
    {"PK\x03\x04", "this is a workbook or a zip archive; save the sheet as CSV"},
};

/* The start of the file, as far as it is ASCII: UTF-16 loses its zeroes and its byte order mark. */
static const char *plain_head(sheaf_buf *head, bool *is_utf16)
{
    const char *text = sheaf_buf_text(head);
    *is_utf16 = sheaf_after(text, "\xFF\xFE") || sheaf_after(text, "\xFE\xFF");
    size_t size = 0;
    for (size_t i = 2; *is_utf16 && i < head->size; i++)
        if (head->at[i])
            head->at[size++] = head->at[i];
    if (*is_utf16)
        sheaf_buf_cut(head, size);
    text += sheaf_after(text, SHEAF_UTF8_BOM) ? strlen(SHEAF_UTF8_BOM) : 0;
    return text + strspn(text, SHEAF_SPACES);
}

/* Whether there is a start tag of this name, with any prefix. */
static bool has_tag(const char *text, const char *name)
{
    for (const char *tag = strchr(text, '<'); tag; tag = strchr(tag + 1, '<')) {
        const char *colon = tag + 1 + strspn(tag + 1, SHEAF_ALNUM "_-");
        const char *after = sheaf_after(*colon == ':' ? colon + 1 : tag + 1, name);
        if (after && (!*after || sheaf_one_of(*after, SHEAF_SPACES "/>")))
            return true;
    }
    return false;
}

/* A server's warnings may stand before a response, and a CSV file may quote one; but in a cell. */
static bool is_response(const char *text)
{
    if (has_tag(text, "OAI-PMH"))
        return *text == '<' || !strchr(text, ',') || strstr(text, "\n<?xml") ||
               strstr(text, "\n<OAI-PMH");
    return *text == '<' && has_tag(text, "Repository") &&
           strstr(text, "/OAI/2.0/static-repository");
}

static bool is_rdf(const char *text, const char *name)
{
    const char *dot = strrchr(name, '.');
    return sheaf_one_of(*text, "<{[@") || sheaf_after(text, "_:") ||
           strncasecmp(text, "prefix ", strlen("prefix ")) == 0 ||
           strncasecmp(text, "base <", strlen("base <")) == 0 ||
           (*text == '#' &&
            (strstr(text, "\n@prefix") || strstr(text, "\nPREFIX") || strstr(text, "\n<"))) ||
           (dot && sheaf_among(dot + 1, "ttl nt nq rdf jsonld atom html htm xhtml"));
}

static sheaf_status choose(sheaf_input *input, importer **import, sheaf_error *error)
{
    sheaf_buf head = {0};
    sheaf_status status = sheaf_input_head(input, HEAD_BYTES, &head, error);
    bool is_utf16;
    const char *text = plain_head(&head, &is_utf16);
    *import = is_response(text)           ? sheaf_import_response
              : is_rdf(text, input->name) ? sheaf_import_map
                                          : sheaf_import_csv;
    const char *refusal =
        is_utf16 && *import == sheaf_import_csv ? "this file is in UTF-16; save it as UTF-8" : NULL;
    for (size_t i = 0; i < SHEAF_COUNT(refusals); i++)
        if (sheaf_after(text, refusals[i].start))
            refusal = refusals[i].refusal;
    sheaf_buf_free(&head);
    return status || !refusal ? status
                              : sheaf_fail(error, SHEAF_BAD_INPUT, "%s: %s", input->name, refusal);
}

sheaf_status sheaf_import_file(sheaf_import *import, sheaf_store *store, const char *path,
                               sheaf_error *error)
{
    import->store = store;
    import->request = (sheaf_source_request){.kind = SHEAF_SOURCE_FILE,
                                             .location = path,
                                             .name = import->source_name,
                                             .mirror = import->mirror};
    import->tally = (sheaf_tally){0};
    sheaf_status status = sheaf_input_open(&import->input, path, error);
    if (status)
        return status;
    importer *run;
    status = choose(&import->input, &run, error);
    if (!status) {
        sheaf_store_begin_write(store);
        status = sheaf_store_end(store, run(import, error), error);
    }
    sheaf_input_close(&import->input);
    return status;
}
