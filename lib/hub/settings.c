#include "hub/settings.h"

#include "base/iri.h"
#include "store/items/identifiers.h"
#include "store/items/put.h"
#include "xml/parser.h"
#include "xml/writer.h"

static bool is_line(const char *value)
{
    sheaf_str text = sheaf_str_of(value);
    return sheaf_str_trim(text).size && sheaf_xml_can_hold(text) && !strpbrk(value, "\r\n\t");
}

static bool is_base_url(const char *value)
{
    sheaf_str authority = sheaf_iri_split(value).authority;
    return sheaf_iri_is_web(value) && sheaf_iri_is_valid(value) && sheaf_xml_is_any_uri(value) &&
           !strpbrk(value, "?#") && !memchr(authority.at, '@', authority.size);
}

/* Tell whether a value matches emailType in OAI-PMH.xsd. */
static bool is_email(const char *value)
{
    const char *at = strchr(value, '@');
    const char *dot = strrchr(value, '.');
    return is_line(value) && !strchr(value, ' ') && at && at > value && dot && dot > at + 1 &&
           dot[1];
}

/* Tell whether a value matches repositoryIdentifierType in oai-identifier.xsd. */
static bool is_domain(const char *value)
{
    sheaf_str rest = sheaf_str_of(value);
    for (sheaf_str label; sheaf_str_split(&rest, ".", &label);)
        if (!label.size || !sheaf_one_of(label.at[0], SHEAF_LETTERS))
            return false;
    return strchr(value, '.') && sheaf_made_of(value, SHEAF_ALNUM "-.");
}

static bool is_count(const char *value)
{
    int64_t size;
    return sheaf_str_number(sheaf_str_of(value), &size) && size >= 1 && size <= 100000;
}

const sheaf_setting sheaf_settings[] = {
    {"name", "A sheaf hub", "one line of text", is_line, true},
    {"base-url", "http://127.0.0.1:8080",
     "an http or https address with no query or password, such as https://hub.example.org",
     is_base_url, true},
    {"admin-email", "admin@" SHEAF_DEFAULT_REPOSITORY_ID, "an e-mail address", is_email, false},
    {"repository-id", SHEAF_DEFAULT_REPOSITORY_ID, "a domain name, such as hub.example.org",
     is_domain, true},
    {"publisher", "", "one line of text", is_line, true},
    {"page-size", "100", "a whole number from 1 to 100000", is_count, false},
    {"query-seconds", "30", "a whole number from 1 to 100000", is_count, false},
    {"query-memory", "256", "a whole number from 1 to 100000", is_count, false},
    {NULL, NULL, NULL, NULL, false},
};

const sheaf_setting *sheaf_setting_named(const sheaf_setting *table, const char *key)
{
    for (const sheaf_setting *setting = table; setting->key; setting++)
        if (sheaf_equal(setting->key, key))
            return setting;
    return NULL;
}

const char *sheaf_setting_value(sheaf_store *store, const char *key)
{
    const char *value = store ? sheaf_store_setting(store, key) : NULL;
    const sheaf_setting *setting = sheaf_setting_named(sheaf_settings, key);
    return value ? value : setting ? setting->fallback : "";
}

sheaf_status sheaf_setting_check(const sheaf_setting *setting, const char *value,
                                 sheaf_error *error)
{
    return setting->is_valid(value)
               ? SHEAF_OK
               : sheaf_fail(error, SHEAF_USAGE, "%s must be %s", setting->key, setting->rule);
}

int64_t sheaf_setting_change(sheaf_store *store, const sheaf_setting *setting, const char *value)
{
    return sheaf_store_configure(store, setting->key, value) && setting->is_in_maps
               ? sheaf_store_restamp_all(store)
               : 0;
}
