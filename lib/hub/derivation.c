#include "hub/derivation.h"

#include "rdf/vocab.h"
#include "rdf/writer.h"

int64_t sheaf_derivation_basis(const sheaf_hub *hub, const char *derivation)
{
    sheaf_buf prefix = {0};
    const sheaf_format *format =
        *derivation
            ? sheaf_store_format_named(
                  hub->store,
                  sheaf_buf_set(&prefix, (sheaf_str){derivation, strcspn(derivation, "\n")}))
            : NULL;
    sheaf_buf_free(&prefix);
    return format ? format->id : 0;
}

void sheaf_derivation_state(const sheaf_place *place, const char *prefix, const char *derivation,
                            const char *subject, sheaf_statement_sink sink)
{
    sheaf_arena arena = {0};
    sheaf_str rest = sheaf_str_of(derivation);
    sheaf_str line;
    sheaf_str_split(&rest, "\n", &line);
    sheaf_term original = sheaf_iri(
        sheaf_arena_format(&arena, "%s#original-%.*s", place->page, SHEAF_STR_ARGS(line)));
    sheaf_emit(sink, sheaf_iri(subject), PROV "wasDerivedFrom", original);
    sheaf_emit(sink, original, RDFS "label",
               sheaf_literal(
                   sheaf_arena_format(&arena, "The original in %.*s", SHEAF_STR_ARGS(line)), NULL));
    sheaf_term step = {0};
    for (int number = 1; sheaf_str_split(&rest, "\n", &line); number++) {
        sheaf_term before = step;
        step = sheaf_iri(sheaf_arena_format(&arena, "%s#%s-step-%d", place->page, prefix, number));
        sheaf_emit(sink, step, RDF "type", sheaf_iri(PROV "Activity"));
        sheaf_emit(sink, step, RDFS "label", sheaf_literal(sheaf_arena_copy(&arena, line), NULL));
        sheaf_emit(sink, step, before.kind ? PROV "wasInformedBy" : PROV "used",
                   before.kind ? before : original);
    }
    if (step.kind)
        sheaf_emit(sink, sheaf_iri(subject), PROV "wasGeneratedBy", step);
    sheaf_arena_free(&arena);
}

void sheaf_derivation_write_about(const sheaf_hub *hub, const sheaf_item *item, int64_t format,
                                  const char *derivation, sheaf_buf *about)
{
    const sheaf_format *known = sheaf_store_format(hub->store, format);
    if (!known)
        return;
    sheaf_arena arena = {0};
    sheaf_place place = sheaf_hub_item_place(hub, item, &arena);
    sheaf_buf statements = {0};
    sheaf_rdf_writer writer;
    sheaf_rdf_begin(&writer, &sheaf_rdfxml_payload, &statements);
    sheaf_derivation_state(&place, known->prefix, derivation,
                           sheaf_hub_record_url(hub, item, known->prefix, &arena),
                           sheaf_rdf_sink(&writer));
    sheaf_rdf_end(&writer);
    sheaf_xml_writer xml = {.out = about};
    sheaf_xml_open(&xml, "about");
    sheaf_xml_verbatim(&xml, sheaf_buf_str(&statements));
    sheaf_xml_finish(&xml);
    sheaf_buf_free(&statements);
    sheaf_arena_free(&arena);
}
