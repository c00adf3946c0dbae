AM_CPPFLAGS = -D_GNU_SOURCE -DISO_CODES_DIR='"$(ISO_CODES_PREFIX)/share/iso-codes/json"' \
	-I$(top_srcdir) -I$(top_srcdir)/lib \
	$(CORE_CFLAGS) $(TOOL_CFLAGS) $(MARIADB_CFLAGS) $(RABBITMQ_CFLAGS) $(FCGI_CFLAGS) $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=c11 -pthread $(WARNING_CFLAGS)
AM_LDFLAGS = -Wl,--as-needed
ARFLAGS = cr

bin_PROGRAMS = sheaf sheaf.fcgi
noinst_LIBRARIES = libsheaf.a

sheaf_LDADD = libsheaf.a $(CORE_LIBS) $(TOOL_LIBS) $(MARIADB_LIBS) $(RABBITMQ_LIBS) -lm

sheaf_fcgi_SOURCES = provider/main_fcgi.c provider/front_fastcgi.c provider/front_fastcgi.h
sheaf_fcgi_LDADD = libsheaf.a $(CORE_LIBS) $(FCGI_LIBS) -lm

sheaf_SOURCES = \
	cli/arguments.c \
	cli/backup.c \
	cli/batch.c cli/batch.h \
	cli/check.c \
	cli/cli.c cli/cli.h \
	cli/config.c \
	cli/contexts.c cli/contexts.h \
	cli/convert.c \
	cli/crawl.c \
	cli/crawling.c cli/crawling.h \
	cli/delete.c \
	cli/derive.c \
	cli/export.c \
	cli/fetching.c \
	cli/gather.c cli/gather.h \
	cli/harvest.c \
	cli/harvest_info.c \
	cli/harvest_lists.c cli/harvest_lists.h \
	cli/help.c \
	cli/history.c cli/history.h \
	cli/import.c \
	cli/index.c cli/index.h \
	cli/list.c cli/list.h \
	cli/list_edit.c \
	cli/list_fetch.c \
	cli/list_show.c \
	cli/main.c \
	cli/progress.c cli/progress.h \
	cli/quality.c cli/quality.h \
	cli/query.c \
	cli/restore.c \
	cli/rows.c cli/rows.h \
	cli/search.c \
	cli/serve.c \
	cli/source.c \
	cli/status.c \
	cli/token.c \
	cli/undo.c \
	cli/validate.c

