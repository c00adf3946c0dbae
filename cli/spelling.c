#include "cli/spelling.h"

#include "base/memory.h"

enum {
    LONGEST = 32,
    SHORTEST_ABBREVIATION = 3
};

/* Count the letters added, dropped, changed or swapped with a neighbour. Case is ignored. */
static size_t distance_between(sheaf_str a, sheaf_str b)
{
    int64_t cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= a.size; i++) {
        for (size_t k = 0; k <= b.size; k++) {
            if (!i || !k) {
                cost[i][k] = (int64_t)(i + k);
                continue;
            }
            char letter = sheaf_lower(a.at[i - 1]);
            cost[i][k] = sheaf_min(sheaf_min(cost[i - 1][k], cost[i][k - 1]) + 1,
                                   cost[i - 1][k - 1] + (letter != b.at[k - 1]));
            if (i > 1 && k > 1 && letter == b.at[k - 2] && sheaf_lower(a.at[i - 2]) == b.at[k - 1])
                cost[i][k] = sheaf_min(cost[i][k], cost[i - 2][k - 2] + 1);
        }
    }
    return (size_t)cost[a.size][b.size];
}

/* Tell whether two words mean the same, as other programs or other commands here use them. */
static bool are_synonyms(sheaf_str typed, const char *spelling)
{
    static const char *const groups[] = {
        "ls list", "rm remove delete revoke cancel", "mv move", "cp copy", "as format", "by sort"};
    char word[LONGEST + 1] = "";
    memcpy(word, typed.at, typed.size);
    for (size_t i = 0; i < SHEAF_COUNT(groups); i++)
        if (sheaf_among(word, groups[i]) && sheaf_among(spelling, groups[i]))
            return true;
    return false;
}

void cli_guess_weigh(cli_guess *guess, const char *name, const char *spelling)
{
    sheaf_str typed = guess->typed;
    sheaf_str right = sheaf_str_of(spelling);
    if (typed.size > LONGEST || right.size > LONGEST)
        return;
    size_t distance = are_synonyms(typed, spelling) ? 0 : distance_between(typed, right);
    size_t allowed = typed.size > 5 ? 2 : 1;
    if (distance > allowed && typed.size >= SHORTEST_ABBREVIATION &&
        strncmp(spelling, typed.at, typed.size) == 0)
        distance = allowed;
    if (distance <= allowed && distance < typed.size &&
        (!guess->best || distance < guess->distance))
        *guess = (cli_guess){typed, name, distance};
}

void cli_guess_suggest(const cli_guess *guess, const char *prefix, sheaf_error *error)
{
    if (guess->best)
        sheaf_error_set(error, "%s; did you mean %s%s?", error->message, prefix, guess->best);
}
