#include "sparql/results.h"

#include "base/csv.h"
#include "sparql/functions/value.h"

struct solution_form {
    void (*begin)(sheaf_result_writer *w, const char *const *columns);
    void (*row)(sheaf_result_writer *w, const char *const *columns, const sheaf_term *row);
    void (*end)(sheaf_result_writer *w);
};

static const char *const kind_names[] = {
    [SHEAF_IRI] = "uri", [SHEAF_BLANK] = "bnode", [SHEAF_LITERAL] = "literal"};

static void begin_json(sheaf_result_writer *w, const char *const *columns)
{
    sheaf_buf_put(w->out,
                  w->is_question ? "{\"head\": {}, \"boolean\": " : "{\"head\": {\"vars\": [");
    for (size_t i = 0; columns[i]; i++)
        sheaf_buf_format(w->out, "%s\"%s\"", i ? ", " : "", columns[i]);
    sheaf_buf_put(w->out, w->is_question ? "" : "]}, \"results\": {\"bindings\": [");
}

static void write_json(sheaf_result_writer *w, const char *const *columns, const sheaf_term *row)
{
    sheaf_buf *out = w->out;
    sheaf_buf_put(out, w->rows ? ",\n{" : "\n{");
    const char *opening = "\"";
    for (; *columns; columns++, row++) {
        if (!row->kind)
            continue;
        const char *const pieces[] = {opening, *columns, "\": {\"type\": \"", kind_names[row->kind],
                                      "\", \"value\": "};
        for (size_t i = 0; i < SHEAF_COUNT(pieces); i++)
            sheaf_buf_put(out, pieces[i]);
        sheaf_rdf_put_string(out, row->text);
        if (row->language || row->datatype) {
            sheaf_buf_put(out, row->language ? ", \"xml:lang\": " : ", \"datatype\": ");
            sheaf_rdf_put_string(out, sheaf_str_of(row->language ? row->language : row->datatype));
        }
        sheaf_buf_char(out, '}');
        opening = ", \"";
    }
    sheaf_buf_char(out, '}');
}

static void end_json(sheaf_result_writer *w)
{
    sheaf_buf_put(w->out, !w->is_question ? "\n]}}\n" : w->rows ? "true}\n" : "false}\n");
}

static void begin_xml(sheaf_result_writer *w, const char *const *columns)
{
    sheaf_xml_writer *xml = &w->xml;
    sheaf_xml_begin(xml);
    sheaf_xml_open(xml, "sparql");
    sheaf_xml_bind(xml, "", "http://www.w3.org/2005/sparql-results#");
    sheaf_xml_open(xml, "head");
    for (; *columns; columns++) {
        sheaf_xml_open(xml, "variable");
        sheaf_xml_set(xml, "name", *columns);
        sheaf_xml_close(xml);
    }
    sheaf_xml_close_line(xml);
    sheaf_xml_open(xml, w->is_question ? "boolean" : "results");
}

static void write_xml(sheaf_result_writer *w, const char *const *columns, const sheaf_term *row)
{
    sheaf_xml_writer *xml = &w->xml;
    sheaf_xml_open(xml, "result");
    for (; *columns; columns++, row++) {
        if (!row->kind)
            continue;
        sheaf_xml_open(xml, "binding");
        sheaf_xml_set(xml, "name", *columns);
        sheaf_xml_open(xml, kind_names[row->kind]);
        sheaf_xml_set(xml, "xml:lang", row->language);
        sheaf_xml_set(xml, "datatype", row->datatype);
        sheaf_xml_str(xml, row->text);
        sheaf_xml_close(xml);
        sheaf_xml_close(xml);
    }
    sheaf_xml_close_line(xml);
}

static void end_xml(sheaf_result_writer *w)
{
    if (w->is_question)
        sheaf_xml_text(&w->xml, w->rows ? "true" : "false");
    sheaf_xml_close(&w->xml);
    sheaf_xml_close_line(&w->xml);
}

static bool is_csv(const sheaf_result_writer *w)
{
    return sheaf_equal(w->syntax->name, "csv");
}

static void begin_table(sheaf_result_writer *w, const char *const *columns)
{
    for (size_t i = 0; columns[i]; i++)
        sheaf_buf_format(w->out, "%s%s%s",
                         !i          ? ""
                         : is_csv(w) ? ","
                                     : "\t",
                         is_csv(w) ? "" : "?", columns[i]);
    sheaf_buf_put(w->out, w->is_question ? "" : is_csv(w) ? "\r\n" : "\n");
}

static void write_csv(sheaf_result_writer *w, const char *const *columns, const sheaf_term *row)
{
    for (size_t i = 0; columns[i]; i++) {
        sheaf_buf_put(w->out, i ? "," : "");
        sheaf_buf_put(w->out, row[i].kind == SHEAF_BLANK ? "_:" : "");
        if (row[i].datatype && sheaf_sparql_value_of_term(row[i]).kind == VALUE_NUMBER)
            sheaf_buf_add(w->out, row[i].text);
        else if (row[i].kind)
            sheaf_csv_write_cell(w->out, row[i].text);
    }
    sheaf_buf_put(w->out, "\r\n");
}

/*
 * Append a term for TSV. A spreadsheet strips a literal's quotes, and could then take its text for
 * a formula. So a leading "=", "+", "-" or "@" is written as a \u escape, which a Turtle parser
 * decodes.
 */
