AM_CPPFLAGS = -D_GNU_SOURCE -DISO_CODES_DIR='"$(ISO_CODES_PREFIX)/share/iso-codes/json"' \
	-I$(top_srcdir) -I$(top_srcdir)/lib \
	$(CORE_CFLAGS) $(TOOL_CFLAGS) $(MARIADB_CFLAGS) $(RABBITMQ_CFLAGS) $(FCGI_CFLAGS) $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=c11 -pthread $(WARNING_CFLAGS)
AM_LDFLAGS = -Wl,--as-needed
ARFLAGS = cr

bin_PROGRAMS = sheaf sheaf.fcgi
noinst_LIBRARIES = libsheaf.a

sheaf_LDADD = libsheaf.a $(CORE_LIBS) $(TOOL_LIBS) $(MARIADB_LIBS) $(RABBITMQ_LIBS) -lm

sheaf_fcgi_SOURCES = cli/main_fcgi.c cli/hints.c provider/fronts/fastcgi.c provider/fronts/fastcgi.h
sheaf_fcgi_LDADD = libsheaf.a $(CORE_LIBS) $(FCGI_LIBS) -lm

sheaf_SOURCES =
libsheaf_a_SOURCES =
include cli/files.am
include provider/files.am
include jobs/files.am
include feed/files.am
include ops/files.am
include harvester/files.am
include crawler/files.am
include pipeline/files.am
include lib/sparql/files.am
include lib/index/files.am
include lib/hub/files.am
include lib/store/files.am
include lib/ore/files.am
include lib/oai/files.am
include lib/rdf/files.am
include lib/xml/files.am
include lib/net/files.am
include lib/base/files.am
include tests/fuzz/files.am

embedded = \
	provider/web/assets/editor.js \
	provider/web/assets/graph.js \
	provider/web/assets/hub.css \
	provider/web/assets/icon.svg
dist_noinst_DATA = $(embedded)
nodist_libsheaf_a_SOURCES = embedded.c

# Every stylesheet in this folder is embedded too. The folder's own date tells of a new one.
crosswalks = pipeline/derive/crosswalks

embedded.c: scripts/embed $(embedded) $(srcdir)/$(crosswalks) $(srcdir)/$(crosswalks)/*.xsl
	$(AM_V_GEN)(cd $(srcdir) && $(SHELL) scripts/embed $(embedded) $(crosswalks)/*.xsl) \
		>$@.part && mv $@.part $@

if HAVE_CMOCKA
check_PROGRAMS = \
	tests/unit/base_test \
	tests/unit/cancel_test \
	tests/unit/checkpoint_test \
	tests/unit/formats_test \
	tests/unit/members_test \
	tests/unit/net_test \
	tests/unit/ops_test \
	tests/unit/ore_test \
	tests/unit/provider_test \
	tests/unit/robots_test \
	tests/unit/store_test \
	tests/unit/syntax_test \
	tests/unit/xml_test
tests_unit_ops_test_SOURCES = tests/unit/ops_test.c cli/hints.c
LDADD = $(sheaf_LDADD) $(CMOCKA_LIBS)
TESTS = $(check_PROGRAMS)
endif

EXTRA_PROGRAMS = bench/bare_insert bench/empty bench/read_pages bench/ready_page
bench_bare_insert_LDADD = $(CORE_LIBS)
bench_empty_LDADD = $(CORE_LIBS)
bench_read_pages_LDADD = $(sheaf_LDADD)
bench_ready_page_LDADD = $(FCGI_LIBS)
CLEANFILES = $(EXTRA_PROGRAMS) embedded.c

.PHONY: bench-programs
bench-programs: $(EXTRA_PROGRAMS)

dist_man_MANS = man/sheaf.1 man/sheaf.fcgi.8
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = etc/bash/sheaf
nobase_dist_doc_DATA = README.md LICENSE \
	etc/apache/sheaf-cgi.conf \
	etc/apache/sheaf-fcgid.conf \
	etc/apache/sheaf-proxy-fcgi.conf \
	etc/nginx/sheaf.conf \
	etc/systemd/sheaf-collector.service \
	etc/systemd/sheaf-feed.service \
	etc/systemd/sheaf-follow.service \
	etc/systemd/sheaf-worker.service \
	etc/systemd/sheaf.service \
	etc/systemd/sheaf.socket
include docs/files.am

EXTRA_DIST = \
	$(srcdir)/$(crosswalks)/*.xsl \
	$(srcdir)/bench/*.py bench/run bench/setup bench/soak \
	scripts/check-layers scripts/common.sh scripts/demo scripts/embed scripts/test \
	scripts/check-release scripts/write-manual \
	debian/changelog debian/control debian/copyright debian/rules debian/source/format \
	$(srcdir)/tests/*.py $(srcdir)/tests/support/*.py tests/support/faults.c \
	tests/support/frozen.c tests/support/oxigraph.js \
	$(srcdir)/tests/unit/*.h $(srcdir)/tests/stores/*.gz
