/* Enriching one item. Each step of the enrichment rewrites the item's graph. */
#include "base/utf8.h"
#include "oai/protocol.h"
#include "ore/dc.h"
#include "pipeline/derive/work.h"
#include "rdf/vocab.h"

#include <utf8proc.h>

#define EDTF "http://id.loc.gov/datatypes/edtf/EDTF"

/* The state of one built-in step as it goes through the graph's statements. */
typedef struct {
    derive_cache *cache;
    sheaf_arena *arena;
    sheaf_graph result;
    sheaf_table seen;
    sheaf_status status;
    sheaf_error *error;
} step_state;

/*
 * Rewrite one statement, adding any replacements to `p->result`. Returns false if the statement
 * itself is to be kept.
 */
typedef bool step_function(step_state *p, const sheaf_statement *s, const char *element);

/* Add a statement with the subject of `s`, and its predicate unless one is given. Returns true. */
static bool add_replacement(step_state *p, const sheaf_statement *s, const char *predicate,
                            sheaf_term object)
{
    sheaf_emit(sheaf_graph_sink(&p->result), s->subject,
               predicate ? predicate : s->predicate.text.at, object);
    return true;
}

static bool is_text(sheaf_term term)
{
    return term.kind == SHEAF_LITERAL &&
           (!term.datatype || sheaf_equal(term.datatype, XSD "string"));
}

static bool tidy(step_state *p, const sheaf_statement *s, const char *element)
{
    if (!is_text(s->object))
        return false;
    const char *text = sheaf_tidied(
        s->object.text,
        !sheaf_equal(element, "identifier") && !sheaf_after(s->object.text.at, "http"), p->arena);
    return !*text || add_replacement(p, s, NULL, sheaf_literal(text, s->object.language));
}

/*
 * Split a value at its semicolons. URLs, entities and bounding boxes ("east=1; north=2",
 * "westlimit:1; ...") have semicolons of their own, and are not split.
 */
static bool split(step_state *p, const sheaf_statement *s, const char *element)
{
    const char *text = s->object.text.at;
    (void)element;
    if (!is_text(s->object) || strchr(text, '=') || strstr(text, "://") || strstr(text, "limit:"))
        return false;
    int depth = 0;
    bool in_entity = false;
    for (const char *at = text;; at++) {
        if (!*at || (*at == ';' && depth <= 0 && !in_entity)) {
            sheaf_str piece = sheaf_utf8_trim((sheaf_str){text, (size_t)(at - text)});
            if (!*at && text == s->object.text.at)
                return false;
            if (piece.size)
                add_replacement(
                    p, s, NULL,
                    sheaf_literal(sheaf_arena_copy(p->arena, piece), s->object.language));
            text = at + 1;
        }
        if (!*at)
            return true;
        depth += sheaf_one_of(*at, "([") - sheaf_one_of(*at, ")]");
        in_entity = *at == '&' || (in_entity && (sheaf_is_alnum(*at) || *at == '#'));
    }
}

/*
 * Drop a value that repeats an earlier one, ignoring case but not accents. Identifiers are left
 * alone, since their case matters.
 */
static bool dedupe(step_state *p, const sheaf_statement *s, const char *element)
{
    (void)element;
    sheaf_buf *key = &p->cache->text;
    sheaf_buf_clear(key);
    sheaf_buf_format(key, "%s %s@%s ", s->subject.text.at, s->predicate.text.at,
                     s->object.language ? s->object.language : "");
    for (sheaf_str rest = sheaf_utf8_trim(s->object.text); rest.size;)
        sheaf_utf8_put(key, utf8proc_tolower((int32_t)sheaf_max(sheaf_utf8_next(&rest), 0)));
    bool is_new = true;
    if (is_text(s->object))
        sheaf_table_add(&p->seen, sheaf_buf_str(key), &is_new);
    return !is_new;
}

static bool type_date(step_state *p, const sheaf_statement *s, const char *element)
{
    (void)element;
    const char *date = is_text(s->object) ? sheaf_edtf_of(s->object.text.at, p->arena) : NULL;
    return date && add_replacement(p, s, NULL, sheaf_typed(date, EDTF));
}

static bool code_language(step_state *p, const sheaf_statement *s, const char *element)
{
    (void)element;
    const struct sheaf_language *language = NULL;
    if (is_text(s->object) && !p->status)
        p->status = sheaf_language_of(&p->cache->languages, s->object.text.at, &language, p->error);
    return language &&
           add_replacement(p, s, NULL,
                           sheaf_typed(language->code, language->is_group ? DCTERMS "ISO639-2"
                                                                          : DCTERMS "ISO639-3"));
}

static bool link_licence(step_state *p, const sheaf_statement *s, const char *element)
{
    (void)element;
    bool is_all = false;
    const char *iri = s->object.kind != SHEAF_BLANK
                          ? sheaf_licence_of(s->object.text.at, &is_all, p->arena)
                          : NULL;
    return iri &&
           add_replacement(p, s,
                           strstr(iri, "creativecommons") ? DCTERMS "license" : DCTERMS "rights",
                           sheaf_iri(iri)) &&
           is_all;
}

static bool link_identifier(step_state *p, const sheaf_statement *s, const char *element)
{
    (void)element;
    const char *iri =
        s->object.kind == SHEAF_LITERAL ? sheaf_identifier_iri(s->object.text.at, p->arena) : NULL;
    return iri && add_replacement(p, s, NULL, sheaf_iri(iri));
}

