/* Turning values into statements (8.1 and 8.3). */
#include "rdf/jsonld/jsonld.h"
#include "rdf/vocab.h"

void sheaf_jsonld_state(const jsonld_reader *r, sheaf_term graph, sheaf_term subject,
                        const char *predicate, sheaf_term object)
{
    sheaf_statement_sink sink = r->reading->sink;
    if (subject.kind && object.kind)
        sink.take(sink.context, &(sheaf_statement){subject, sheaf_iri(predicate), object, graph});
}

static sheaf_term blank(jsonld_reader *r, int64_t number)
{
    return sheaf_reading_new_blank(r->reading, &r->scratch, number);
}

sheaf_term sheaf_jsonld_new_blank(jsonld_reader *r)
{
    return blank(r, ++r->blanks);
}

/* Link the current end of a list to `rest` (8.3). */
static sheaf_status extend_list(jsonld_reader *r, const jsonld_holder *list, sheaf_term rest)
{
    if (!list->last_cell)
        return sheaf_jsonld_attach(r, list->outer, rest);
    sheaf_jsonld_state(r, list->graph, blank(r, list->last_cell), RDF "rest", rest);
    return SHEAF_OK;
}

sheaf_status sheaf_jsonld_attach(jsonld_reader *r, jsonld_holder *to, sheaf_term value)
{
    sheaf_status status = SHEAF_OK;
    if (to->outer && value.kind) {
        int64_t number = ++r->blanks;
        sheaf_term cell = blank(r, number);
        status = extend_list(r, to, cell);
        to->last_cell = number;
        sheaf_jsonld_state(r, to->graph, cell, RDF "first", value);
    } else if (to->is_reverse && value.kind == SHEAF_LITERAL) {
        status = jsonld_invalid(r, "the value of a reverse property must be a node");
    } else if (to->is_reverse) {
        sheaf_jsonld_state(r, to->graph, value, to->predicate, to->subject);
    } else if (to->predicate) {
        sheaf_jsonld_state(r, to->graph, to->subject, to->predicate, value);
    } else if (value.kind == SHEAF_LITERAL) {
        sheaf_table_add(&r->left_out, sheaf_str_of("a value outside any property"), NULL);
    }
    return status;
}

sheaf_status sheaf_jsonld_end_list(jsonld_reader *r, const jsonld_holder *list)
{
    return extend_list(r, list, sheaf_iri(RDF "nil"));
}
