/*
 * Applying users' rules. A rule is a CONSTRUCT query over one item's graph, and its result is added
 * to the graph or removed from it.
 */
#include "index/quads/terms.h"
#include "pipeline/derive/work.h"
#include "rdf/mend.h"
#include "sparql/sparql.h"

enum {
    MOST_ROUNDS = 32,
    MOST_STATEMENTS = 100 * 1000
};

static const sheaf_sparql_limits limits = {.seconds = 10, .bytes = 64 << 20};

typedef struct {
    derive_cache *cache;
    sheaf_graph *graph;
    bool is_loaded; /* the cache's index holds the current state of the graph */
    int runs;
    /* The mended spellings that the index has for the graph's ill-formed IRIs. */
    sheaf_table mended;
    SHEAF_VEC(const char *) unmended; /* the graph's own spelling of each of those */
    sheaf_arena arena;
} rule_state;

/*
 * Give a new blank node a label that is unique to this run of a query. Otherwise every run would
 * use the same labels.
 */
static sheaf_term with_unique_label(rule_state *s, sheaf_term term)
{
    return term.kind == SHEAF_BLANK && !sheaf_graph_known(s->graph, term)
               ? sheaf_blank(sheaf_arena_format(&s->arena, "r%d%s", s->runs, term.text.at))
               : term;
}

static void note_mended_iris(rule_state *s)
{
    sheaf_mender mender = {0};
    for (sheaf_node node = 1; node < sheaf_graph_node_limit(s->graph); node++) {
        sheaf_term term = sheaf_graph_term(s->graph, node);
        bool is_new = false;
        if (term.kind == SHEAF_IRI && !sheaf_term_is_well_formed(&term))
            sheaf_table_add(&s->mended, sheaf_mend_term(&mender, term).text, &is_new);
        if (is_new)
            sheaf_vec_push(&s->unmended, sheaf_arena_copy(&s->arena, term.text));
    }
    sheaf_arena_free(&mender.arena);
}

/* Spell an IRI from the index as the graph does, so that the two stay one node. */
static sheaf_term as_in_graph(const rule_state *s, sheaf_term term)
{
    uint32_t number = term.kind == SHEAF_IRI ? sheaf_table_find(&s->mended, term.text) : 0;
    return number ? sheaf_iri(s->unmended.at[number - 1]) : term;
}

static sheaf_status construct(rule_state *s, const sheaf_input *rule, sheaf_graph *result,
                              sheaf_error *error)
{
    sheaf_sparql *query = NULL;
    sheaf_sparql_run *run = NULL;
    sheaf_status status = s->is_loaded ? SHEAF_OK
                                       : sheaf_index_of_graph(s->graph, s->cache->hub->base_url,
                                                              &s->cache->index, error);
    s->is_loaded = true;
    s->runs++;
    if (!status)
        status = sheaf_sparql_parse(rule, SHEAF_THIS, NULL, &query, error);
    if (!status)
        status = sheaf_sparql_start(query, s->cache->index, s->cache->hub, limits, &run, error);
    for (const sheaf_term *row; !status && !(status = sheaf_sparql_next(run, &row, error));) {
        sheaf_graph_add(result, &(sheaf_statement){with_unique_label(s, row[0]), row[1],
                                                   .object = with_unique_label(s, row[2])});
        if (sheaf_graph_size(result) + sheaf_graph_size(s->graph) > MOST_STATEMENTS)
            status =
                sheaf_fail(error, SHEAF_LIMIT, "the graph would be past the limit of %d statements",
                           MOST_STATEMENTS);
    }
    sheaf_sparql_run_free(run);
    sheaf_sparql_free(query);
    return status == SHEAF_END ? SHEAF_OK : status;
}

/* Number a statement's terms by their keys in the index, which all spellings of a term share. */
static sheaf_triple key_numbers(sheaf_table *keys, sheaf_statement s, sheaf_buf *key)
{
    const sheaf_term terms[] = {s.subject, s.predicate, s.object};
    uint32_t numbers[SHEAF_COUNT(terms)];
    for (size_t i = 0; i < SHEAF_COUNT(terms); i++) {
        sheaf_index_term_key(terms[i], key);
        numbers[i] = sheaf_table_add(keys, sheaf_buf_str(key), NULL);
    }
    return (sheaf_triple){numbers[0], numbers[1], numbers[2]};
}

