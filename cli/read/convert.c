/* `convert` */
#include "cli/gather/network.h"
#include "cli/read/export.h"

static sheaf_status choose_form(cli *c, const sheaf_rdf_form **form)
{
    const sheaf_export_syntax *syntax;
    sheaf_status status = cli_export_syntax(c, &syntax);
    *form = status ? NULL : sheaf_equal(syntax->name, "xml") ? &sheaf_rdfxml : syntax->rdf;
    return *form ? SHEAF_OK
                 : sheaf_fail(&c->op.error, SHEAF_USAGE,
                              "convert writes RDF; give --as with one of nt, nq, ttl, rdf, jsonld");
}

static sheaf_status run(cli *c)
{
    const char *named = cli_value(c, "syntax");
    sheaf_convert_request request = {.path = c->operands.at[0],
                                     .from = named ? sheaf_syntax_named(named) : NULL,
                                     .output = &c->output};
    if (named && !request.from)
        return sheaf_fail(&c->op.error, SHEAF_USAGE,
                          "--syntax takes one of " SHEAF_SYNTAX_NAMES ", not \"%s\"", named);
    sheaf_status status = choose_form(c, &request.to);
    if (!status)
        status = cli_iri(c, "base", &request.base);
    if (!status)
        status = cli_contexts(c, &request.contexts);
    if (!status)
        status = cli_open_output(c);
    return status ? status : cli_close_output(c, sheaf_op_convert(&c->op, &request));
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
