/* The SQL for HUBzero's tables. It selects only what a hub shows to a guest. */
#include "pipeline/import/hubzero/queries.h"

/* clang-format off */

/* Older hubs store "no date" as 0000-00-00, and newer ones as NULL. */
#define DATE_OR_NULL(column) "IF(" column " >= '1000-01-01', " column ", NULL)"
#define DAY_OF(date) "DATE_FORMAT(" date ", '%Y-%m-%d')"
#define IS_NOW_BETWEEN(up, down) \
    " (" up " IS NULL OR " up " <= UTC_TIMESTAMP())" \
    " AND (" down " IS NULL OR " down " < '1000-01-01' OR " down " >= UTC_TIMESTAMP())"

/* Columns may differ in character set and collation, and MariaDB refuses to mix those. */
#define UTF8(column) "CONVERT(" column " USING utf8mb4)"

#define AUTHOR_NAME "IF(TRIM(a.name) <> '', " UTF8("a.name") ", " UTF8("u.name") ")"
#define IS_NO_SUBMITTER " (a.role IS NULL OR a.role <> 'submitter')"
#define IS_PUBLIC_TAG " (t.admin IS NULL OR t.admin <> 1)"
#define CITATION_VALUES { \
    [HUBZERO_DOI] = "c.doi", \
    [HUBZERO_TEXT] = "{citations c:c.formatted|NULL}", \
    [HUBZERO_TITLE] = "c.title"}

#define IS_PUBLIC_RESOURCE(r) \
    " " r ".published = 1 AND " r ".access = 0 AND" \
    IS_NOW_BETWEEN(r ".publish_up", r ".publish_down")
#define WHERE_RESOURCE_IS_ITEM " WHERE r.standalone = 1 AND" IS_PUBLIC_RESOURCE("r")

/* Tools are always resource type 7. A version's state is 0 if retired, 1 if current, else draft. */
#define RELEASED_TOOL_VERSIONS \
    "#resources r JOIN #tool_version tv ON r.type = 7 AND r.alias <> '' AND tv.state IN (0, 1)" \
    " AND " UTF8("tv.toolname") " = " UTF8("r.alias")

/* Current hubs check the publication's access, and older hubs the version's, so require both. */
#define IS_PUBLIC_VERSION(p, v) \
    " " v ".state = 1 AND " v ".access = 0 AND " p ".access = 0 AND" \
    IS_NOW_BETWEEN(v ".published_up", v ".published_down")
#define VERSION_TABLES "publications publication_versions"
#define VERSIONS "#publication_versions v JOIN #publications p ON p.id = v.publication_id"
#define WHERE_VERSION_IS_ITEM " WHERE" IS_PUBLIC_VERSION("p", "v")
#define VALUES_OF_VERSION_W { \
    [HUBZERO_ID] = "w.publication_id", \
    [HUBZERO_VERSION] = "w.version_number", \
    [HUBZERO_DOI] = "w.doi"}

/* The hub's provider takes the latest step of the review, unless an embargo ended later. */
#define REVIEW_DATE \
    "COALESCE(" DATE_OR_NULL("v.accepted") ", " DATE_OR_NULL("v.submitted") ", " \
    DATE_OR_NULL("v.created") ")"
#define VERSION_DATE \
    "IF(v.published_up > COALESCE(" REVIEW_DATE ", '1000-01-01'), v.published_up, " REVIEW_DATE ")"

/*
 * Two migrations moved tags and citations from publications to their versions. Only the log of
 * migrations tells which of the two ids a row holds. The hub's own provider gets citations wrong.
 */
#define VERSION_ID_IF_MIGRATED(file) \
    "IF((SELECT m.direction FROM #migrations m WHERE m.file = '" file "'" \
    " AND {migrations m:m.status IN ('success', '')|TRUE} ORDER BY m.id DESC LIMIT 1) = 'up'," \
    " v.id, p.id)"
#define TAGGED_ID VERSION_ID_IF_MIGRATED("Migration20190620000000ComPublications.php")
#define CITED_ID VERSION_ID_IF_MIGRATED("Migration20190620000000PlgPublicationsCitations.php")

/*
 * Select one setting of the tools component. Its settings include passwords, so the SQL extracts
 * only the text from this setting's name to the end of the JSON member or of the line.
 */
