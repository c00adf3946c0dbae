#include "pipeline/tally.h"

json_t *sheaf_tally_json(const sheaf_tally *tally)
{
    json_t *counts = json_pack(
        "{sI sI sI sI sI sI sI}", "new", (json_int_t)tally->of[SHEAF_NEW], "changed",
        (json_int_t)tally->of[SHEAF_CHANGED], "unchanged", (json_int_t)tally->of[SHEAF_UNCHANGED],
        "deleted", (json_int_t)tally->of[SHEAF_DELETED], "repaired", (json_int_t)tally->repaired,
        "set_aside", (json_int_t)tally->set_aside, "withheld", (json_int_t)tally->withheld);
    if (tally->replaced)
        json_object_set_new(counts, "replaced", json_integer(tally->replaced));
    return counts;
}

static int64_t count_in(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

sheaf_tally sheaf_tally_of_json(const json_t *object)
{
    return (sheaf_tally){.of = {[SHEAF_NEW] = count_in(object, "new"),
                                [SHEAF_CHANGED] = count_in(object, "changed"),
                                [SHEAF_UNCHANGED] = count_in(object, "unchanged"),
                                [SHEAF_DELETED] = count_in(object, "deleted")},
                         .repaired = count_in(object, "repaired"),
                         .set_aside = count_in(object, "set_aside"),
                         .withheld = count_in(object, "withheld"),
                         .replaced = count_in(object, "replaced")};
}
