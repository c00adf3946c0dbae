#include "harvester/audit.h"

#include "harvester/probe.h"
#include "harvester/request.h"
#include "oai/protocol.h"
#include "pipeline/ingest/payload.h"

static const sheaf_rule identify = {"identify", PROTOCOL "4.2", true};
static const sheaf_rule base_url = {"base-url", PROTOCOL "4.2", false};
static const sheaf_rule formats = {"formats", PROTOCOL "3.4 and 4.4", true};
static const sheaf_rule get_record = {"get-record", PROTOCOL "4.1", true};
static const sheaf_rule dates = {"date-range", PROTOCOL "2.7.1", true};
static const sheaf_rule errors = {"error-code", PROTOCOL "3.6", true};
static const sheaf_rule post = {"post", PROTOCOL "3.1.1", true};

#define LIST "verb=ListRecords&metadataPrefix=" SHEAF_OAI_DC

/* Check that Identify has the field `name`, and that it is one of `choices` if those are given. */
static void check_identify_field(const audit *a, const probe *p, const char *name,
                                 const char *choices)
{
    const char *text = sheaf_probe_text(p, name);
    if (!text || !*text)
        sheaf_probe_report(a, &identify, "Identify has no %s", name);
    else if (choices && !sheaf_among(text, choices))
        sheaf_probe_report(a, &identify, "%s is \"%s\", but must be one of: %s", name, text,
                           choices);
}

static void check_identity(audit *a, const probe *p)
{
    check_identify_field(a, p, "repositoryName", NULL);
    check_identify_field(a, p, "baseURL", NULL);
    check_identify_field(a, p, "adminEmail", NULL);
    check_identify_field(a, p, "protocolVersion", "2.0");
    check_identify_field(a, p, "deletedRecord", "no transient persistent");
    check_identify_field(a, p, "granularity", "YYYY-MM-DD YYYY-MM-DDThh:mm:ssZ");
    a->by_day = sheaf_probe_has(p, "granularity", "YYYY-MM-DD");
    const char *earliest = sheaf_probe_text(p, "earliestDatestamp");
    sheaf_date_span span;
    if (earliest && sheaf_date_parse(earliest, &span) && a->by_day == !strchr(earliest, 'T'))
        a->earliest = span.first;
    else
        sheaf_probe_report(a, &identify,
                           "earliestDatestamp is no date in the declared granularity");
    const char *own = sheaf_probe_text(p, "baseURL");
    if (own && !sheaf_equal(own, sheaf_request_base(&a->arena, p->response.url)))
        sheaf_probe_report(a, &base_url, "baseURL is %s, which is not the address that answered",
                           own);
}

static void check_errors(audit *a, probe *p)
{
    static const struct {
        const char *query, *codes;
    } cases[] = {
        {"", "badVerb"},
        {"verb=NoSuchVerb", "badVerb"},
        {"verb=Identify&noSuchArgument=1", "badArgument"},
        {"verb=ListRecords", "badArgument"},
        {"verb=GetRecord&metadataPrefix=" SHEAF_OAI_DC, "badArgument"},
        {LIST "&metadataPrefix=" SHEAF_OAI_DC, "badArgument"},
        {LIST "&from=2001-02-30", "badArgument"},
        {LIST "&from=2002-01-01&until=2001-01-01", "badArgument"},
        {LIST "&from=2001-01-01&until=2002-01-01T00:00:00Z", "badArgument"},
        {LIST "&resumptionToken=x", "badArgument badResumptionToken"},
        {"verb=ListRecords&resumptionToken=no-such-token", "badResumptionToken"},
        {"verb=ListRecords&metadataPrefix=no_such_format", "cannotDisseminateFormat"},
        {"verb=GetRecord&identifier=oai:no.such:item&metadataPrefix=" SHEAF_OAI_DC,
         "idDoesNotExist"},
        {"verb=ListMetadataFormats&identifier=oai:no.such:item", "idDoesNotExist"},
        {LIST "&from=2999-01-01", "noRecordsMatch"},
    };
    for (size_t i = 0; i < SHEAF_COUNT(cases); i++) {
        if (!sheaf_probe_send(a, p, cases[i].query, false))
            continue;
        bool is_right = false;
        for (size_t k = 0; k < p->fields.count; k++)
            is_right |= sheaf_equal(p->fields.at[k].name, "error@code") &&
                        sheaf_among(p->fields.at[k].text, cases[i].codes);
        const char *given = sheaf_probe_text(p, "error@code");
        if (!is_right)
            sheaf_probe_report(a, &errors, "the answer must be %.*s, but is %s",
                               (int)strcspn(cases[i].codes, " "), cases[i].codes,
                               given ? given : "no error");
    }
}

