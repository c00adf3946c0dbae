/* Going through the files and folders of an import. */
#include "base/decompress.h"
#include "hub/derivation.h"
#include "pipeline/import/metha.h"
#include "pipeline/import/readers.h"

#include <errno.h>
#include <fts.h>
#include <stdlib.h>
#include <sys/stat.h>

/* The passes over a file. SURVEY counts the records in saved responses, and READ imports. */
typedef enum {
    SURVEY = 1,
    READ = 2
} pass;

typedef struct {
    import_run *run;
    pass pass;
    sheaf_source_request request; /* the source for files outside metha's folders */
    sheaf_arena arena;            /* for the current file */
    int64_t files, skipped;
    sheaf_buf first_skipped;
} folder_walk;

/* Make the given passes over a file. Only READ reports errors; a survey alone ignores them. */
static sheaf_status read_file(import_run *run, const char *path, pass passes, sheaf_error *error)
{
    import_reader *reader = NULL;
    run->path = path;
    sheaf_status status = sheaf_input_open(&run->input, path, error);
    if (!status)
        status = sheaf_input_locate_error(&run->input, sheaf_decompress(&run->input, error), error);
    if (!status)
        status = sheaf_import_choose_reader(&run->input, &reader, error);
    if (sheaf_same(run->options.format, SHEAF_PREFIX_OF_BYTES))
        reader = sheaf_import_read_json;
    if (!status && passes & SURVEY && reader == sheaf_import_read_response &&
        sheaf_import_survey_response(run, error))
        sheaf_error_clear(error);
    if (!status && passes & READ)
        status = (run->options.graph ? sheaf_import_read_rdf : reader)(run, error);
    sheaf_input_close(&run->input);
    return passes & READ ? status : SHEAF_OK;
}

static sheaf_str last_name_in(const char *path)
{
    const char *slash = strrchr(path, '/');
    return sheaf_str_of(slash ? slash + 1 : path);
}

/*
 * Set the run's source, format and set for a file, and tell whether it is in one of metha's
 * folders. There the source is the OAI-PMH endpoint, so that `sheaf harvest` can continue it.
 */
static bool enter_metha_folder(folder_walk *w, const FTSENT *file)
{
    import_run *run = w->run;
    import_metha_folder metha = {0};
    const FTSENT *parent = file->fts_parent;
    bool is_metha = sheaf_import_read_metha_name(
        parent->fts_level ? sheaf_str_of(parent->fts_name) : last_name_in(w->request.location),
        &w->arena, &metha);
    run->request = w->request;
    run->prefix = is_metha ? metha.prefix : NULL;
    run->set = is_metha ? metha.set : NULL;
    if (is_metha) {
        run->request.kind = SHEAF_SOURCE_OAI;
        run->request.location = metha.url;
    }
    return is_metha;
}

static sheaf_status visit_file(folder_walk *w, const FTSENT *file, sheaf_error *error)
{
    import_run *run = w->run;
    sheaf_arena_clear(&w->arena);
    bool is_draft = enter_metha_folder(w, file) && sheaf_import_is_metha_draft(file->fts_name);
    if (is_draft || file->fts_info == FTS_DEFAULT || !sheaf_import_knows_ending(file->fts_name)) {
        if (w->pass == READ && !w->skipped++)
            sheaf_buf_put(&w->first_skipped, file->fts_path);
        return SHEAF_OK;
    }
    w->files++;
    const char *within = file->fts_path + strlen(run->operand);
    run->stem = sheaf_arena_copy(&w->arena, sheaf_file_name_of(within + (*within == '/')).stem);
    sheaf_status status = read_file(run, file->fts_path, w->pass, error);
    if (!run->options.keeps_going || (status != SHEAF_BAD_INPUT && status != SHEAF_LIMIT))
        return status;
    run->request.is_own = true;
    status = run->source ? SHEAF_OK : sheaf_import_open_source(run, &run->request, error);
    if (!status)
        sheaf_import_set_file_aside(run, error);
    return status;
}

