/* The Link header of RFC 8288. */
#ifndef SHEAF_NET_LINK_HEADER_H
#define SHEAF_NET_LINK_HEADER_H

/*
 * Gives each relation, in lower case, with its target resolved against `base`. A link with an
 * anchor is about another resource, and is passed over.
 */
void sheaf_link_header_read(const char *header, const char *base,
                            void (*take)(void *context, const char *relation, const char *url),
                            void *context);

#endif