libsheaf_a_SOURCES = \
	provider/accept.c provider/accept.h \
	provider/access.c \
	provider/atom.c provider/atom.h \
	provider/conditional.c \
	provider/entries.c provider/entries.h \
	provider/exchange.c provider/exchange.h \
	provider/form.c provider/form.h \
	provider/front_http.c provider/front_http.h \
	provider/gateway.c provider/gateway.h \
	provider/gzip.c provider/gzip.h \
	provider/maps.c \
	provider/oai.c provider/oai.h \
	provider/oai_lists.c \
	provider/oai_single.c \
	provider/pool.c provider/pool.h \
	provider/provider.c provider/provider.h \
	provider/router.c \
	provider/search.c provider/search.h \
	provider/sitemap.c \
	provider/sparql.c provider/sparql.h \
	provider/token.c provider/token.h \
	provider/web/assets.c \
	provider/web/frame.c provider/web/frame.h \
	provider/web/graph.h \
	provider/web/graph_drawing.c \
	provider/web/graph_nodes.c \
	provider/web/graph_of_place.c \
	provider/web/graph_of_term.c \
	provider/web/graph_page.c \
	provider/web/history_page.c \
	provider/web/html.c provider/web/html.h \
	provider/web/lists_page.c \
	provider/web/oai_page.c \
	provider/web/page.c \
	provider/web/pages.h \
	provider/web/rdfa_view.c provider/web/rdfa_view.h \
	provider/web/search_page.c \
	provider/web/sparql_page.c \
	provider/web/surroundings.c \
	provider/api/api.c provider/api/api.h \
	provider/api/edits.c \
	provider/ldp/container.c \
	provider/ldp/ldp.c provider/ldp/ldp.h \
	provider/ldp/original.c \
	provider/ldp/source.c \
	provider/ldp/write.c \
	harvester/ahead.c harvester/ahead.h \
	harvester/audit.c harvester/audit.h \
	harvester/audit_lists.c \
	harvester/client.c harvester/client.h \
	harvester/harvest.c harvester/harvest.h \
	harvester/long_maps.c harvester/long_maps.h \
	harvester/page.c \
	harvester/pool.c harvester/pool.h \
	harvester/probe.c harvester/probe.h \
	harvester/request.c harvester/request.h \
	harvester/run.c harvester/run.h \
	harvester/vanish.c \
	harvester/walk.c harvester/walk.h \
	crawler/crawl.c crawler/crawl.h \
	crawler/crew.c crawler/crew.h \
	crawler/describe.h \
	crawler/describe_graph.c \
	crawler/describe_page.c \
	crawler/discover.c crawler/discover.h \
	crawler/ledger.c crawler/ledger.h \
	crawler/lookup.c crawler/lookup.h \
	crawler/manners.c crawler/manners.h \
	crawler/robots.c crawler/robots.h \
	crawler/sitemap.c crawler/sitemap.h \
	crawler/visit.c crawler/visit.h \
	pipeline/fetch_rdf.c pipeline/fetch_rdf.h \
	pipeline/ingest.c pipeline/ingest.h \
	pipeline/ingest_response.c \
	pipeline/ingest_sets.c \
	pipeline/list_edits.c \
	pipeline/list_label.c \
	pipeline/list_page.c pipeline/list_page.h \
	pipeline/lists.h \
	pipeline/lone_proxies.c pipeline/lone_proxies.h \
	pipeline/payload.c pipeline/payload.h \
	pipeline/prepared.c pipeline/prepared.h \
	pipeline/sources.c pipeline/sources.h \
	pipeline/tally.c pipeline/tally.h \
	pipeline/validate.c pipeline/validate.h \
	pipeline/whole_map.c pipeline/whole_map.h \
	pipeline/import/columns.c pipeline/import/columns.h \
	pipeline/import/csv.c \
	pipeline/import/entry.c pipeline/import/entry.h \
	pipeline/import/exported.c pipeline/import/exported.h \
	pipeline/import/exported_line.c \
	pipeline/import/family.c pipeline/import/family.h \
	pipeline/import/graph.c \
	pipeline/import/header.c pipeline/import/header.h \
	pipeline/import/hubzero.c \
	pipeline/import/hubzero_db.c pipeline/import/hubzero_db.h \
	pipeline/import/import.h \
	pipeline/import/job.c pipeline/import/job.h \
	pipeline/import/json.c \
	pipeline/import/kind.c \
	pipeline/import/lineup.c pipeline/import/lineup.h \
	pipeline/import/metha.c pipeline/import/metha.h \
	pipeline/import/paths.c \
	pipeline/import/rdf.c \
	pipeline/import/readers.h \
	pipeline/import/response.c \
	pipeline/import/roll.c \
	pipeline/import/row.c pipeline/import/row.h \
	pipeline/import/sync.c \
	pipeline/import/xml.c \
	pipeline/derive/ask.c \
	pipeline/derive/chain.c \
	pipeline/derive/dates.c \
	pipeline/derive/derive.c pipeline/derive/derive.h \
	pipeline/derive/deriver.h \
	pipeline/derive/identifiers.c \
	pipeline/derive/job.c pipeline/derive/job.h \
	pipeline/derive/json.c \
	pipeline/derive/languages.c \
	pipeline/derive/licences.c \
	pipeline/derive/mapper.c \
	pipeline/derive/mapping.c \
	pipeline/derive/memo.c pipeline/derive/memo.h \
	pipeline/derive/recipe.c \
	pipeline/derive/rules.c \
	pipeline/derive/tidy.c \
	pipeline/derive/trial.c \
	pipeline/derive/values.h \
	lib/sparql/aggregates.c \
	lib/sparql/algebra.c lib/sparql/algebra.h \
	lib/sparql/casts.c \
	lib/sparql/closure.c \
	lib/sparql/compile.h \
	lib/sparql/compile_block.c \
	lib/sparql/compile_closure.c \
	lib/sparql/compile_expression.c \
	lib/sparql/compile_pattern.c \
	lib/sparql/compile_scope.c \
	lib/sparql/compile_select.c \
	lib/sparql/compile_table.c \
	lib/sparql/compile_triple.c \
	lib/sparql/estimate.c \
	lib/sparql/evaluate.c \
	lib/sparql/functions.h \
	lib/sparql/lexer.c lib/sparql/lexer.h \
	lib/sparql/moment.c lib/sparql/moment.h \
	lib/sparql/number.c lib/sparql/number.h \
	lib/sparql/number_functions.c \
	lib/sparql/parse_expression.c \
	lib/sparql/parse_path.c \
	lib/sparql/parse_pattern.c \
	lib/sparql/parse_query.c \
	lib/sparql/parse_triples.c \
	lib/sparql/parser.c lib/sparql/parser.h \
	lib/sparql/parts.c \
	lib/sparql/plan.h \
	lib/sparql/regex.c \
	lib/sparql/results.c lib/sparql/results.h \
	lib/sparql/run.c \
	lib/sparql/session.c lib/sparql/session.h \
	lib/sparql/sparql.h \
	lib/sparql/sql_functions.c \
	lib/sparql/string_functions.c \
	lib/sparql/term_functions.c \
	lib/sparql/value.c lib/sparql/value.h \
	lib/index/documents.c \
	lib/index/facets.c \
	lib/index/file.c lib/index/file.h \
	lib/index/graphs.c \
	lib/index/index.c lib/index/index.h \
	lib/index/internal.h \
	lib/index/quad_batch.c \
	lib/index/quad_tables.c \
	lib/index/quads.h \
	lib/index/query.c \
	lib/index/ranking.c \
	lib/index/search.c lib/index/search.h \
	lib/index/terms.c lib/index/terms.h \
	lib/index/tokens.c \
	lib/index/view.c lib/index/view.h \
	lib/index/words.c \
	lib/hub/cursor.c lib/hub/cursor.h \
	lib/hub/derivation.c lib/hub/derivation.h \
	lib/hub/diff.c lib/hub/diff.h \
	lib/hub/export.c lib/hub/export.h \
	lib/hub/export_csv.c \
	lib/hub/export_jsonl.c \
	lib/hub/export_rdf.c \
	lib/hub/fields.c lib/hub/fields.h \
	lib/hub/hub.c lib/hub/hub.h \
	lib/hub/map.c lib/hub/map.h \
	lib/hub/members.c lib/hub/members.h \
	lib/hub/record.c lib/hub/record.h \
	lib/hub/row.c lib/hub/row.h \
	lib/hub/settings.c lib/hub/settings.h \
	lib/hub/sheet.c lib/hub/sheet.h \
	lib/hub/statements.c lib/hub/statements.h \
	lib/store/backup.c \
	lib/store/blocks.c lib/store/blocks.h \
	lib/store/care.h \
	lib/store/changes.h \
	lib/store/claims.c lib/store/claims.h \
	lib/store/clock.c \
	lib/store/companions.c lib/store/companions.h \
	lib/store/db.c lib/store/db.h \
	lib/store/descriptions.c lib/store/descriptions.h \
	lib/store/dictionaries.c \
	lib/store/edit.c \
	lib/store/forget.c \
	lib/store/graphs.c lib/store/graphs.h \
	lib/store/harvests.c lib/store/harvests.h \
	lib/store/history.c lib/store/history.h \
	lib/store/holdings.c lib/store/holdings.h \
	lib/store/identifiers.c lib/store/identifiers.h \
	lib/store/internal.h \
	lib/store/items.c lib/store/items.h \
	lib/store/jobs.c lib/store/jobs.h \
	lib/store/listing.c \
	lib/store/log.c \
	lib/store/member_edits.c \
	lib/store/member_log.c lib/store/member_log.h \
	lib/store/members.c lib/store/members.h \
	lib/store/new_members.c \
	lib/store/open.c \
	lib/store/origins.c \
	lib/store/packer.c lib/store/packer.h \
	lib/store/pages.c lib/store/pages.h \
	lib/store/past.c lib/store/past.h \
	lib/store/put.c lib/store/put.h \
	lib/store/recipes.c lib/store/recipes.h \
	lib/store/records.c \
	lib/store/rejects.c lib/store/rejects.h \
	lib/store/revert.c \
	lib/store/schema.c \
	lib/store/scopes.c lib/store/scopes.h \
	lib/store/settings.c \
	lib/store/splice.c \
	lib/store/store.h \
	lib/store/tokens.c lib/store/tokens.h \
	lib/store/unpack.c \
	lib/store/verify.c \
	lib/store/wal.c \
	lib/store/walk.c \
	lib/ore/dc.c lib/ore/dc.h \
	lib/ore/findings.c lib/ore/findings.h \
	lib/ore/links.c lib/ore/links.h \
	lib/ore/map.c lib/ore/map.h \
	lib/ore/order.c \
	lib/ore/roster.c lib/ore/roster.h \
	lib/ore/rules.c lib/ore/rules.h \
	lib/ore/split.c \
	lib/oai/envelope.c lib/oai/envelope.h \
	lib/oai/parse.c lib/oai/parse.h \
	lib/oai/protocol.c lib/oai/protocol.h \
	lib/oai/provenance.c lib/oai/provenance.h \
	lib/oai/reader.c lib/oai/reader.h \
	lib/oai/rewrap.c lib/oai/rewrap.h \
	lib/oai/split.c lib/oai/split.h \
	lib/rdf/atom.h \
	lib/rdf/atom_statements.c \
	lib/rdf/atom_survey.c \
	lib/rdf/atom_tables.c \
	lib/rdf/graph.c lib/rdf/graph.h \
	lib/rdf/jsonld.h \
	lib/rdf/jsonld_context.c \
	lib/rdf/jsonld_keywords.c \
	lib/rdf/jsonld_remote.c \
	lib/rdf/jsonld_statements.c \
	lib/rdf/jsonld_terms.c \
	lib/rdf/jsonld_text.c lib/rdf/jsonld_text.h \
	lib/rdf/jsonld_values.c \
	lib/rdf/rdfa.c lib/rdf/rdfa.h \
	lib/rdf/rdfa_lists.c lib/rdf/rdfa_lists.h \
	lib/rdf/rdfa_names.c lib/rdf/rdfa_names.h \
	lib/rdf/rdfa_patterns.c lib/rdf/rdfa_patterns.h \
	lib/rdf/rdfa_time.c lib/rdf/rdfa_time.h \
	lib/rdf/rdfxml.h \
	lib/rdf/read_atom.c \
	lib/rdf/read_jsonld.c \
	lib/rdf/read_rdfa.c \
	lib/rdf/read_rdfxml.c \
	lib/rdf/read_turtle.c \
	lib/rdf/reader.c lib/rdf/reader.h \
	lib/rdf/syntax.c lib/rdf/syntax.h \
	lib/rdf/term.c lib/rdf/term.h \
	lib/rdf/turtle_source.c lib/rdf/turtle_source.h \
	lib/rdf/vocab.c lib/rdf/vocab.h \
	lib/rdf/write_jsonld.c \
	lib/rdf/write_rdfxml.c \
	lib/rdf/write_turtle.c \
	lib/rdf/writer.c lib/rdf/writer.h \
	lib/xml/blocks.c lib/xml/blocks.h \
	lib/xml/events.c lib/xml/events.h \
	lib/xml/excerpt.c lib/xml/excerpt.h \
	lib/xml/html.c lib/xml/html.h \
	lib/xml/html_encoding.c lib/xml/html_encoding.h \
	lib/xml/html_labels.c lib/xml/html_labels.h \
	lib/xml/html_mend.c lib/xml/html_mend.h \
	lib/xml/html_tags.c lib/xml/html_tags.h \
	lib/xml/html_text.c lib/xml/html_text.h \
	lib/xml/html_tree.c lib/xml/html_tree.h \
	lib/xml/lift.c lib/xml/lift.h \
	lib/xml/names.c lib/xml/names.h \
	lib/xml/parser.c lib/xml/parser.h \
	lib/xml/repair.c lib/xml/repair.h \
	lib/xml/tags.c lib/xml/tags.h \
	lib/xml/writer.c lib/xml/writer.h \
	lib/xml/xslt.c lib/xml/xslt.h \
	lib/net/addresses.c lib/net/addresses.h \
	lib/net/hosts.c lib/net/hosts.h \
	lib/net/http.c lib/net/http.h \
	lib/net/http_response.c \
	lib/net/link_header.c lib/net/link_header.h \
	lib/base/arena.c lib/base/arena.h \
	lib/base/buf.c lib/base/buf.h \
	lib/base/csv.c lib/base/csv.h \
	lib/base/date.c lib/base/date.h \
	lib/base/decompress.c lib/base/decompress.h \
	lib/base/embedded.h \
	lib/base/escape.c lib/base/escape.h \
	lib/base/file.c lib/base/file.h \
	lib/base/fold.c lib/base/fold.h \
	lib/base/idmap.c lib/base/idmap.h \
	lib/base/input.c lib/base/input.h \
	lib/base/iri.c lib/base/iri.h \
	lib/base/json.c lib/base/json.h \
	lib/base/json_values.c lib/base/json_values.h \
	lib/base/limits.h \
	lib/base/lines.c lib/base/lines.h \
	lib/base/memory.c lib/base/memory.h \
	lib/base/recode.c lib/base/recode.h \
	lib/base/scope.c lib/base/scope.h \
	lib/base/status.c lib/base/status.h \
	lib/base/str.c lib/base/str.h \
	lib/base/table.c lib/base/table.h \
	lib/base/utf8.c lib/base/utf8.h \
	lib/base/window.c lib/base/window.h \
	lib/base/wire.c lib/base/wire.h