#define TOOL_SETTING(name, table, column) { \
    .kind = HUBZERO_TOOL_SETTING, \
    .optional_tables = (table), \
    .is_quiet = true, \
    .values = { \
        [HUBZERO_NAME] = "'" name "'", \
        [HUBZERO_TEXT] = "SUBSTRING_INDEX(SUBSTRING_INDEX(" \
                         "SUBSTRING_INDEX(params, '" name "', -1), ',', 1), '\\n', 1)"}, \
    .from = "#" table " WHERE `" column "` IN ('com_tools', 'com_contribtool')" \
            " AND LOCATE('" name "', params)"}

const hubzero_query sheaf_hubzero_queries[] = {
    {.subject = HUBZERO_ABOUT_RESOURCE,
     .kind = HUBZERO_RESOURCE,
     .values = {[HUBZERO_ID] = "r.id",
                [HUBZERO_TITLE] = "r.title",
                [HUBZERO_SUMMARY] = "r.introtext",
                [HUBZERO_TEXT] = "{resources r:r.fulltxt|r.`fulltext`}",
                [HUBZERO_DAY] = DAY_OF("COALESCE(" DATE_OR_NULL("r.publish_up") ", "
                                       DATE_OR_NULL("r.created") ")"),
                [HUBZERO_TYPE] = "t.type",
                [HUBZERO_TYPE_ALIAS] = "t.alias",
                [HUBZERO_LICENCE] = "{resources r:r.license|NULL}",
                [HUBZERO_PARAMS] = "r.params",
                [HUBZERO_MASTER_DOI] = "{resources r:r.master_doi|NULL}",
                [HUBZERO_NAME] = "u.name"},
     .from = "#resources r"
             " LEFT JOIN #resource_types t ON t.id = r.type"
             " LEFT JOIN #users u ON u.id = r.created_by"
             WHERE_RESOURCE_IS_ITEM},

    {.subject = HUBZERO_ABOUT_RESOURCE,
     .kind = HUBZERO_AUTHOR,
     .values = {[HUBZERO_NAME] = AUTHOR_NAME},
     .order = {"a.ordering", "a.authorid"},
     .from = "#resources r"
             " JOIN #author_assoc a ON a.subtable = 'resources' AND a.subid = r.id"
             " LEFT JOIN #users u ON u.id = a.authorid"
             WHERE_RESOURCE_IS_ITEM " AND" IS_NO_SUBMITTER},

    {.subject = HUBZERO_ABOUT_RESOURCE,
     .kind = HUBZERO_TAG,
     .values = {[HUBZERO_NAME] = "t.raw_tag"},
     .order = {"t.id"},
     .from = "#resources r"
             " JOIN #tags_object o ON o.tbl = 'resources' AND o.objectid = r.id"
             " JOIN #tags t ON t.id = o.tagid"
             WHERE_RESOURCE_IS_ITEM " AND" IS_PUBLIC_TAG},

    {.subject = HUBZERO_ABOUT_RESOURCE,
     .kind = HUBZERO_CHILD,
     .values = {[HUBZERO_ID] = "c.id",
                [HUBZERO_STANDALONE] = "c.standalone",
                [HUBZERO_LOCATION] = "c.path",
                [HUBZERO_PARAMS] = "c.params",
                [HUBZERO_TYPE_ALIAS] = "t.alias",
                [HUBZERO_TYPE_PARAMS] = "{resource_types t:t.params|NULL}"},
     .order = {"a.ordering", "c.id"},
     .from = "#resources r"
             " JOIN #resource_assoc a ON a.parent_id = r.id"
             " JOIN #resources c ON c.id = a.child_id"
             " LEFT JOIN #resource_types t ON t.id = c.type"
             WHERE_RESOURCE_IS_ITEM " AND" IS_PUBLIC_RESOURCE("c")},

    {.kind = HUBZERO_RESOURCE_LICENCE,
     .optional_tables = "resource_licenses",
     .values = {[HUBZERO_NAME] = "l.name",
                [HUBZERO_LOCATION] = "l.url",
                [HUBZERO_TEXT] = "{resource_licenses l:l.text|NULL}"},
     .order = {"{resource_licenses l:l.id|0}"},
     .from = "#resource_licenses l"},

    {.subject = HUBZERO_ABOUT_RESOURCE,
     .kind = HUBZERO_RESOURCE_DOI,
     .optional_tables = "doi_mapping",
     .values = {[HUBZERO_VERSION] = "d.local_revision",
                [HUBZERO_DOI] = "{doi_mapping d:d.doi|NULL}",
                [HUBZERO_DOI_SHOULDER] = "{doi_mapping d:d.doi_shoulder|NULL}",
                [HUBZERO_HANDLE_LABEL] = "NULLIF(d.doi_label, 0)"},
     .order = {"-{doi_mapping d:COALESCE(d.versionid, 0)|0}", "-d.local_revision", "-d.doi_label"},
     .from = "#resources r JOIN #doi_mapping d ON d.rid = r.id" WHERE_RESOURCE_IS_ITEM},

    TOOL_SETTING("doi_shoulder", "extensions", "element"),
    TOOL_SETTING("doi_prefix", "extensions", "element"),
    TOOL_SETTING("doi_shoulder", "components", "option"),
    TOOL_SETTING("doi_prefix", "components", "option"),

    {.subject = HUBZERO_ABOUT_RESOURCE,
     .kind = HUBZERO_TOOL_VERSION,
     .optional_tables = "tool_version",
     .values = {[HUBZERO_ID] = "tv.id",
                [HUBZERO_VERSION] = "tv.revision",
                [HUBZERO_TITLE] = "tv.title",
                [HUBZERO_SUMMARY] = "tv.description",
                [HUBZERO_TEXT] = "{tool_version tv:tv.fulltxt|tv.`fulltext`}",
                [HUBZERO_DAY] = DAY_OF(DATE_OR_NULL("tv.released")),
                [HUBZERO_LICENCE] = "IF(tv.codeaccess = '@OPEN', tv.license, NULL)"},
     .order = {"-tv.state", "-COALESCE(tv.revision, 0)", "-tv.id"},
     .from = RELEASED_TOOL_VERSIONS WHERE_RESOURCE_IS_ITEM},

    {.subject = HUBZERO_ABOUT_RESOURCE,
     .kind = HUBZERO_TOOL_AUTHOR,
     .optional_tables = "tool_version tool_authors",
     .values = {[HUBZERO_ID] = "tv.id", [HUBZERO_NAME] = AUTHOR_NAME},
     .order = {"a.ordering", "a.uid"},
     .from = RELEASED_TOOL_VERSIONS
             " JOIN #tool_authors a ON a.version_id = tv.id"
             " LEFT JOIN #users u ON u.id = a.uid"
             WHERE_RESOURCE_IS_ITEM},

    {.subject = HUBZERO_ABOUT_RESOURCE,
     .kind = HUBZERO_CITATION,
     .optional_tables = "citations citations_assoc",
     .values = CITATION_VALUES,
     .order = {"c.id"},
     .from = "#resources r"
             " JOIN #citations_assoc a ON a.tbl = 'resource' AND a.oid = r.id"
             " JOIN #citations c ON c.id = a.cid AND c.published = 1"
             WHERE_RESOURCE_IS_ITEM},

    /* This query must precede the others about publications, which are left out if it is. */
    {.subject = HUBZERO_ABOUT_PUBLICATION,
     .kind = HUBZERO_PUBLICATION,
     .optional_tables = VERSION_TABLES,
     .values = {[HUBZERO_ID] = "p.id",
                [HUBZERO_VERSION] = "v.version_number",
                [HUBZERO_NAME] = "v.version_label",
                [HUBZERO_TITLE] = "v.title",
                [HUBZERO_SUMMARY] = "v.abstract",
                [HUBZERO_TEXT] = "v.description",
                [HUBZERO_DAY] = DAY_OF(VERSION_DATE),
                [HUBZERO_LICENCE] = "v.license_text",
                [HUBZERO_DOI] = "v.doi",
                [HUBZERO_MASTER_DOI] = "{publications p:p.master_doi|NULL}"},
     .from = VERSIONS WHERE_VERSION_IS_ITEM},

    {.subject = HUBZERO_ABOUT_PUBLICATION,
     .kind = HUBZERO_AUTHOR,
     .optional_tables = "publication_authors",
     .values = {[HUBZERO_NAME] = AUTHOR_NAME},
     .order = {"a.ordering", "a.id"},
     .from = VERSIONS
             " JOIN #publication_authors a ON a.publication_version_id = v.id AND a.status = 1"
             " LEFT JOIN #users u ON u.id = a.user_id"
             WHERE_VERSION_IS_ITEM " AND" IS_NO_SUBMITTER},

    {.subject = HUBZERO_ABOUT_PUBLICATION,
     .kind = HUBZERO_TAG,
     .optional_tables = "migrations",
     .values = {[HUBZERO_NAME] = "t.raw_tag"},
     .order = {"t.id"},
     .from = VERSIONS
             " JOIN #tags_object o ON o.tbl = 'publications' AND o.objectid = " TAGGED_ID
             " JOIN #tags t ON t.id = o.tagid"
             WHERE_VERSION_IS_ITEM " AND" IS_PUBLIC_TAG},

    {.subject = HUBZERO_ABOUT_PUBLICATION,
     .kind = HUBZERO_CITATION,
     .optional_tables = "citations citations_assoc migrations",
     .values = CITATION_VALUES,
     .order = {"c.id"},
     .from = VERSIONS
             " JOIN #citations_assoc a ON a.tbl = 'publication' AND a.oid = " CITED_ID
             " JOIN #citations c ON c.id = a.cid AND c.published = 1"
             WHERE_VERSION_IS_ITEM},

    {.subject = HUBZERO_ABOUT_PUBLICATION,
     .kind = HUBZERO_CATEGORY,
     .optional_tables = "publication_categories",
     .values = {[HUBZERO_TYPE] = "c.name",
                [HUBZERO_TYPE_ALIAS] = "c.alias",
                [HUBZERO_NAME] = "c.dc_type"},
     .from = VERSIONS " JOIN #publication_categories c ON c.id = p.category" WHERE_VERSION_IS_ITEM},

    {.subject = HUBZERO_ABOUT_PUBLICATION,
     .kind = HUBZERO_PUBLICATION_LICENCE,
     .optional_tables = "publication_licenses",
     .values = {[HUBZERO_NAME] = "l.name",
                [HUBZERO_TITLE] = "l.title",
                [HUBZERO_LOCATION] = "l.url",
                [HUBZERO_TEXT] = "l.text"},
     .from = VERSIONS " JOIN #publication_licenses l ON l.id = v.license_type" WHERE_VERSION_IS_ITEM},

    /* The roles are 1 for the main content, 0 and 2 for supporting files, and 3 for the gallery. */
    {.subject = HUBZERO_ABOUT_PUBLICATION,
     .kind = HUBZERO_ATTACHMENT,
     .optional_tables = "publication_attachments",
     .values = {[HUBZERO_ID] = "IF(a.type = 'publication', q.id, a.id)",
                [HUBZERO_VERSION] = "w.version_number",
                [HUBZERO_TYPE] = "a.type",
                [HUBZERO_TITLE] = "a.title",
                [HUBZERO_LOCATION] = "a.path",
                [HUBZERO_ELEMENT] = "{publication_attachments a:NULLIF(a.element_id, 0)|NULL}"},
     .order = {"IF(a.role > 0, a.role, 2)", "a.ordering", "a.id"},
     .from = VERSIONS
             " JOIN #publication_attachments a ON a.publication_version_id = v.id"
             " LEFT JOIN #publication_versions w ON a.type = 'publication' AND w.id = a.object_id"
             " LEFT JOIN #publications q ON q.id = w.publication_id"
             WHERE_VERSION_IS_ITEM
             " AND (a.type <> 'publication' OR" IS_PUBLIC_VERSION("q", "w") ")"},

    {.subject = HUBZERO_ABOUT_PUBLICATION,
     .kind = HUBZERO_OTHER_VERSION,
     .optional_tables = VERSION_TABLES,
     .values = VALUES_OF_VERSION_W,
     .order = {"-w.version_number", "w.id"},
     .from = VERSIONS
             " JOIN #publication_versions w ON w.publication_id = p.id AND w.id <> v.id"
             WHERE_VERSION_IS_ITEM " AND" IS_PUBLIC_VERSION("p", "w")},

    {.subject = HUBZERO_ABOUT_PUBLICATION,
     .kind = HUBZERO_FORKED_VERSION,
     .optional_tables = VERSION_TABLES,
     .values = VALUES_OF_VERSION_W,
     .from = VERSIONS
             " JOIN #publication_versions w ON w.id = {publication_versions v:v.forked_from|NULL}"
             " JOIN #publications q ON q.id = w.publication_id"
             WHERE_VERSION_IS_ITEM " AND" IS_PUBLIC_VERSION("q", "w")},
};
/* clang-format on */

const size_t sheaf_hubzero_query_count = SHEAF_COUNT(sheaf_hubzero_queries);