static void put_tsv_term(sheaf_buf *out, sheaf_term term)
{
    if (sheaf_same(term.datatype, XSD "integer") &&
        sheaf_sparql_value_of_term(term).kind == VALUE_NUMBER) {
        sheaf_buf_add(out, term.text);
        return;
    }
    size_t start = out->size + 1;
    sheaf_rdf_put_term(out, term);
    if (term.kind == SHEAF_LITERAL && sheaf_one_of(out->at[start], "=+-@")) {
        char escape[sizeof "\\u0000"];
        snprintf(escape, sizeof escape, "\\u%04X", (unsigned char)out->at[start]);
        out->at[start] = escape[sizeof escape - 2];
        sheaf_buf_insert(out, start, (sheaf_str){escape, sizeof escape - 2});
    }
}

static void write_tsv(sheaf_result_writer *w, const char *const *columns, const sheaf_term *row)
{
    for (size_t i = 0; columns[i]; i++) {
        if (i)
            sheaf_buf_char(w->out, '\t');
        if (row[i].kind)
            put_tsv_term(w->out, row[i]);
    }
    sheaf_buf_char(w->out, '\n');
}

static void end_table(sheaf_result_writer *w)
{
    sheaf_buf_put(w->out, !w->is_question ? "" : w->rows ? "true\n" : "false\n");
}

const sheaf_result_syntax *sheaf_result_syntaxes(sheaf_sparql_form form)
{
    static const struct solution_form json = {begin_json, write_json, end_json};
    static const struct solution_form xml = {begin_xml, write_xml, end_xml};
    static const struct solution_form csv = {begin_table, write_csv, end_table};
    static const struct solution_form tsv = {begin_table, write_tsv, end_table};
    static const sheaf_result_syntax of_solutions[] = {
        {"json", "application/sparql-results+json application/json", NULL, &json},
        {"xml", "application/sparql-results+xml application/xml", NULL, &xml},
        {"csv", "text/csv", NULL, &csv},
        {"tsv", "text/tab-separated-values", NULL, &tsv},
        {0},
    };
    static const sheaf_result_syntax of_graphs[] = {
        {"ttl", "text/turtle application/turtle text/n3", &sheaf_turtle, NULL},
        {"nt", "application/n-triples text/plain", &sheaf_ntriples, NULL},
        {"xml", "application/rdf+xml application/xml", &sheaf_rdfxml, NULL},
        {"json", "application/ld+json application/json", &sheaf_jsonld, NULL},
        {0},
    };
    return form <= SHEAF_SPARQL_ASK ? of_solutions : of_graphs;
}

void sheaf_results_begin(sheaf_result_writer *writer, const sheaf_result_syntax *syntax,
                         sheaf_sparql_form form, sheaf_sparql_run *run, sheaf_buf *out)
{
    *writer = (sheaf_result_writer){syntax, run, form == SHEAF_SPARQL_ASK, out, .xml.out = out};
    if (syntax->rdf)
        sheaf_rdf_begin(&writer->rdf, syntax->rdf, out);
    else
        syntax->solutions->begin(writer, sheaf_sparql_columns(run));
}

/* Write a row with its terms mended, since an index from release 0.1.0 holds them unmended. */
static void write_solution(sheaf_result_writer *writer, const sheaf_term *row)
{
    const char *const *columns = sheaf_sparql_columns(writer->run);
    size_t count = 0;
    bool is_well_formed = true;
    for (; columns[count]; count++)
        is_well_formed = is_well_formed && sheaf_term_is_well_formed(&row[count]);
    sheaf_mender mender = {0};
    sheaf_term *mended =
        is_well_formed ? NULL : sheaf_arena_alloc(&mender.arena, count * sizeof *mended);
    for (size_t i = 0; mended && i < count; i++)
        mended[i] = sheaf_mend_term(&mender, row[i]);
    writer->syntax->solutions->row(writer, columns, mended ? mended : row);
    sheaf_arena_free(&mender.arena);
}

sheaf_status sheaf_results_continue(sheaf_result_writer *writer, size_t size, sheaf_error *error)
{
    const sheaf_result_syntax *syntax = writer->syntax;
    sheaf_status status = SHEAF_OK;
    for (const sheaf_term *row;
         writer->out->size < size && !(status = sheaf_sparql_next(writer->run, &row, error));
         writer->rows++) {
        if (syntax->rdf)
            sheaf_rdf_write(&writer->rdf, &(sheaf_statement){row[0], row[1], .object = row[2]});
        else if (!writer->is_question)
            write_solution(writer, row);
    }
    sheaf_sparql_pause(writer->run);
    if (status == SHEAF_END && syntax->rdf)
        sheaf_rdf_end(&writer->rdf);
    else if (status == SHEAF_END)
        syntax->solutions->end(writer);
    return status;
}

void sheaf_result_writer_free(sheaf_result_writer *writer)
{
    sheaf_buf unwanted = {0};
    writer->rdf.out = writer->rdf.xml.out = writer->xml.out = &unwanted;
    sheaf_rdf_end(&writer->rdf);
    sheaf_xml_finish(&writer->xml);
    sheaf_buf_free(&unwanted);
    *writer = (sheaf_result_writer){0};
}
