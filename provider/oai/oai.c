/* The OAI-PMH endpoint. It checks a request, writes the envelope, and calls the verb's handler. */
#include "provider/oai/oai.h"

#include "provider/web/pages.h"

#include "oai/envelope.h"
#include "oai/protocol.h"
#include "xml/parser.h"

#include <strings.h>

typedef struct {
    const char *name;
    const char *required, *optional; /* argument names, separated by spaces */
    void (*answer)(oai_call *call);
} verb;

static const verb verbs[] = {
    {"Identify", "", "", sheaf_verb_identify},
    {"ListMetadataFormats", "", "identifier", sheaf_verb_list_formats},
    {"ListSets", "", "resumptionToken", sheaf_verb_list_sets},
    {"GetRecord", "identifier metadataPrefix", "", sheaf_verb_get_record},
    {"ListIdentifiers", "metadataPrefix", "from until set resumptionToken", sheaf_verb_list_items},
    {"ListRecords", "metadataPrefix", "from until set resumptionToken", sheaf_verb_list_items},
};

static const verb *find_verb(const sheaf_form *form)
{
    const char *name = sheaf_form_count(form, "verb") == 1 ? sheaf_form_get(form, "verb") : NULL;
    for (size_t i = 0; name && i < SHEAF_COUNT(verbs); i++)
        if (sheaf_equal(name, verbs[i].name))
            return &verbs[i];
    return NULL;
}

/* Check the arguments' names against the verb. Returns a message for badArgument, or NULL. */
static const char *check_names(const verb *v, const sheaf_form *form, sheaf_arena *arena)
{
    if (form->is_malformed)
        return "The arguments are too many, or are not text in UTF-8.";
    for (size_t i = 0; i < form->count; i++) {
        const char *key = form->at[i].key;
        if (!sheaf_equal(key, "verb") && !sheaf_among(key, v->required) &&
            !sheaf_among(key, v->optional))
            return sheaf_arena_format(arena, "%s takes no argument \"%.100s\".", v->name, key);
        if (sheaf_form_count(form, key) > 1)
            return sheaf_arena_format(arena, "The argument %s is repeated.", key);
        if (!*form->at[i].value)
            return sheaf_arena_format(arena, "The argument %s is empty.", key);
    }
    if (sheaf_form_get(form, "resumptionToken"))
        return form->count > 2 ? "resumptionToken stands with no other argument than verb." : NULL;
    sheaf_str required = sheaf_str_of(v->required);
    for (sheaf_str key; sheaf_str_word(&required, &key);)
        if (!sheaf_form_get(form, sheaf_arena_copy(arena, key)))
            return sheaf_arena_format(arena, "%s needs the argument %.*s.", v->name,
                                      SHEAF_STR_ARGS(key));
    return NULL;
}

/* Read the arguments' values into `call`. Returns a message if one is illegal, else NULL. */
static const char *read_values(oai_call *call, const sheaf_form *form)
{
    const char *from = sheaf_form_get(form, "from");
    const char *until = sheaf_form_get(form, "until");
    call->identifier = sheaf_form_get(form, "identifier");
    call->prefix = sheaf_form_get(form, "metadataPrefix");
    call->set = sheaf_form_get(form, "set");
    call->token = sheaf_form_get(form, "resumptionToken");
    call->has_from = from != NULL;
    call->has_until = until != NULL;
    if (call->prefix && !sheaf_oai_is_prefix(call->prefix))
        return "The metadataPrefix has characters that none can have.";
    if (call->set && !sheaf_oai_is_set_spec(call->set))
        return "The set is no legal setSpec.";
    if ((from && !sheaf_date_parse(from, &call->from)) ||
        (until && !sheaf_date_parse(until, &call->until)))
        return "A date must be a real one, as YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ.";
    if (from && until && strlen(from) != strlen(until))
        return "from and until must have the same granularity.";
    return from && until && call->from.first > call->until.last ? "from is later than until."
                                                                : NULL;
}

/* Write the request element. After badVerb or badArgument it has no attributes (OAI-PMH 3.2). */
static void write_request(oai_call *call, bool is_legal)
{
    const sheaf_form *form = &call->x->form;
    sheaf_xml_open(&call->xml, "request");
    for (size_t i = 0; is_legal && i < form->count; i++)
        if (!sheaf_equal(form->at[i].key, "identifier") || sheaf_xml_is_any_uri(form->at[i].value))
            sheaf_xml_set(&call->xml, form->at[i].key, form->at[i].value);
    sheaf_xml_text(&call->xml, call->x->hub.base_url);
    sheaf_xml_text(&call->xml, "/oai");
    sheaf_xml_close_line(&call->xml);
}

void sheaf_serve_oai(exchange *x, const char *rest)
{
    (void)rest;
    const sheaf_request *request = x->request;
    if (sheaf_exchange_method_is(x, "POST") &&
        (!*request->content_type || sheaf_exchange_body_is(x, "application/x-www-form-urlencoded")))
        sheaf_form_parse(&x->form, sheaf_str_trim(request->body), &x->arena);
    if (!x->form.count && sheaf_exchange_method_is(x, "GET HEAD") &&
        sheaf_exchange_is_from_browser(x)) {
        sheaf_serve_oai_page(x);
        return;
    }
    oai_call call = {.x = x, .store = x->hub.store, .xml.out = &x->response.body};
    const verb *v = find_verb(&x->form);
    const char *fault =
        v ? check_names(v, &x->form, &x->arena)
          : "There must be one verb: Identify, ListMetadataFormats, ListSets, GetRecord, ListIdentifiers or ListRecords.";
    if (!fault)
        fault = read_values(&call, &x->form);

    sheaf_exchange_begin(x, 200, "text/xml; charset=utf-8");
    if (!x->form.count)
        sheaf_exchange_vary(x, "Accept");
    sheaf_oai_open_response(&call.xml, x->now);
    write_request(&call, !fault);
    if (fault) {
        sheaf_oai_write_error(&call.xml, v ? "badArgument" : "badVerb", fault);
    } else {
        call.verb = v->name;
        v->answer(&call);
    }
    sheaf_xml_finish(&call.xml);
}