/* Compare file names with numbers in numeric order, so that page-2 comes before page-10. */
static int by_name(const FTSENT **a, const FTSENT **b)
{
    return strverscmp((*a)->fts_name, (*b)->fts_name);
}

static sheaf_status walk_folder(folder_walk *w, sheaf_error *error)
{
    char *roots[] = {sheaf_strdup(w->run->operand), NULL};
    FTS *walk = fts_open(roots, FTS_LOGICAL | FTS_NOCHDIR, by_name);
    sheaf_status status =
        walk ? SHEAF_OK
             : sheaf_fail(error, SHEAF_IO, "%s: cannot read: %s", roots[0], strerror(errno));
    for (FTSENT *entry; !status && (entry = fts_read(walk));) {
        /* Skip hidden files, Office's "~$" lock files, and what macOS adds to archives. */
        if (entry->fts_level && (*entry->fts_name == '.' || sheaf_after(entry->fts_name, "~$") ||
                                 sheaf_equal(entry->fts_name, "__MACOSX")))
            fts_set(walk, entry, FTS_SKIP);
        else if (entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR ||
                 entry->fts_info == FTS_NS)
            status = sheaf_fail(error, SHEAF_IO, "%s: cannot read: %s", entry->fts_path,
                                strerror(entry->fts_errno));
        else if (entry->fts_info == FTS_F || entry->fts_info == FTS_SLNONE ||
                 entry->fts_info == FTS_DEFAULT)
            status = visit_file(w, entry, error);
    }
    if (walk)
        fts_close(walk);
    free(roots[0]);
    return status;
}

static sheaf_status read_folder(import_run *run, sheaf_error *error)
{
    char *location = realpath(run->operand, NULL);
    folder_walk w = {.run = run, .pass = SURVEY, .request = run->request};
    w.request.location = location ? location : run->operand;
    sheaf_status status = sheaf_store_sources(run->store).count ? walk_folder(&w, error) : SHEAF_OK;
    w.pass = READ;
    if (!status)
        status = walk_folder(&w, error);
    if (!status && w.skipped)
        sheaf_warn(run->options.reporter,
                   "%s: passed over %lld file%s whose name%s not that of records, such as %s",
                   run->operand, (long long)w.skipped, sheaf_plural(w.skipped),
                   w.skipped > 1 ? "s are" : " is", w.first_skipped.at);
    if (!status && !w.files)
        status = sheaf_fail(error, SHEAF_BAD_INPUT,
                            "%s: the folder has no file of CSV, JSON, XML or RDF", run->operand);
    run->prefix = run->set = NULL;
    sheaf_arena_free(&w.arena);
    sheaf_buf_free(&w.first_skipped);
    free(location);
    return status;
}

static sheaf_status read_operand(import_run *run, const char *path, sheaf_error *error)
{
    bool is_standard = sheaf_equal(path, "-");
    struct stat about;
    bool is_found = !is_standard && stat(path, &about) == 0;
    bool is_folder = is_found && S_ISDIR(about.st_mode);
    sheaf_str name = sheaf_str_of(is_standard ? "standard input" : path);
    while (is_folder && name.size > 1 && name.at[name.size - 1] == '/')
        name.size--;
    sheaf_import_begin_operand(run, sheaf_arena_copy(&run->arena, name),
                               (sheaf_source_request){.kind = SHEAF_SOURCE_FILE, .location = path});
    if (is_folder)
        return read_folder(run, error);
    run->stem = is_found && S_ISREG(about.st_mode)
                    ? sheaf_arena_copy(&run->arena, sheaf_file_name_of(last_name_in(path).at).stem)
                    : NULL;
    return read_file(run, path, SURVEY | READ, error);
}

sheaf_status sheaf_import_paths(sheaf_store *store, const sheaf_import_options *options,
                                const char *const *paths, size_t count, sheaf_error *error)
{
    import_run run;
    sheaf_import_begin(&run, store, options);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < count && !status; i++) {
        status = read_operand(&run, paths[i], error);
        /* With --sync, all operands together state what their sources have, so flush at the end. */
        if (!status && !options->syncs)
            status = sheaf_import_flush(&run, error);
    }
    return sheaf_import_end(&run, status, error);
}
