#include "pipeline/import.h"

#include "base/utf8.h"

typedef sheaf_status importer(sheaf_import *import, sheaf_error *error);

/* Files by their first bytes. The rest are CSV. */
static const struct {
    const char *start;
    importer *import;
    const char *refusal;
} kinds[] = {
    {"<", sheaf_import_response, NULL},
    {"\xFF\xFE<", sheaf_import_response, NULL},
    {"\xFF\xFE", NULL, "this file is in UTF-16; save it as UTF-8"},
    {"\xFE\xFF", NULL, "this file is in UTF-16; save it as UTF-8"},
    {"{", NULL, "this is JSON; import reads CSV and saved OAI-PMH responses"},
    {"[", NULL, "this is JSON; import reads CSV and saved OAI-PMH responses"},
    {"\x1F\x8B", NULL, "this file is compressed with gzip; unpack it, or pipe it from zcat"},
    {"PK\x03\x04", NULL, "this is a workbook or a zip archive; save the sheet as CSV"},
};

static sheaf_status choose(sheaf_input *input, importer **import, sheaf_error *error)
{
    sheaf_buf head = {0};
    sheaf_status status = sheaf_input_head(input, 1024, &head, error);
    const char *text = sheaf_buf_text(&head);
    if (sheaf_after(text, SHEAF_UTF8_BOM))
        text += strlen(SHEAF_UTF8_BOM);
    text += strspn(text, SHEAF_SPACES);
    size_t i = 0;
    while (i < SHEAF_COUNT(kinds) && !sheaf_after(text, kinds[i].start))
        i++;
    sheaf_buf_free(&head);
    *import = i < SHEAF_COUNT(kinds) ? kinds[i].import : sheaf_import_csv;
    return status || *import
               ? status
               : sheaf_fail(error, SHEAF_BAD_INPUT, "%s: %s", input->name, kinds[i].refusal);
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