if HAVE_RABBITMQ
sheaf_SOURCES += \
	cli/broker.c cli/broker.h \
	cli/collector.c \
	cli/feed.c \
	cli/queue.c \
	cli/queue_submit.c \
	cli/worker.c
libsheaf_a_SOURCES += \
	queue/collector.c queue/collector.h \
	queue/dispatcher.c queue/dispatcher.h \
	queue/envelope.c queue/envelope.h \
	queue/feed.c queue/feed.h \
	queue/follower.c queue/follower.h \
	queue/graph_message.c queue/graph_message.h \
	queue/host_locks.c queue/host_locks.h \
	queue/job.c queue/job.h \
	queue/running.c queue/running.h \
	queue/task_crawl.c \
	queue/task_harvest.c \
	queue/task_lot.c \
	queue/tasks.c queue/tasks.h \
	queue/worker.c queue/worker.h \
	lib/net/broker.c lib/net/broker.h \
	lib/net/broker_address.c lib/net/broker_address.h \
	lib/net/broker_connection.c lib/net/broker_connection.h
else
sheaf_SOURCES += cli/no_broker.c
endif

embedded = \
	pipeline/derive/crosswalks/datacite.xsl \
	pipeline/derive/crosswalks/fields.xsl \
	pipeline/derive/crosswalks/marcxml.xsl \
	pipeline/derive/crosswalks/mods.xsl \
	pipeline/derive/crosswalks/qualified-dc.xsl \
	provider/web/assets/editor.js \
	provider/web/assets/graph.js \
	provider/web/assets/hub.css \
	provider/web/assets/icon.svg
