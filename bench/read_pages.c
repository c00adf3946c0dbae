/*
 * Reads many pages in one process, as a crawl does. With "gumbo" it only builds their trees, and
 * prints their number; with "rdfa" it turns them into N-Triples, and prints the number of lines.
 */
#include "base/limits.h"
#include "rdf/reader.h"
#include "rdf/writer.h"

#include <gumbo.h>
#include <stdlib.h>

void sheaf_out_of_memory(void)
{
    abort();
}

static size_t build_tree(sheaf_str page)
{
    GumboOptions options = kGumboDefaultOptions;
    options.max_errors = 0;
    GumboOutput *tree = gumbo_parse_with_options(&options, page.at, page.size);
    size_t count = tree->root != NULL;
    gumbo_destroy_output(&options, tree);
    return count;
}

static size_t write_triples(sheaf_str page)
{
    sheaf_buf triples = {0};
    sheaf_error error = {0};
    sheaf_rdf_writer writer;
    sheaf_rdf_begin(&writer, &sheaf_ntriples, &triples);
    sheaf_status status =
        sheaf_read_html(&(sheaf_reading){.input = &(sheaf_input){.name = "a page", .bytes = page},
                                         .base = "https://hub.example.org/",
                                         .sink = sheaf_rdf_sink(&writer)},
                        &error);
    sheaf_rdf_end(&writer);
    size_t count = 0;
    for (const char *line = sheaf_buf_text(&triples); !status && (line = strchr(line, '\n'));
         line++)
        count++;
    sheaf_error_clear(&error);
    sheaf_buf_free(&triples);
    return count;
}

int main(int argc, char **argv)
{
    sheaf_buf page = {0};
    sheaf_error error = {0};
    size_t count = 0;
    for (int i = 2; i < argc; i++) {
        sheaf_input input;
        if (sheaf_input_open(&input, argv[i], &error) ||
            sheaf_input_head(&input, SHEAF_MAX_RECORD_BYTES, &page, &error)) {
            fprintf(stderr, "%s\n", error.message);
            return 1;
        }
        sheaf_input_close(&input);
        count += (sheaf_equal(argv[1], "gumbo") ? build_tree : write_triples)(sheaf_buf_str(&page));
    }
    sheaf_buf_free(&page);
    printf("%zu\n", count);
    return 0;
}
