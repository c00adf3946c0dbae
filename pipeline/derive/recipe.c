/* Making a recipe from a user's files. The recipe keeps copies, so the files may then go. */
#include "base/limits.h"
#include "base/recode.h"
#include "pipeline/derive/work.h"
#include "sparql/sparql.h"

#include <stdlib.h>

enum {
    MOST_FILES = 64 /* this also limits an enrichment's rules, as each is a file */
};

bool sheaf_recipe_find_file(void *recipe, const char *path, sheaf_str *bytes)
{
    const sheaf_recipe *r = recipe;
    for (size_t i = 0; i < r->file_count; i++) {
        if (sheaf_equal(r->files[i].name, path)) {
            *bytes = r->files[i].body;
            return true;
        }
    }
    return false;
}

typedef struct {
    sheaf_recipe *recipe;
    sheaf_recipe_file *files;
    sheaf_arena *arena;
} file_collector;

static file_collector begin_collecting(sheaf_recipe *recipe, sheaf_arena *arena)
{
    sheaf_recipe_file *files = sheaf_arena_alloc(arena, MOST_FILES * sizeof *files);
    recipe->files = files;
    return (file_collector){recipe, files, arena};
}

static sheaf_status collect(file_collector *c, const char *name, const char *path, bool is_text,
                            sheaf_error *error)
{
    if (c->recipe->file_count == MOST_FILES)
        return sheaf_fail(error, SHEAF_LIMIT, "%s: this is past the limit of %d files", path,
                          MOST_FILES);
    sheaf_input input;
    sheaf_status status = sheaf_input_open(&input, path, error);
    if (status)
        return status;
    sheaf_buf body = {0};
    if (is_text)
        status = sheaf_input_locate_error(&input, sheaf_recode(&input, NULL, NULL, error), error);
    if (!status)
        status = sheaf_input_head(&input, SHEAF_MAX_RECORD_BYTES, &body, error);
    sheaf_input_close(&input);
    size_t size = body.size;
    sheaf_recipe_file file = {sheaf_arena_text(c->arena, name),
                              {sheaf_arena_take(c->arena, &body), size}};
    if (!status)
        c->files[c->recipe->file_count++] = file;
    return status;
}

static bool find_or_collect(void *context, const char *path, sheaf_str *bytes)
{
    file_collector *c = context;
    sheaf_error ignored = {0}; /* the stylesheet's own error will name the missing file */
    bool is_found = sheaf_recipe_find_file(c->recipe, path, bytes) ||
                    (*path == '/' && !collect(c, path, path, false, &ignored) &&
                     sheaf_recipe_find_file(c->recipe, path, bytes));
    sheaf_error_clear(&ignored);
    return is_found;
}

sheaf_status sheaf_recipe_read_mapping(sheaf_recipe *recipe, const char *path, sheaf_arena *arena,
                                       sheaf_error *error)
{
    file_collector c = begin_collecting(recipe, arena);
    char *whole = realpath(path, NULL);
    recipe->plan = sheaf_arena_text(arena, whole ? whole : path);
    free(whole);
    sheaf_xslt *xslt = NULL;
    sheaf_status status = collect(&c, recipe->plan, path, false, error);
    if (!status)
        status =
            sheaf_xslt_check_version(recipe->plan, (sheaf_xslt_files){find_or_collect, &c}, error);
    if (!status && (status = sheaf_xslt_compile(
                        recipe->plan, (sheaf_xslt_files){find_or_collect, &c}, &xslt, error)))
        sheaf_error_prefix(error, "%s: ", path);
    sheaf_xslt_free(xslt);
    return status;
}

sheaf_status sheaf_recipe_check_version(const sheaf_recipe *recipe, sheaf_error *error)
{
    return recipe->output ? sheaf_xslt_check_version(
                                recipe->plan,
                                (sheaf_xslt_files){sheaf_recipe_find_file, (void *)recipe}, error)
                          : SHEAF_OK;
}

static const char *file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/*
 * Read and check a rule's file. `*line` is set to the rule's line in the plan, such as "add=x.rq",
 * which is also the name that the recipe keeps the file under.
 */
