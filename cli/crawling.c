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
    double delay = SHEAF_USUAL_DELAY;
    size_t jobs = 0;
    sheaf_status status = cli_seconds(c, "delay", &delay);
    if (!status)
        status = cli_jobs(c, SHEAF_USUAL_JOBS, SHEAF_MOST_JOBS, &jobs);
    if (status)
        return status;
    sheaf_xml_init();
    *crawling = (cli_crawling){.jobs = jobs,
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