dist_noinst_DATA = $(embedded)
nodist_libsheaf_a_SOURCES = embedded.c

embedded.c: scripts/embed $(embedded)
	$(AM_V_GEN)(cd $(srcdir) && $(SHELL) scripts/embed $(embedded)) >$@.part && mv $@.part $@

if HAVE_CMOCKA
check_PROGRAMS = \
	tests/unit/base_test \
	tests/unit/members_test \
	tests/unit/net_test \
	tests/unit/ore_test \
	tests/unit/provider_test \
	tests/unit/robots_test \
	tests/unit/store_test \
	tests/unit/syntax_test \
	tests/unit/xml_test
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
dist_doc_DATA = README.md LICENSE \
	docs/api.md \
	docs/architecture.md \
	docs/atom-and-jsonld.md \
	docs/crawling.md \
	docs/deployment.md \
	docs/feed.md \
	docs/gathering.md \
	docs/graph.png \
	docs/harvesting.md \
	docs/history.md \
	docs/hubzero.md \
	docs/importing.md \
	docs/ldp.md \
	docs/lists.md \
	docs/maps.md \
	docs/oai-pmh.md \
	docs/pages.md \
	docs/performance.md \
	docs/pipeline.md \
	docs/publishing.md \
	docs/queue.md \
	docs/rdfa.md \
	docs/reading.md \
	docs/search.md \
	docs/sparql.md \
	docs/store.md \
	docs/validating.md
