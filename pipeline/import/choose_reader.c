/* Telling what kind of file an input is. */
#include "base/decompress.h"
#include "base/json.h"
#include "base/utf8.h"
#include "oai/rewrap.h"
#include "pipeline/import/readers.h"
#include "rdf/vocab.h"
#include "xml/tags.h"

#include <strings.h>

#define TABLE_ENDINGS "csv tsv tab"
#define JSON_ENDINGS "json jsonl ndjson"
#define RDF_ENDINGS "ttl nt nq rdf jsonld atom"
#define PAGE_ENDINGS "html htm xhtml"

enum {
    HEAD_BYTES = 64 << 10
};

bool sheaf_import_knows_ending(const char *path)
{
    return sheaf_file_ends_in(path, TABLE_ENDINGS " " JSON_ENDINGS " " RDF_ENDINGS " " PAGE_ENDINGS
                                                  " xml");
}

/* Return why a file that starts with `head` cannot be imported, or NULL if it may be. */
static const char *refusal_of(sheaf_str head)
{
    static const struct {
        const char *start, *refusal;
    } kinds[] = {
        {"PK\x03\x04",
         "this is a workbook or a zip archive; save the sheet as CSV, or unpack the archive"},
        {"\xD0\xCF\x11\xE0", "this is a workbook or another Office file; save the sheet as CSV"},
        {"%PDF-", "this is a PDF file, which holds no records; name it in a row's file column"},
        {"SQLite format 3",
         "this is an SQLite database; to take items from a store, import its export"},
        {"BZh91AY", "this file is compressed with bzip2; unpack it, or pipe it from bzcat"},
        {"\xFD"
         "7zXZ",
         "this file is compressed with xz; unpack it, or pipe it from xzcat"},
    };
    enum {
        TAR_MAGIC_AT = 257
    };
    for (size_t i = 0; i < SHEAF_COUNT(kinds); i++)
        if (sheaf_str_starts(head, kinds[i].start))
            return kinds[i].refusal;
    if (head.size > TAR_MAGIC_AT && !head.at[TAR_MAGIC_AT - 1] &&
        sheaf_str_starts(sheaf_str_from(head, TAR_MAGIC_AT), "ustar"))
        return "this is a tar archive; unpack it, and import the folder";
    return NULL;
}

static bool has_tag(const char *text, const char *name)
{
    sheaf_tag_scanner scanner = {.text = sheaf_str_of(text)};
    for (sheaf_tag tag = sheaf_tag_next(&scanner, 0); tag.kind;
         tag = sheaf_tag_next(&scanner, tag.end))
        if (sheaf_str_is(tag.local, name))
            return true;
    return false;
}

/*
 * Tell whether the text is an OAI-PMH response or a static repository. A server's warnings may come
 * before a response. A table that quotes a response in a cell must not be taken for one.
 */
static bool is_response(const char *text)
{
    if (has_tag(text, "OAI-PMH"))
        return *text == '<' || !strpbrk(text, ",{") || strstr(text, "\n<?xml") ||
               strstr(text, "\n<OAI-PMH");
    return *text == '<' &&
           (sheaf_oai_needs_rewrap(sheaf_str_of(text)) ||
            (has_tag(text, "Repository") && strstr(text, "/OAI/2.0/static-repository")));
}

static bool starts_json(const char *text)
{
    const char *next = *text ? text + 1 + strspn(text + 1, SHEAF_SPACES) : text;
    return *text == '\x1E' || (*text == '{' && sheaf_one_of(*next, "\"}")) ||
           (*text == '[' && sheaf_one_of(*next, "{]"));
}

/* Tell whether a top-level object has a JSON-LD keyword. Deeper ones are only part of a value. */
static bool is_json_ld(const char *text)
{
    sheaf_json_scan scan = {0};
    for (const char *at = text; *at; sheaf_json_step(&scan, *at++))
        if (!scan.in_string && scan.depth == 1 + (*text == '[') &&
            (sheaf_after(at, "\"@context\"") || sheaf_after(at, "\"@graph\"") ||
             sheaf_after(at, "\"@id\"") || sheaf_after(at, "\"@type\"")))
            return true;
    return false;
}

