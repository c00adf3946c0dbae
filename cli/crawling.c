#include "cli/crawling.h"

#include "crawler/crew.h"
#include "xml/parser.h"

static void warn(void *context, const char *message)
{
    cli_crawling *crawling = context;
    pthread_mutex_lock(&crawling->lock);
    cli_progress_clear(&crawling->progress);
    sheaf_warn(&crawling->c->reporter, "%s", message);
    pthread_mutex_unlock(&crawling->lock);
}

sheaf_status cli_crawling_begin(cli *c, cli_crawling *crawling)
{
    double delay = 0.5;
    int64_t jobs = 4;
    sheaf_status status = cli_seconds(c, "delay", &delay);
    if (!status)
        status = cli_number(c, "jobs", 1, &jobs);
    if (!status && jobs > SHEAF_MOST_JOBS)
        status = sheaf_fail(&c->error, SHEAF_USAGE, "--jobs takes at most %d", SHEAF_MOST_JOBS);
    if (status)
        return status;
    sheaf_xml_init();
    *crawling = (cli_crawling){.jobs = (size_t)jobs,
                               .manners = sheaf_manners_new(delay),
                               .reporter = {warn, crawling},
                               .c = c,
                               .lock = PTHREAD_MUTEX_INITIALIZER};
    return SHEAF_OK;
}

void cli_crawling_end(cli_crawling *crawling)
{
    sheaf_manners_free(crawling->manners);
}
