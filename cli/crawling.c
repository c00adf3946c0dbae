#include "cli/crawling.h"

#include "crawler/thread_pool.h"
#include "xml/parser.h"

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
    *crawling = (cli_crawling){.jobs = jobs, .politeness = sheaf_politeness_new(delay)};
    return SHEAF_OK;
}

void cli_crawling_end(cli_crawling *crawling)
{
    sheaf_politeness_free(crawling->politeness);
}