static bool starts_turtle(const char *text)
{
    return sheaf_after(text, "@prefix") || sheaf_after(text, "@base") || sheaf_after(text, "_:") ||
           (strncasecmp(text, "prefix ", strlen("prefix ")) == 0 && strstr(text, ": <")) ||
           strncasecmp(text, "base <", strlen("base <")) == 0 ||
           (*text == '#' &&
            (strstr(text, "\n@prefix") || strstr(text, "\nPREFIX") || strstr(text, "\n<")));
}

static import_reader *reader_of_markup(sheaf_input *input, const char *text)
{
    sheaf_tag_scanner scanner = {.text = sheaf_str_of(text)};
    sheaf_tag root = sheaf_tag_next(&scanner, 0);
    sheaf_str tag = {text + root.start, root.end - root.start};
    bool is_iri = sheaf_str_starts(sheaf_str_from(tag, tag.size ? 1 + root.name.size : 0), "//") ||
                  sheaf_str_starts(root.name, "urn:");
    bool is_rdf = !root.kind || is_iri || sheaf_str_is(root.local, "RDF") ||
                  sheaf_str_has(tag, "rdf:about") || sheaf_str_has(tag, "\"" SHEAF_NS_ATOM "\"") ||
                  ((sheaf_str_is(root.local, "entry") || sheaf_str_is(root.local, "feed")) &&
                   sheaf_str_has(tag, SHEAF_NS_ATOM));
    bool is_page = sheaf_str_is_nocase(root.local, "html") ||
                   strncasecmp(text, "<!doctype html", strlen("<!doctype html")) == 0;
    for (sheaf_tag each = root; each.kind && !is_page; each = sheaf_tag_next(&scanner, each.end)) {
        tag = (sheaf_str){text + each.start, each.end - each.start};
        is_page = sheaf_str_has(tag, "\"ore:describes") || sheaf_str_has(tag, "\"ore:aggregates");
    }
    return is_rdf || is_page || sheaf_file_ends_in(input->name, RDF_ENDINGS " " PAGE_ENDINGS)
               ? sheaf_import_read_rdf
               : sheaf_import_read_xml;
}

static import_reader *reader_of(sheaf_input *input, const char *text)
{
    if (starts_json(text))
        return is_json_ld(text) || sheaf_file_ends_in(input->name, RDF_ENDINGS)
                   ? sheaf_import_read_rdf
                   : sheaf_import_read_json;
    if (is_response(text))
        return sheaf_import_read_response;
    if (*text == '<')
        return reader_of_markup(input, text);
    if ((starts_turtle(text) && !sheaf_file_ends_in(input->name, TABLE_ENDINGS)) ||
        sheaf_file_ends_in(input->name, RDF_ENDINGS " " PAGE_ENDINGS))
        return sheaf_import_read_rdf;
    return sheaf_file_ends_in(input->name, JSON_ENDINGS) ? sheaf_import_read_json
           : sheaf_file_ends_in(input->name, "xml")      ? sheaf_import_read_xml
                                                         : sheaf_import_read_csv;
}

sheaf_status sheaf_import_choose_reader(sheaf_input *input, import_reader **reader,
                                        sheaf_error *error)
{
    sheaf_buf head = {0};
    sheaf_status status = sheaf_input_head(input, HEAD_BYTES, &head, error);
    const char *refusal = refusal_of(sheaf_buf_str(&head));
    const char *text = sheaf_utf8_narrow(&head);
    *reader = reader_of(input, text + strspn(text, SHEAF_SPACES));
    sheaf_buf_free(&head);
    return status || !refusal ? status
                              : sheaf_fail(error, SHEAF_BAD_INPUT, "%s: %s", input->name, refusal);
}