/* Check that a listed record can also be found by its identifier and by its datestamp. */
static void check_sample(audit *a, probe *p)
{
    const char *query = sheaf_probe_query(a, "verb=GetRecord&metadataPrefix=" SHEAF_OAI_DC,
                                          "identifier", a->identifier);
    if (sheaf_probe_send(a, p, query, false) && !sheaf_probe_has(p, "identifier", a->identifier))
        sheaf_probe_report(a, &get_record, "%s is listed, but GetRecord does not give it",
                           a->identifier);
    query = sheaf_probe_query(a, "verb=ListMetadataFormats", "identifier", a->identifier);
    if (sheaf_probe_send(a, p, query, false) && !sheaf_probe_has(p, "metadataPrefix", SHEAF_OAI_DC))
        sheaf_probe_report(a, &formats, "%s is listed in oai_dc, but not said to have it",
                           a->identifier);

    query = sheaf_probe_query(a, "verb=ListIdentifiers&metadataPrefix=" SHEAF_OAI_DC, "from",
                              a->datestamp);
    if (!sheaf_probe_send(a, p, sheaf_probe_query(a, query, "until", a->datestamp), false))
        return;
    const char *token = sheaf_probe_text(p, "resumptionToken");
    if (!sheaf_probe_has(p, "identifier", a->identifier) && !(token && *token))
        sheaf_probe_report(
            a, &dates, "from and until are inclusive, but %s does not come at its own datestamp",
            a->identifier);
    for (size_t i = 0; i < p->fields.count; i++) {
        if (sheaf_equal(p->fields.at[i].name, "datestamp") &&
            !sheaf_equal(p->fields.at[i].text, a->datestamp)) {
            sheaf_probe_report(a, &dates, "the datestamp %s is outside the range",
                               p->fields.at[i].text);
            break;
        }
    }
}

/* Check that oai_dc is offered, and audit ListRecords in every format that may hold maps. */
static void check_formats(audit *a)
{
    probe p = {0};
    if (sheaf_probe_send(a, &p, "verb=ListMetadataFormats", false) &&
        !sheaf_probe_has(&p, "metadataPrefix", SHEAF_OAI_DC))
        sheaf_probe_report(a, &formats, "oai_dc is not among the formats");
    const char *prefix = NULL;
    for (size_t i = 0; i < p.fields.count; i++) {
        const probe_field *field = &p.fields.at[i];
        if (sheaf_equal(field->name, "metadataPrefix"))
            prefix = field->text;
        if (prefix && sheaf_equal(field->name, "metadataNamespace") &&
            (sheaf_is_prefix_of_maps(prefix) || sheaf_payload_may_be_map(field->text)))
            sheaf_audit_list(a, "ListRecords", prefix);
    }
    sheaf_probe_free(&p);
}

sheaf_status sheaf_audit(sheaf_validation *validation, const char *url, int64_t max_pages,
                         sheaf_error *error)
{
    audit a = {
        .validation = validation, .max_pages = max_pages, .error = error, .earliest = INT64_MIN};
    a.base = sheaf_request_base(&a.arena, url);
    probe p = {0};
    if (sheaf_probe_send(&a, &p, "verb=Identify", false))
        check_identity(&a, &p);
    if (!a.has_answered)
        a.status = SHEAF_NOT_FOUND;
    if (sheaf_probe_send(&a, &p, "verb=Identify", true) && !sheaf_probe_text(&p, "Identify"))
        sheaf_probe_report(&a, &post, "Identify is not answered by POST");
    check_errors(&a, &p);
    sheaf_audit_list(&a, "ListSets", NULL);
    sheaf_audit_list(&a, "ListIdentifiers", SHEAF_OAI_DC);
    sheaf_audit_list(&a, "ListRecords", SHEAF_OAI_DC);
    if (a.identifier)
        check_sample(&a, &p);
    check_formats(&a);
    validation->where = NULL;
    sheaf_probe_free(&p);
    sheaf_arena_free(&a.arena);
    return a.status;
}
