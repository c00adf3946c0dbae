/* The provider's six OAI-PMH 2.0 verbs. Section numbers in this folder refer to that standard. */
#ifndef SHEAF_PROVIDER_OAI_OAI_H
#define SHEAF_PROVIDER_OAI_OAI_H

#include "base/date.h"
#include "provider/exchange.h"

/* A request whose arguments are legal for its verb. An absent argument is NULL. */
typedef struct {
    exchange *x;
    sheaf_store *store;
    sheaf_xml_writer xml;
    const char *verb, *identifier, *prefix, *set, *token;
    bool has_from, has_until;
    sheaf_date_span from, until;
} oai_call;

/*
 * The verbs' handlers. A handler writes its verb's element, or error elements, into the open
 * response. sheaf_verb_list_items() handles both ListIdentifiers and ListRecords.
 */
void sheaf_verb_identify(oai_call *call);
void sheaf_verb_list_formats(oai_call *call);
void sheaf_verb_get_record(oai_call *call);
void sheaf_verb_list_sets(oai_call *call);
void sheaf_verb_list_items(oai_call *call);

#endif
