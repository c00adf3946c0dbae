/* The OAI-PMH 2.0 names and syntax rules that the provider and the harvester share. */
#ifndef SHEAF_OAI_PROTOCOL_H
#define SHEAF_OAI_PROTOCOL_H

#include "base/arena.h"

#define SHEAF_NS_OAI "http://www.openarchives.org/OAI/2.0/"
#define SHEAF_NS_OAI_DC SHEAF_NS_OAI "oai_dc/"

#define SHEAF_OAI_DC "oai_dc"
#define SHEAF_OAI_ORE "oai_ore"

/*
 * The characters, besides letters and digits, that a metadataPrefix or a part of a setSpec may
 * hold. RFC 2396 calls them "marks".
 */
#define SHEAF_OAI_PUNCTUATION "-_.!~*'()"

/*
 * The punctuation that must not be escaped in the local part of an OAI identifier. All other
 * punctuation must be (Guidelines for OAI identifiers, 2.1).
 */
#define SHEAF_OAI_LOCAL_PUNCTUATION SHEAF_OAI_PUNCTUATION ";/?:@&=+$,"

/* Tell whether `text` is a legal metadataPrefix. */
bool sheaf_oai_is_prefix(const char *text);

/* Tell whether `text` is a legal setSpec. */
bool sheaf_oai_is_set_spec(const char *text);

/* Fail with SHEAF_LIMIT if a setSpec has more than SHEAF_MAX_NESTING parts. */
SHEAF_CHECKED sheaf_status sheaf_oai_check_set_depth(sheaf_str spec, sheaf_error *error);

/*
 * Turn any text into a legal setSpec, in the arena. Colons between parts are kept. Any byte that is
 * not allowed is written as "~" and two hexadecimal digits.
 */
const char *sheaf_oai_set_spec(sheaf_arena *arena, sheaf_str text);

#endif