/* Remove the statements of `unwanted` from `graph`. */
static void subtract(sheaf_graph *graph, const sheaf_graph *unwanted)
{
    sheaf_graph rest = {0};
    sheaf_table keys = {0};
    sheaf_table dropped = {0};
    sheaf_buf key = {0};
    for (size_t i = 0; i < sheaf_graph_size(unwanted); i++) {
        sheaf_triple triple = key_numbers(&keys, sheaf_graph_statement(unwanted, i), &key);
        sheaf_table_add(&dropped, SHEAF_KEY(triple), NULL);
    }
    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        sheaf_statement s = sheaf_graph_statement(graph, i);
        if (s.object.datatype && sheaf_equal(s.object.datatype, XSD "string"))
            s.object.datatype = NULL;
        sheaf_triple triple = key_numbers(&keys, s, &key);
        if (!sheaf_table_find(&dropped, SHEAF_KEY(triple)))
            sheaf_graph_add(&rest, &s);
    }
    sheaf_table_free(&keys);
    sheaf_table_free(&dropped);
    sheaf_buf_free(&key);
    sheaf_graph_free(graph);
    *graph = rest;
}

static sheaf_status apply_rule(rule_state *s, const sheaf_recipe *recipe, sheaf_str line,
                               bool *has_changed, sheaf_error *error)
{
    sheaf_input rule = {.name = sheaf_arena_copy(&s->arena, line)};
    sheaf_recipe_find_file((void *)recipe, rule.name, &rule.bytes);
    sheaf_graph result = {0};
    size_t size = sheaf_graph_size(s->graph);
    sheaf_status status = construct(s, &rule, &result, error);
    if (status)
        sheaf_error_prefix(error, "%s: ", rule.name);
    else if (sheaf_str_starts(line, SHEAF_STEP_REMOVE))
        subtract(s->graph, &result);
    for (size_t i = 0;
         !status && !sheaf_str_starts(line, SHEAF_STEP_REMOVE) && i < sheaf_graph_size(&result);
         i++) {
        sheaf_statement statement = sheaf_graph_statement(&result, i);
        statement.subject = as_in_graph(s, statement.subject);
        statement.predicate = as_in_graph(s, statement.predicate);
        statement.object = as_in_graph(s, statement.object);
        sheaf_graph_add(s->graph, &statement);
    }
    *has_changed = size != sheaf_graph_size(s->graph);
    s->is_loaded &= !*has_changed;
    sheaf_graph_free(&result);
    return status;
}

sheaf_status sheaf_rules_apply(derive_cache *cache, const sheaf_recipe *recipe, sheaf_str lines,
                               sheaf_graph *graph, uint64_t *changed_rules, sheaf_error *error)
{
    rule_state s = {cache, .graph = graph};
    note_mended_iris(&s);
    sheaf_status status = SHEAF_OK;
    sheaf_str last_changer = {0};
    for (int round = 1; !status && (round == 1 || last_changer.size); round++) {
        if (round > MOST_ROUNDS)
            status = sheaf_fail(error, SHEAF_LIMIT,
                                "%.*s still changes the graph after the limit of %d rounds",
                                SHEAF_STR_ARGS(last_changer), MOST_ROUNDS);
        sheaf_str rest = lines;
        uint64_t bit = 1;
        last_changer.size = 0;
        for (sheaf_str line; !status && sheaf_str_split(&rest, "\n", &line); bit <<= 1) {
            bool has_changed;
            status = apply_rule(&s, recipe, line, &has_changed, error);
            *changed_rules |= has_changed ? bit : 0;
            last_changer = has_changed ? line : last_changer;
        }
    }
    sheaf_table_free(&s.mended);
    sheaf_vec_free(&s.unmended);
    sheaf_arena_free(&s.arena);
    return status;
}
