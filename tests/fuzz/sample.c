#include "tests/fuzz/sample.h"

#include "pipeline/import/import.h"
#include "tests/fuzz/targets.h"

#include <dirent.h>
#include <stdlib.h>
#include <unistd.h>

static const char items[] = "id,title,creator,subject,date,set,parent,file\n"
                            "a,Tides and currents,Ann Lee,sea||moon,1989-05-01,s:t,,\n"
                            "b,Neap tides,Bo Ñúñez,sea,1990,s:t,a,http://example.org/b.pdf\n"
                            "c,潮汐,Ann Lee,moon,2024,s,a,\n"
                            "d,Mud,,,,u,,\n"
                            "e,Salt,,,,,,\n";

static const char statements[] =
    "@prefix : <http://example.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"
    ":a :p :b, 1, -2.5, 3e300, 9223372036854775807 ; :q [ :p \"x\"@en, \"\", true ] .\n"
    ":b :p :a, \"2001-02-03T04:05:06.7+08:00\"^^xsd:dateTime, \"y\"^^xsd:integer ; a :c .\n";

static fuzz_sample sample;
static sheaf_arena paths;
static char *folder;

static void remove_sample(void)
{
    sheaf_provider_free(sample.provider);
    sheaf_hub_free(&sample.hub);
    sheaf_index_close(sample.index);
    sheaf_store_close(sample.store);
    DIR *files = opendir(folder);
    for (const struct dirent *file; files && (file = readdir(files));)
        unlinkat(dirfd(files), file->d_name, 0);
    if (files)
        closedir(files);
    rmdir(folder);
    sheaf_arena_free(&paths);
}

static void import(const char *name, const char *text, const char *graph)
{
    const char *path = sheaf_arena_join(&paths, folder, name);
    FILE *file = fopen(path, "wbe");
    fuzz_require(file && fputs(text, file) >= 0 && !fclose(file), "the sample can be written");
    sheaf_error error = {0};
    fuzz_require_ok(
        sheaf_import_paths(sample.store, &(sheaf_import_options){.graph = graph}, &path, 1, &error),
        &error, "the sample is imported");
}

fuzz_sample *fuzz_open_sample(void)
{
    if (folder)
        return &sample;
    const char *temporary = getenv("TMPDIR");
    folder = sheaf_arena_join(&paths, temporary && *temporary ? temporary : "/tmp",
                              "/sheaf-fuzz.XXXXXX");
    fuzz_require(mkdtemp(folder) && !atexit(remove_sample), "a temporary folder can be made");
    const char *path = sheaf_arena_join(&paths, folder, "/sheaf.db");
    sheaf_error error = {0};
    fuzz_require_ok(sheaf_store_open(path, SHEAF_STORE_CREATE, NULL, &sample.store, &error), &error,
                    "the store opens");
    import("/items.csv", items, NULL);
    import("/graph.ttl", statements, "http://example.org/g");

    sheaf_store_begin_write(sample.store);
    sheaf_store_configure(sample.store, "page-size", "2");
    sheaf_hub_load(&sample.hub, sample.store, NULL);
    sheaf_status status = sheaf_store_end(sample.store, SHEAF_OK, &error);
    if (!status)
        status = sheaf_index_open(sample.store, SHEAF_INDEX_BUILD, NULL, &sample.index, &error);
    if (!status)
        status =
            sheaf_index_update(sample.index, SHEAF_INDEX_ALL, (sheaf_index_progress){0}, &error);
    fuzz_require_ok(status, &error, "the sample is indexed");
    sample.provider = sheaf_provider_new(path);
    return &sample;
}
