/* Parsing the HTTP Link header (RFC 8288). */
#ifndef SHEAF_NET_LINK_HEADER_H
#define SHEAF_NET_LINK_HEADER_H

/*
 * Call `take` for each link relation, in lower case, with its target resolved against `base`. The
 * strings are valid only during the call. A link with an anchor is about another resource, and is
 * skipped.
 */
void sheaf_link_header_read(const char *header, const char *base,
                            void (*take)(void *context, const char *relation, const char *url),
                            void *context);

#endif
