/*
 * The table of source kinds. docs/extending.md shows how to add one.
 *
 * Each row has the fields of a sheaf_source_kind. A GATHERED_KIND, whose sources are fetched from
 * the network, starts with the sheaf_gatherer that does so. Whoever includes this file defines the
 * two macros: pipeline/sources/kinds.c takes the fields, and ops/gather/ takes the functions. That
 * keeps the HTTP client out of sheaf.fcgi, which needs only the fields.
 */

// clang-format off
GATHERED_KIND(sheaf_gather_oai, .name = SHEAF_SOURCE_OAI, .command = "harvest")
GATHERED_KIND(sheaf_gather_crawl, .name = SHEAF_SOURCE_CRAWL, .command = "crawl",
              .has_any_start = true)
LOCAL_KIND(.name = SHEAF_SOURCE_FILE, .joins_other_kinds = true)
LOCAL_KIND(.name = SHEAF_SOURCE_HUBZERO, .has_url = true)
LOCAL_KIND(.name = SHEAF_SOURCE_LIST, .holds_lists = true)
LOCAL_KIND(.name = SHEAF_SOURCE_LDP)
// clang-format on