static const struct step {
    const char *name;
    /* The elements that it applies to, with their refinements; NULL for all. */
    const char *elements;
    step_function *rewrite;
} steps[] = {
    {"tidy", NULL, tidy},
    {"split", "creator contributor subject type language coverage date", split},
    {"dates", "date", type_date},
    {"languages", "language", code_language},
    {"licences", "rights", link_licence},
    {"identifiers", "identifier relation source creator contributor", link_identifier},
    {"dedupe",
     "title creator contributor subject description publisher type format language coverage rights",
     dedupe},
};

static sheaf_status run_step(derive_work *work, derive_cache *cache, const struct step *step,
                             bool *has_changed, sheaf_error *error)
{
    step_state p = {cache, &work->arena, .error = error};
    size_t size = sheaf_graph_size(&work->graph);
    for (size_t i = 0; i < size; i++) {
        sheaf_statement s = sheaf_graph_statement(&work->graph, i);
        const char *element = sheaf_dc_reduce(s.predicate.text.at);
        if (!element || (step->elements && !sheaf_among(element, step->elements)) ||
            !step->rewrite(&p, &s, element))
            sheaf_graph_add(&p.result, &s);
    }
    *has_changed = size != sheaf_graph_size(&p.result);
    for (size_t i = 0; i < size && !*has_changed; i++) {
        sheaf_statement before = sheaf_graph_statement(&work->graph, i);
        sheaf_statement after = sheaf_graph_statement(&p.result, i);
        *has_changed = !sheaf_term_equal(before.object, after.object) ||
                       !sheaf_term_equal(before.predicate, after.predicate);
    }
    sheaf_graph_free(&work->graph);
    work->graph = p.result;
    sheaf_table_free(&p.seen);
    return p.status;
}

static const struct step *step_named(sheaf_str name)
{
    for (size_t i = 0; i < SHEAF_COUNT(steps); i++)
        if (sheaf_str_is(name, steps[i].name))
            return &steps[i];
    return NULL;
}

/*
 * Run the first step of `plan`, and remove it from the plan. Consecutive rules run together, as one
 * step. Each step or rule that changes the graph is added to `derivation`.
 */
static sheaf_status run_next(derive_work *work, derive_cache *cache, const sheaf_recipe *chain,
                             sheaf_str *plan, sheaf_buf *derivation, sheaf_error *error)
{
    sheaf_str taken = *plan;
    sheaf_str line;
    sheaf_str_split(plan, "\n", &line);
    const struct step *step = step_named(line);
    for (sheaf_str ahead = *plan, next;
         !step && ahead.size && sheaf_str_split(&ahead, "\n", &next) && !step_named(next);
         *plan = ahead)
        line = next;
    taken.size = (size_t)(line.at + line.size - taken.at);
    bool has_changed = false;
    uint64_t changed_rules = 0;
    sheaf_status status =
        step ? run_step(work, cache, step, &has_changed, error)
             : sheaf_rules_apply(cache, chain, taken, &work->graph, &changed_rules, error);
    for (changed_rules |= has_changed; sheaf_str_split(&taken, "\n", &line); changed_rules >>= 1)
        if (changed_rules & 1)
            sheaf_buf_format(derivation, "\nenrich with %.*s", SHEAF_STR_ARGS(line));
    return status;
}

/*
 * Prepare the graph that the enrichment starts from. Returns the derivation of that graph, or NULL
 * if the item has nothing to enrich.
 */
static const char *prepare_graph(derive_work *work, derive_cache *cache)
{
    const derive_record *record = sheaf_work_record_in(work, SHEAF_OAI_DC);
    if (record && !record->has_statements) {
        sheaf_dc dc = {0};
        sheaf_error ignored = {0}; /* the record has been parsed before */
        if (!work->item.aggregation)
            sheaf_graph_free(&work->graph);
        if (!sheaf_dc_read(&dc, record->body, &cache->parser_cache, &ignored))
            sheaf_dc_state(&dc, sheaf_iri(SHEAF_THIS), true, sheaf_graph_sink(&work->graph));
        sheaf_error_clear(&ignored);
        sheaf_dc_free(&dc);
    }
    return !record ? work->graph_from : record->derivation ? record->derivation : record->prefix;
}

void sheaf_work_enrich(derive_work *work, derive_cache *cache)
{
    const sheaf_recipe *chain = NULL;
    for (size_t i = work->recipes.count; i--;)
        chain = work->recipes.at[i]->output ? chain : work->recipes.at[i];
    const char *before = chain && !work->only ? prepare_graph(work, cache) : NULL;
    if (!before)
        return;
    sheaf_buf steps_taken = {0};
    sheaf_error error = {0};
    sheaf_status status = SHEAF_OK;
    for (sheaf_str plan = sheaf_str_of(chain->plan); !status && plan.size;)
        status = run_next(work, cache, chain, &plan, &steps_taken, &error);
    if (status)
        sheaf_work_fail(work, "enrich", error.message);
    else if (steps_taken.size)
        sheaf_work_describe(work, cache, SHEAF_STAGE_ENRICHED,
                            sheaf_arena_join(&work->arena, before, steps_taken.at));
    sheaf_buf_free(&steps_taken);
    sheaf_error_clear(&error);
}
