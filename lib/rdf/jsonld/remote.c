/*
 * Loading the contexts that a document names by URL. They are built in or come from local files,
 * and are never fetched.
 */
#include "base/iri.h"
#include "rdf/jsonld/jsonld.h"
#include "rdf/vocab.h"

/*
 * The URLs of ORE's context, after "http:" or "https:" (ORE User Guide, Resource Map Implementation
 * in JSON-LD).
 */
#define ORE_ADDRESSES "//w3id.org/ore/context //www.openarchives.org/ore/0.9/context.json"

static const char *const ore_classes[] = {"AggregatedResource", "Aggregation", "Proxy",
                                          "ResourceMap"};
static const char *const ore_links[] = {"aggregates",    "describes", "isAggregatedBy",
                                        "isDescribedBy", "lineage",   "proxyFor",
                                        "proxyIn",       "similarTo"};

static json_t *ore_context(void)
{
    json_t *terms = json_pack("{s{ss}}", "proxies", "@reverse", ORE "proxyIn");
    for (size_t i = 0; i < SHEAF_COUNT(ore_classes); i++)
        json_object_set_new(terms, ore_classes[i], json_pack("s+", ORE, ore_classes[i]));
    for (size_t i = 0; i < SHEAF_COUNT(ore_links); i++)
        json_object_set_new(terms, ore_links[i],
                            json_pack("{ss+ss}", "@id", ORE, ore_links[i], "@type", "@id"));
    return terms;
}

static sheaf_status read_file(jsonld_reader *r, const char *path, json_t **local)
{
    sheaf_input input;
    sheaf_status status = sheaf_input_open(&input, path, r->error);
    if (status)
        return status;
    jsonld_text *text = sheaf_jsonld_text_new(&input, r->reading->reporter);
    json_t *root;
    status = sheaf_jsonld_text_root(text, &root, r->error);
    *local = json_incref(json_object_get(root, "@context"));
    if (!status && !*local)
        status = sheaf_fail(r->error, SHEAF_BAD_INPUT, "%s: it has no \"@context\"", path);
    sheaf_jsonld_text_free(text);
    sheaf_input_close(&input);
    return status;
}

/* Return the file that the user gave for `url`, or NULL. If there are several, the last wins. */
static const char *file_for(const sheaf_contexts *given, const char *url)
{
    for (size_t i = given->count; i--;)
        if (sheaf_equal(given->at[i].url, url))
            return given->at[i].path;
    return NULL;
}

static sheaf_status refuse_to_fetch(const char *url, sheaf_error *error)
{
    sheaf_error_set(error, "contexts are never fetched");
    sheaf_error_hint(error, SHEAF_HINT_GIVE_CONTEXT, "%s", url);
    return SHEAF_BAD_INPUT;
}

sheaf_status sheaf_jsonld_load(jsonld_reader *r, const char *url, json_t **local)
{
    *local = json_object_get(r->known, url);
    if (*local)
        return SHEAF_OK;
    const char *path = file_for(&r->reading->contexts, url);
    sheaf_status status = SHEAF_OK;
    if (path)
        status = read_file(r, path, local);
    else if (sheaf_iri_is_web(url) && sheaf_among(strchr(url, ':') + 1, ORE_ADDRESSES))
        *local = ore_context();
    else if (r->reading->contexts.guesses_schema_org &&
             sheaf_str_is(sheaf_iri_split(url).authority, "//schema.org"))
        *local =
            json_pack("{ss ss ss}", "@vocab", "http://schema.org/", "id", "@id", "type", "@type");
    else
        status = refuse_to_fetch(url, r->error);
    if (!status && json_object_set_new_nocheck(r->known, url, *local) != 0)
        sheaf_out_of_memory();
    return status;
}
