/* The six verbs of OAI-PMH 2.0. Section numbers are the specification's. */
#ifndef SHEAF_PROVIDER_OAI_OAI_H
#define SHEAF_PROVIDER_OAI_OAI_H

#include "base/date.h"
#include "provider/exchange.h"

/* A request whose arguments are legal for its verb. One that is absent is NULL. */
typedef struct {
    exchange *x;
    sheaf_store *store;
    sheaf_xml_writer xml;
    const char *verb, *identifier, *prefix, *set, *token;
    bool has_from, has_until;
    sheaf_date_span from, until;
} oai_call;

/* Each writes its answer's element, or errors, into the open response. */
void sheaf_verb_identify(oai_call *call);
void sheaf_verb_list_formats(oai_call *call);
void sheaf_verb_get_record(oai_call *call);
void sheaf_verb_list_sets(oai_call *call);
void sheaf_verb_list_items(oai_call *call);

#endif
