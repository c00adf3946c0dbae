#include "jobs/job.h"

#include "base/date.h"
#include "base/iri.h"
#include "crawler/politeness.h"
#include "crawler/thread_pool.h"
#include "oai/protocol.h"
#include "pipeline/sources/sources.h"
#include "store/jobs.h"

#include <stdlib.h>

enum {
    LONGEST_ID = 64,
    LONGEST_SECONDS = 24 * 60 * 60
};

json_t *sheaf_job_new_message(const char *command)
{
    return json_pack("{so ss}", "id", json_sprintf("%08x%04x", arc4random(), arc4random() & 0xffff),
                     "command", command);
}

static bool is_date(const char *text)
{
    return !text || sheaf_date_parse(text, &(sheaf_date_span){0});
}

static bool is_seconds(double seconds)
{
    return seconds >= 0 && seconds <= LONGEST_SECONDS;
}

static sheaf_status check_fetching(sheaf_job *job, const json_t *hosts, sheaf_error *error)
{
    bool are_hosts = !hosts || json_is_array(hosts);
    for (size_t i = 0; i < json_array_size(hosts); i++) {
        const char *host = json_string_value(json_array_get(hosts, i));
        are_hosts &= host != NULL;
        if (host)
            sheaf_hosts_allow(&job->hosts, host);
    }
    const struct {
        const char *name;
        bool is_valid;
    } fields[] = {
        {"url", job->url && sheaf_iri_is_web(job->url) && sheaf_iri_is_valid(job->url)},
        {"format", sheaf_oai_is_prefix(job->format)},
        {"from", is_date(job->from)},
        {"until", is_date(job->until)},
        {"retries", job->retries >= 0},
        {"jobs", job->requests_at_once >= 1 && job->requests_at_once <= SHEAF_MOST_THREADS},
        {"max_pages", job->max_pages >= 1},
        {"timeout", is_seconds(job->timeout)},
        {"delay", is_seconds(job->delay)},
        {"allow_hosts", are_hosts},
    };
    for (size_t i = 0; i < SHEAF_COUNT(fields); i++)
        if (!fields[i].is_valid)
            return sheaf_fail(error, SHEAF_BAD_INPUT, "its \"%s\" is not valid", fields[i].name);
    sheaf_str authority = sheaf_iri_split(job->url).authority;
    if (sheaf_str_has(authority, "@"))
        return sheaf_fail(
            error, SHEAF_BAD_INPUT,
            "a password in its URL would be kept by the broker; put that in the workers' ~/.netrc");
    return job->source && sheaf_source_check_name(job->source, error) ? SHEAF_BAD_INPUT : SHEAF_OK;
}

sheaf_status sheaf_job_read(sheaf_job *job, json_t *message, sheaf_error *error)
{
    *job = (sheaf_job){.message = message,
                       .format = SHEAF_OAI_DC,
                       .retries = SHEAF_USUAL_RETRIES,
                       .requests_at_once = SHEAF_USUAL_THREADS,
                       .max_pages = INT64_MAX,
                       .timeout = SHEAF_USUAL_TIMEOUT,
                       .delay = SHEAF_USUAL_DELAY};
    json_t *hosts = NULL;
    json_error_t fault;
    if (json_unpack_ex(
            message, &fault, JSON_STRICT,
            "{ss ss s?s s?s s?I s?s s?s s?s s?s s?s s?s s?b s?b s?b s?i s?i s?I s?F s?F s?o s?s s?I s?o}",
            "id", &job->id, "command", &job->command, "actor", &job->actor, "message", &job->reason,
            "revivals", &job->revivals, "url", &job->url, "source", &job->source, "format",
            &job->format, "set", &job->set, "from", &job->from, "until", &job->until, "mirror",
            &job->mirror, "full", &job->full, "force", &job->force, "retries", &job->retries,
            "jobs", &job->requests_at_once, "max_pages", &job->max_pages, "timeout", &job->timeout,
            "delay", &job->delay, "allow_hosts", &hosts, "plan", &job->plan, "recipe", &job->recipe,
            "covers", &job->covers))
        return sheaf_fail(error, SHEAF_BAD_INPUT, "%s", fault.text);
    if (!sheaf_made_of(job->id, SHEAF_ALNUM "._-") || strlen(job->id) > LONGEST_ID)
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "its \"id\" must be up to %d letters, digits and any of ._-", LONGEST_ID);
    if (sheaf_source_kind_gathered_by(job->command))
        return check_fetching(job, hosts, error);
    return sheaf_among(job->command, "map enrich")
               ? SHEAF_OK
               : sheaf_fail(error, SHEAF_BAD_INPUT, "there is no command \"%s\"", job->command);
}

sheaf_status sheaf_job_parse(sheaf_job *job, sheaf_str text, sheaf_error *error)
{
    json_error_t fault;
    json_t *message = json_loadb(text.at, text.size, JSON_REJECT_DUPLICATES, &fault);
    sheaf_status status = sheaf_job_read(job, message, error);
    return message ? status : sheaf_fail(error, SHEAF_BAD_INPUT, "it is no JSON: %s", fault.text);
}

void sheaf_job_free(sheaf_job *job)
{
    json_decref(job->message);
    sheaf_hosts_free(&job->hosts);
    *job = (sheaf_job){0};
}

void sheaf_job_enter(const sheaf_job *job, sheaf_store *store)
{
    sheaf_buf host = {0};
    sheaf_buf text = {0};
    if (job->url && sheaf_host_of(job->url, &host))
        sheaf_to_lower(host.at);
    sheaf_json_write(&text, json_incref(job->message));
    sheaf_store_add_job(store, &(sheaf_job_row){.id = job->id,
                                                .host = sheaf_buf_text(&host),
                                                .message = text.at,
                                                .revivals = job->revivals});
    sheaf_buf_free(&host);
    sheaf_buf_free(&text);
}

const char *sheaf_job_subject(const json_t *message, sheaf_arena *arena)
{
    static const char *const keys[] = {"url", "plan", "format", "set"};
    sheaf_buf words = {0};
    for (size_t i = 0; i < SHEAF_COUNT(keys); i++) {
        const char *word = sheaf_json_string(message, keys[i]);
        if (word)
            sheaf_buf_format(&words, "%s%s", words.size ? " " : "",
                             i ? word : sheaf_iri_without_credentials(arena, word));
    }
    return sheaf_arena_take(arena, &words);
}
