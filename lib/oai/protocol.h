/* What provider and harvester share of OAI-PMH 2.0. */
#ifndef SHEAF_OAI_PROTOCOL_H
#define SHEAF_OAI_PROTOCOL_H

#include "base/arena.h"

#define SHEAF_NS_OAI "http://www.openarchives.org/OAI/2.0/"
#define SHEAF_NS_OAI_DC SHEAF_NS_OAI "oai_dc/"

#define SHEAF_OAI_DC "oai_dc"
#define SHEAF_OAI_ORE "oai_ore"

/* RFC 2396's marks: what a prefix or a part of a setSpec may hold besides letters and digits. */
#define SHEAF_OAI_PUNCTUATION "-_.!~*'()"

/* The guidelines for OAI identifiers, 2.1: these must not be escaped, and all others must. */
#define SHEAF_OAI_LOCAL_PUNCTUATION SHEAF_OAI_PUNCTUATION ";/?:@&=+$,"

bool sheaf_oai_is_prefix(const char *text);
bool sheaf_oai_is_set_spec(const char *text);

/* Fails for a set whose parts nest past the limit. */
SHEAF_CHECKED sheaf_status sheaf_oai_check_set_depth(sheaf_str spec, sheaf_error *error);

/*
 * A valid setSpec for any text. Colons between parts stay; other bytes that cannot stand are
 * written as "~" and two hexadecimal digits.
 */
const char *sheaf_oai_set_spec(sheaf_arena *arena, sheaf_str text);

#endif