static sheaf_status read_rule(file_collector *c, const char *step, const char **line,
                              sheaf_error *error)
{
    const char *removing = sheaf_after(step, SHEAF_STEP_REMOVE);
    const char *path = removing                            ? removing
                       : sheaf_after(step, SHEAF_STEP_ADD) ? step + strlen(SHEAF_STEP_ADD)
                                                           : step;
    if (!strpbrk(step, "./=") || strchr(step, '\n'))
        return sheaf_fail(error, SHEAF_USAGE,
                          "a step is a rule's file, or one of " SHEAF_BUILT_IN_STEPS "; not \"%s\"",
                          step);
    *line =
        sheaf_arena_join(c->arena, removing ? SHEAF_STEP_REMOVE : SHEAF_STEP_ADD, file_name(path));
    if (sheaf_recipe_find_file(c->recipe, *line, &(sheaf_str){0}))
        return sheaf_fail(error, SHEAF_USAGE, "two rules have the name %s", file_name(path));
    sheaf_sparql *query = NULL;
    sheaf_status status = collect(c, *line, path, true, error);
    if (!status)
        status = sheaf_sparql_parse(
            &(sheaf_input){.name = path, .bytes = c->files[c->recipe->file_count - 1].body},
            SHEAF_THIS, NULL, &query, error);
    if (!status && (sheaf_sparql_form_of(query) != SHEAF_SPARQL_CONSTRUCT ||
                    sheaf_sparql_needs(query) != SHEAF_INDEX_QUADS))
        status = sheaf_fail(error, SHEAF_BAD_INPUT,
                            "%s: a rule is a CONSTRUCT query, without sheaf:matches", path);
    sheaf_sparql_free(query);
    return status;
}

sheaf_status sheaf_recipe_read_chain(sheaf_recipe *recipe, const char *const *steps, size_t count,
                                     sheaf_arena *arena, sheaf_error *error)
{
    file_collector c = begin_collecting(recipe, arena);
    sheaf_status status = SHEAF_OK;
    recipe->plan = "";
    for (size_t i = 0; i < count && !status; i++) {
        const char *line = sheaf_equal(steps[i], "licenses") ? "licences" : steps[i];
        if (!sheaf_among(line, SHEAF_BUILT_IN_STEPS) || strchr(line, ' '))
            status = read_rule(&c, steps[i], &line, error);
        recipe->plan = sheaf_arena_format(arena, "%s%s%s", recipe->plan, i ? "\n" : "", line);
    }
    return status;
}

/* Tell whether two output formats give the same record. A graph gives oai_dc too. */
static bool is_same_output(const char *a, const char *b)
{
    return sheaf_same(a, b) || (a && b && sheaf_among(a, "oai_dc " SHEAF_OUTPUT_GRAPH) &&
                                sheaf_among(b, "oai_dc " SHEAF_OUTPUT_GRAPH));
}

bool sheaf_recipe_replaces(const sheaf_recipe *a, const sheaf_recipe *b)
{
    return a->source == b->source && a->set == b->set && sheaf_same(a->picked_by, b->picked_by) &&
           sheaf_same(a->input, b->input) && is_same_output(a->output, b->output);
}

bool sheaf_recipe_equals(const sheaf_recipe *a, const sheaf_recipe *b)
{
    bool is_equal = sheaf_recipe_replaces(a, b) && !a->picked_by &&
                    sheaf_same(a->output, b->output) && sheaf_equal(a->plan, b->plan) &&
                    a->file_count == b->file_count;
    for (size_t i = 0; is_equal && i < a->file_count; i++)
        is_equal = sheaf_str_equal(a->files[i].body, b->files[i].body);
    return is_equal;
}

const char *sheaf_recipe_label(const sheaf_recipe *recipe, sheaf_arena *arena)
{
    char *label = sheaf_arena_text(arena, recipe->input ? file_name(recipe->plan) : recipe->plan);
    for (char *end = label; (end = strchr(end, '\n'));)
        *end = ' ';
    return label;
}
