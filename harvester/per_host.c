#include "harvester/per_host.h"

#include "base/table.h"
#include "net/hosts.h"
#include "xml/parser.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    MOST_THREADS = 8
};

typedef struct {
    SHEAF_VEC(uint32_t) host_of; /* the number of each URL's host, from 1 */
    uint32_t host_count;
    atomic_uint hosts_taken;
    void (*work)(void *context, size_t index);
    void *context;
} pool;

static void *serve_hosts(void *context)
{
    pool *p = context;
    for (uint32_t host; (host = atomic_fetch_add(&p->hosts_taken, 1) + 1) <= p->host_count;)
        for (size_t i = 0; i < p->host_of.count; i++)
            if (p->host_of.at[i] == host)
                p->work(p->context, i);
    return NULL;
}

void sheaf_run_per_host(const char *const *urls, size_t count,
                        void (*work)(void *context, size_t index), void *context)
{
    pool p = {.work = work, .context = context};
    sheaf_table hosts = {0};
    sheaf_buf host = {0};
    for (size_t i = 0; i < count; i++) {
        sheaf_buf_clear(&host);
        sheaf_host_of(urls[i], &host);
        sheaf_vec_push(&p.host_of, sheaf_table_add(&hosts, sheaf_buf_str(&host), NULL));
    }
    p.host_count = sheaf_table_count(&hosts);
    sheaf_table_free(&hosts);
    sheaf_buf_free(&host);

    sheaf_xml_init();
    pthread_t helpers[MOST_THREADS - 1];
    size_t started = 0;
    while (started < SHEAF_COUNT(helpers) && started + 1 < p.host_count &&
           pthread_create(&helpers[started], NULL, serve_hosts, &p) == 0)
        started++;
    serve_hosts(&p);
    while (started)
        pthread_join(helpers[--started], NULL);
    sheaf_vec_free(&p.host_of);
}
