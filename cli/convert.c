#include "base/decompress.h"
#include "base/iri.h"
#include "cli/contexts.h"
#include "cli/gather.h"
#include "rdf/syntax.h"

typedef struct {
    sheaf_output output;
    sheaf_rdf_writer writer;
    sheaf_status status; /* of the output */
    sheaf_error error;
    int64_t merged; /* statements whose graph's name the syntax cannot hold */
} conversion;

static void pass_on(void *context, const sheaf_statement *statement)
{
    conversion *v = context;
    if (v->status)
        return;
    v->merged += statement->graph.kind && v->writer.form != &sheaf_nquads;
    sheaf_rdf_write(&v->writer, statement);
    v->status = sheaf_output_drain(&v->output, &v->error);
}

static sheaf_status convert(cli *c, sheaf_reading *reading, const sheaf_syntax *from,
                            const sheaf_rdf_form *to)
{
    conversion v = {0};
    sheaf_status status = cli_open_output(c, &v.output);
    if (status)
        return status;
    sheaf_rdf_begin(&v.writer, to, &v.output.pending);
    v.writer.mender = (sheaf_mender){.reporter = &c->reporter, .document = reading->input->name};
    reading->sink = (sheaf_statement_sink){pass_on, &v};
    status = from->read(reading, &c->error);
    sheaf_rdf_end(&v.writer);
    if (v.status)
        status = sheaf_fail_from(&c->error, v.status, &v.error);
    if (v.merged && !status)
        sheaf_warn(&c->reporter, "%s: named graphs are merged into one; --as nq keeps them apart",
                   reading->input->name);
    sheaf_error_clear(&v.error);
    return sheaf_output_close(&v.output, status, &c->error);
}

static sheaf_status choose_form(cli *c, const sheaf_rdf_form **form)
{
    const sheaf_export_syntax *syntax;
    sheaf_status status = cli_syntax(c, &syntax);
    *form = status ? NULL : sheaf_equal(syntax->name, "xml") ? &sheaf_rdfxml : syntax->rdf;
    return *form ? SHEAF_OK
                 : sheaf_fail(&c->error, SHEAF_USAGE,
                              "convert writes RDF; give --as with one of nt, nq, ttl, rdf, jsonld");
}

static sheaf_status run(cli *c)
{
    const char *path = c->operands.at[0];
    const char *named = cli_value(c, "syntax");
    const sheaf_syntax *from = named ? sheaf_syntax_named(named) : NULL;
    if (named && !from)
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          "--syntax takes one of " SHEAF_SYNTAX_NAMES ", not \"%s\"", named);
    const sheaf_rdf_form *to;
    sheaf_input input;
    sheaf_reading reading = {.input = &input, .reporter = &c->reporter};
    sheaf_status status = choose_form(c, &to);
    if (!status)
        status = cli_iri(c, "base", &reading.base);
    if (!status)
        status = cli_contexts(c, &reading.contexts);
    if (!status)
        status = sheaf_input_open(&input, path, &c->error);
    if (status)
        return status;
    if (!reading.base)
        reading.base = sheaf_iri_of_path(&c->arena, path);
    if (!reading.base)
        reading.base = "file:///dev/stdin";
    status = sheaf_input_blame(&input, sheaf_decompress(&input, &c->error), &c->error);
    if (!status && !from)
        status = sheaf_syntax_detect(&input, NULL, &from, &c->error);
    if (!status)
        status = convert(c, &reading, from, to);
    sheaf_input_close(&input);
    return status;
}

const cli_command cli_convert = {
    .name = "convert",
    .operands = "FILE",
    .fewest = 1,
    .most = 1,
    .is_storeless = true,
    .summary = "turn RDFa, RDF/XML, Turtle, JSON-LD or Atom into another syntax",
    .description =
        "Reads the RDF in a file or page and writes it in another syntax. \"-\" is standard\n"
        "input. No store is used.",
    .examples =
        "sheaf convert map.rdf\n"
        "sheaf convert page.html --base https://hub.example.org/items/1 --as ttl\n"
        "sheaf convert manifest.json --context https://w3id.org/bundle/context=bundle.jsonld",
    .options =
        (const cli_option[]){
            {"base", "IRI", "the document's address (default: its file: IRI)", 0},
            {"syntax", "SYNTAX", SHEAF_SYNTAX_NAMES " (default: detected)", 0},
            {"as", "SYNTAX", "nt, nq, ttl, rdf, jsonld (default: by -o, else nt)", 0},
            CLI_OPTION_CONTEXT,
            CLI_OPTION_OUTPUT,
            {0},
        },
    .run = run,
};
