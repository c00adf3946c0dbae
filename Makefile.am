AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir) -I$(top_srcdir)/lib \
	$(CORE_CFLAGS) $(TOOL_CFLAGS) $(FCGI_CFLAGS) $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=c11 -pthread $(WARNING_CFLAGS)
AM_LDFLAGS = -Wl,--as-needed
ARFLAGS = cr

noinst_LIBRARIES = libsheaf.a

libsheaf_a_SOURCES = \
	lib/base/arena.c \
	lib/base/arena.h \
	lib/base/buf.c \
	lib/base/buf.h \
	lib/base/csv.c \
	lib/base/csv.h \
	lib/base/date.c \
	lib/base/date.h \
	lib/base/escape.c \
	lib/base/escape.h \
	lib/base/file.c \
	lib/base/file.h \
	lib/base/input.c \
	lib/base/input.h \
	lib/base/iri.c \
	lib/base/iri.h \
	lib/base/json.c \
	lib/base/json.h \
	lib/base/limits.h \
	lib/base/memory.c \
	lib/base/memory.h \
	lib/base/status.c \
	lib/base/status.h \
	lib/base/str.c \
	lib/base/str.h \
	lib/base/table.c \
	lib/base/table.h \
	lib/base/utf8.c \
	lib/base/utf8.h \
	lib/net/hosts.c \
	lib/net/hosts.h \
	lib/net/http.c \
	lib/net/http.h \
	lib/oai/envelope.c \
	lib/oai/envelope.h \
	lib/oai/protocol.c \
	lib/oai/protocol.h \
	lib/oai/reader.c \
	lib/oai/reader.h \
	lib/ore/dc.c \
	lib/ore/dc.h \
	lib/ore/map.c \
	lib/ore/map.h \
	lib/ore/order.c \
	lib/rdf/graph.c \
	lib/rdf/graph.h \
	lib/rdf/rdfa.c \
	lib/rdf/rdfa.h \
	lib/rdf/rdfa_names.c \
	lib/rdf/rdfa_names.h \
	lib/rdf/read_rdfa.c \
	lib/rdf/read_rdfxml.c \
	lib/rdf/read_turtle.c \
	lib/rdf/reader.c \
	lib/rdf/reader.h \
	lib/rdf/syntax.c \
	lib/rdf/syntax.h \
	lib/rdf/term.c \
	lib/rdf/term.h \
	lib/rdf/vocab.c \
	lib/rdf/vocab.h \
	lib/rdf/write_rdfxml.c \
	lib/rdf/write_turtle.c \
	lib/rdf/writer.c \
	lib/rdf/writer.h \
	lib/store/db.c \
	lib/store/db.h \
	lib/store/edit.c \
	lib/store/identifiers.c \
	lib/store/identifiers.h \
	lib/store/internal.h \
	lib/store/items.c \
	lib/store/items.h \
	lib/store/listing.c \
	lib/store/log.c \
	lib/store/member_edits.c \
	lib/store/members.c \
	lib/store/members.h \
	lib/store/open.c \
	lib/store/put.c \
	lib/store/put.h \
	lib/store/records.c \
	lib/store/schema.c \
	lib/store/scopes.c \
	lib/store/scopes.h \
	lib/store/settings.c \
	lib/store/store.h \
	lib/xml/events.c \
	lib/xml/events.h \
	lib/xml/excerpt.c \
	lib/xml/excerpt.h \
	lib/xml/html.c \
	lib/xml/html.h \
	lib/xml/parser.c \
	lib/xml/parser.h \
	lib/xml/writer.c \
	lib/xml/writer.h
