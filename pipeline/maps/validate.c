#include "pipeline/maps/validate.h"

#include "base/decompress.h"
#include "oai/formats.h"
#include "ore/rules.h"
#include "pipeline/ingest/payload.h"
#include "pipeline/maps/whole_map.h"
#include "rdf/syntax.h"
#include "xml/parser.h"

static const sheaf_rule readable = {"readable", "ORE data model 3.3", true};

bool sheaf_is_prefix_of_maps(const char *prefix)
{
    if (!prefix)
        return false;
    const sheaf_oai_format *format = sheaf_oai_format_named(prefix);
    return (format && format->promises_maps) || sheaf_after(prefix, "oai_rem");
}

void sheaf_validate_record(sheaf_validation *v, const sheaf_oai_record *record, const char *prefix)
{
    bool must_be_map = sheaf_is_prefix_of_maps(prefix);
    if (record->deleted || record->fault || !(must_be_map || sheaf_payload_may_be_map(record->ns)))
        return;
    const char *outer = v->where;
    sheaf_ore_map map = {0};
    sheaf_error error = {0};
    sheaf_status status = sheaf_payload_read(record, v->base, v->fetcher.reporter, &map, &error);
    v->where = record->identifier;
    v->maps += must_be_map || map.map;
    if (status && must_be_map) {
        sheaf_finding_send(
            v->findings, (sheaf_finding){.rule = &readable,
                                         .message = sheaf_error_text(&error, v->fetcher.reporter)});
    } else if (must_be_map || map.map) {
        sheaf_ore_check(&map, v->findings);
        sheaf_ore_check_header(&map, record->identifier, record->datestamp, v->findings);
    }
    v->where = outer;
    sheaf_error_clear(&error);
    sheaf_ore_map_free(&map);
}

static sheaf_status on_record(void *context, const sheaf_oai_record *record, sheaf_error *error)
{
    if (record->fault)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "a record cannot be read: %s", record->fault);
    sheaf_validate_record(context, record, record->prefix);
    return SHEAF_OK;
}

static bool is_response(sheaf_input *input)
{
    sheaf_arena arena = {0};
    const char *ns;
    const char *root;
    bool is = sheaf_xml_root(input, &arena, &ns, &root) && sheaf_among(root, "OAI-PMH Repository");
    sheaf_arena_free(&arena);
    return is;
}

static sheaf_status validate_response(sheaf_validation *v, sheaf_input *input, sheaf_error *error)
{
    sheaf_oai_page page = {0};
    sheaf_status status = sheaf_oai_read(
        input, &(sheaf_oai_handler){.record = on_record, .context = v}, &page, error);
    if (!status && !v->maps)
        status = sheaf_fail(error, SHEAF_BAD_INPUT,
                            "%s: this OAI-PMH response holds no Resource Map", input->name);
    sheaf_oai_page_free(&page);
    return status;
}

static void check_map(sheaf_validation *v, sheaf_ore_map *map)
{
    const char *whole = sheaf_ore_complete_map(map);
    if (whole)
        sheaf_warn(v->fetcher.reporter,
                   "%s: this is only a part of %s, so its order is not checked", v->where, whole);
    sheaf_ore_check(map, v->findings);
    v->maps++;
}

static sheaf_status validate_document(sheaf_validation *v, sheaf_input *input, sheaf_error *error)
{
    const sheaf_syntax *syntax;
    sheaf_ore_map map = {0};
    sheaf_status status = sheaf_syntax_detect(input, NULL, &syntax, error);
    if (!status)
        status = syntax->read(&(sheaf_reading){.input = input,
                                               .base = v->base,
                                               .sink = sheaf_graph_sink(&map.graph),
                                               .reporter = v->fetcher.reporter,
                                               .contexts = v->fetcher.contexts},
                              error);
    if (!status) {
        sheaf_ore_find_aggregation(&map, v->base);
        check_map(v, &map);
    }
    sheaf_ore_map_free(&map);
    return status;
}

sheaf_status sheaf_validate_file(sheaf_validation *v, const char *path, sheaf_error *error)
{
    sheaf_input input;
    sheaf_status status = sheaf_input_open(&input, path, error);
    if (status)
        return status;
    v->where = input.name;
    status = sheaf_input_locate_error(&input, sheaf_decompress(&input, error), error);
    if (!status)
        status = (is_response(&input) ? validate_response : validate_document)(v, &input, error);
    sheaf_input_close(&input);
    return status;
}

/*
 * Replace a landing page with its map. That is the map which the page links to, or else the RDF
 * that the same URL gives when HTML is not asked for.
 */
static sheaf_status go_to_map(const sheaf_validation *v, sheaf_document *page, const char *url,
                              sheaf_error *error)
{
    sheaf_node named =
        page->map.aggregation
            ? sheaf_links_find(&page->map.links, page->map.aggregation, SHEAF_IS_DESCRIBED_BY, 0)
                  .target
            : 0;
    const char *linked = page->fetched.maps.count ? page->fetched.maps.at[0]
                         : named                  ? sheaf_graph_text(&page->map.graph, named)
                                                  : NULL;
    if (!linked && !sheaf_http_is_page(&page->fetched.response))
        return SHEAF_OK;
    sheaf_document map = {0};
    sheaf_status status =
        sheaf_document_fetch(&v->fetcher, linked ? linked : url,
                             linked ? SHEAF_FETCH_MAP : SHEAF_FETCH_DATA, &map, error);
    sheaf_document_free(status ? &map : page);
    if (!status)
        *page = map;
    return linked ? status : SHEAF_OK;
}

static sheaf_status validate_fetched(sheaf_validation *v, sheaf_document *document, const char *url,
                                     sheaf_error *error)
{
    sheaf_status status = sheaf_document_read(&v->fetcher, document, error);
    if (!status && !sheaf_document_is_map(document))
        status = go_to_map(v, document, url, error);
    if (!status && !document->map.aggregation)
        status = sheaf_fail(error, SHEAF_BAD_INPUT,
                            "%s: this describes no ORE aggregation, and links to no map",
                            document->fetched.response.url);
    if (!status)
        status = sheaf_document_complete(&v->fetcher, document, error);
    v->where = document->fetched.response.url;
    if (!status) {
        sheaf_ore_check(&document->map, v->findings);
        v->maps++;
    }
    return status;
}

sheaf_status sheaf_validate_url(sheaf_validation *v, const char *url, sheaf_error *error)
{
    sheaf_document document = {0};
    sheaf_input *body = &document.fetched.response.body;
    sheaf_status status =
        sheaf_fetch_rdf(&v->fetcher, url, SHEAF_FETCH_MAP, &document.fetched, error);
    v->where = document.fetched.response.url;
    if (!status)
        status = is_response(body) ? validate_response(v, body, error)
                                   : validate_fetched(v, &document, url, error);
    v->where = NULL;
    sheaf_document_free(&document);
    return status;
}