exampledir = $(docdir)/examples
dist_example_DATA = examples/hub.csv examples/json-to-dc.xsl \
	examples/rules/broader-subjects.rq examples/rules/placeholders.rq examples/rules/types.rq
nobase_dist_example_DATA = \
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

EXTRA_DIST = \
	bench/broker.py \
	bench/harvesting.py \
	bench/importing.py \
	bench/ldp.py \
	bench/linked_data.py \
	bench/lists.py \
	bench/make_corpus.py \
	bench/mapping.py \
	bench/measuring.py \
	bench/querying.py \
	bench/queueing.py \
	bench/run \
	bench/scaling.py \
	bench/searching.py \
	bench/servers.py \
	bench/serving.py \
	bench/setup \
	bench/soak \
	bench/virtuoso.py \
	scripts/check-layers \
	scripts/common.sh \
	scripts/demo \
	scripts/embed \
	scripts/test \
	tests/run.py \
	tests/test_feed.py \
	tests/test_queue.py \
	tests/test_queue_faults.py \
	tests/test_replica.py \
	tests/support/__init__.py \
	tests/support/algebra.py \
	tests/support/browser.py \
	tests/support/crawling.py \
	tests/support/deployed.py \
	tests/support/example.py \
	tests/support/fastcgi.py \
	tests/support/faults.c \
	tests/support/faults.py \
	tests/support/lists.py \
	tests/support/mariadb.py \
	tests/support/oai.py \
	tests/support/programs.py \
	tests/support/rabbitmq.py \
	tests/support/rdf.py \
	tests/support/repository.py \
	tests/support/served.py \
	tests/support/servers.py \
	tests/support/solutions.py \
	tests/support/turtle_maps.py \
	tests/support/virtuoso.py \
	tests/support/writing.py \
	tests/test_api.py \
	tests/test_atom.py \
	tests/test_browser.py \
	tests/test_care.py \
	tests/test_cli.py \
	tests/test_compression.py \
	tests/test_crawl.py \
	tests/test_crawl_again.py \
	tests/test_crawl_manners.py \
	tests/test_crawl_untidy.py \
	tests/test_deployment.py \
	tests/test_enrich.py \
	tests/test_example_hub.py \
	tests/test_export.py \
	tests/test_harvest.py \
	tests/test_harvest_ahead.py \
	tests/test_harvest_current.py \
	tests/test_harvest_network.py \
	tests/test_harvest_xml.py \
	tests/test_history.py \
	tests/test_html.py \
	tests/test_hubzero.py \
	tests/test_import.py \
	tests/test_import_folders.py \
	tests/test_import_responses.py \
	tests/test_import_tables.py \
	tests/test_jsonld.py \
	tests/test_ldp.py \
	tests/test_list_fetch.py \
	tests/test_list_paging.py \
	tests/test_lists.py \
	tests/test_long_pages.py \
	tests/test_map.py \
	tests/test_promise.py \
	tests/test_protocol.py \
	tests/test_provenance.py \
	tests/test_provider.py \
	tests/test_real_input.py \
	tests/test_round_trips.py \
	tests/test_routes.py \
	tests/test_search.py \
	tests/test_sparql.py \
	tests/test_sparql_protocol.py \
	tests/test_sparql_random.py \
	tests/test_sparql_suite.py \
	tests/test_store.py \
	tests/test_suites.py \
	tests/test_validate.py \
	tests/test_wild_maps.py \
	tests/unit/fixture.h \
	tests/unit/support.h
