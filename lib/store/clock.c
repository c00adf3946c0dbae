/*
 * The store's clock, which orders datestamps and responseDates across processes.
 *
 * A snapshot's date must not be later than the datestamp of any change that it lacks. Two things
 * threaten that: a commit that is stamped but not yet visible, and a system clock that steps back.
 * So both sides go through a small file, NAME-clock, under its lock. It holds the latest date that
 * was given out, and tells of the latest commit that was begun. docs/store.md has the argument.
 */
#include "base/date.h"
#include "store/file/companions.h"
#include "store/internal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

enum {
    LINE_SIZE = 128,
    READER_LOCK_TIMEOUT_MS = 100,
    UPTIME_ERROR_MS = 20,
    FAR_AHEAD_SECONDS = 60
};

typedef struct {
    int64_t floor;       /* no later change is stamped before this */
    int64_t commit_from; /* the first sequence number of the latest commit, finished or not */
    int64_t booted_ms;   /* when the machine started, by the clock as it last stood */
    char boot[LINE_SIZE];
} clock_state;

static sheaf_str read_line(int fd, char line[LINE_SIZE])
{
    ssize_t size = pread(fd, line, LINE_SIZE - 1, 0);
    line[size > 0 ? size : 0] = '\0';
    return sheaf_str_trim(sheaf_str_of(line));
}

static sheaf_str read_from_kernel(const char *path, char line[LINE_SIZE])
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    sheaf_str text = read_line(fd, line);
    if (fd >= 0)
        close(fd);
    return text;
}

/* Return the time since boot, which nobody can set. `boot` gets the boot's id, or "" if unknown. */
static int64_t uptime_ms(char boot[LINE_SIZE])
{
    char line[LINE_SIZE];
    sheaf_str rest = read_from_kernel("/proc/uptime", line);
    sheaf_str digits;
    int64_t seconds = 0;
    int64_t hundredths = 0;
    bool is_known = sheaf_str_split(&rest, ".", &digits) && sheaf_str_number(digits, &seconds) &&
                    sheaf_str_word(&rest, &digits) && sheaf_str_number(digits, &hundredths);
    boot[is_known ? read_from_kernel("/proc/sys/kernel/random/boot_id", boot).size : 0] = '\0';
    return seconds * 1000 + hundredths * 10;
}

static clock_state load(int fd)
{
    char line[LINE_SIZE];
    clock_state state = {0};
    int64_t *numbers[] = {&state.floor, &state.commit_from, &state.booted_ms};
    sheaf_str rest = read_line(fd, line);
    sheaf_str word;
    for (size_t i = 0; i < SHEAF_COUNT(numbers); i++)
        if (!sheaf_str_word(&rest, &word) || !sheaf_str_number(word, numbers[i]))
            return (clock_state){0};
    if (sheaf_str_word(&rest, &word))
        memcpy(state.boot, word.at, word.size);
    return state;
}

/* Save the state. The line always has the same length, so it replaces the last one in place. */
static bool save(int fd, const clock_state *state)
{
    sheaf_buf line = {0};
    sheaf_buf_format(&line, "%18lld %18lld %18lld %-36.36s\n", (long long)state->floor,
                     (long long)state->commit_from, (long long)state->booted_ms, state->boot);
    bool saved = pwrite(fd, line.at, line.size, 0) == (ssize_t)line.size;
    sheaf_buf_free(&line);
    return saved;
}

/*
 * Raise the floor to the present. Returns what the clock would show had nobody set it since the
 * state was saved, or 0 after a reboot. Whoever saves next will raise the floor that far too.
 */
static int64_t advance(clock_state *state)
{
    clock_state before = *state;
    int64_t now_ms = sheaf_date_now_ms();
    int64_t up = uptime_ms(state->boot);
    bool is_same_boot = *state->boot && sheaf_equal(state->boot, before.boot);
    int64_t steady = is_same_boot ? (before.booted_ms + up) / 1000 : 0;
    state->booted_ms = now_ms > up + UPTIME_ERROR_MS ? now_ms - up - UPTIME_ERROR_MS : 0;
    state->floor = sheaf_max(before.floor, sheaf_max(now_ms / 1000, steady));
    return steady;
}

static const char *clock_path(sheaf_store *store)
{
    return sheaf_store_companion(store, "-clock", &store->now->arena);
}

static bool lock(int fd, int lock_timeout_ms)
{
    for (int waited = 0; flock(fd, LOCK_EX | LOCK_NB) != 0; waited++) {
        if (errno != EWOULDBLOCK || waited >= lock_timeout_ms)
            return false;
        sheaf_sleep(0.001);
    }
    return true;
}

static void warn_if_ahead(sheaf_store *store, int64_t floor)
{
    if (store->connection->has_warned_of_clock || floor < sheaf_date_now() + FAR_AHEAD_SECONDS)
        return;
    store->connection->has_warned_of_clock = true;
    sheaf_date_text date = sheaf_date_format(floor);
    sheaf_warn(store->db.reporter,
               "%s: the clock has been as far as %s, so dates stand still there until it is again",
               store->db.path, date.text);
}

int64_t sheaf_store_stamp_commit(sheaf_store *store)
{
    if (store->db.failure.message)
        return 0;
    const char *path = clock_path(store);
    int64_t latest = sheaf_store_datestamp(store, store->now->first_head);
    int fd = sheaf_store_open_companion(store, path);
    clock_state state = {0};
    bool is_saved = fd >= 0 && lock(fd, store->db.lock_timeout_ms);
    if (is_saved) {
        state = load(fd);
        advance(&state);
        state.floor = sheaf_max(state.floor, latest);
        state.commit_from = store->now->first_head + 1;
        is_saved = save(fd, &state);
    }
    if (!is_saved)
        sheaf_db_fail(&store->db, sheaf_arena_format(&store->now->arena, "cannot write %s: %s",
                                                     path, strerror(errno)));
    if (fd >= 0)
        close(fd);
    warn_if_ahead(store, state.floor);
    return state.floor;
}

/*
 * Choose the snapshot's date. The lock must be held and the snapshot begun. Returns false if the
 * date cannot keep up with the present.
 */
static bool grant_date(sheaf_store *store, int fd, int64_t now)
{
    clock_state state = load(fd);
    store->connection->date = sheaf_max(store->connection->date, state.floor);
    /*
     * A commit that this snapshot lacks is stamped with the floor, so the date cannot pass that.
     * Even if its writer died, recovery may yet make it visible.
     */
    if (state.commit_from == store->now->head + 1 || state.floor >= now)
        return true;
    int64_t steady = advance(&state);
    bool saved = save(fd, &state);
    store->connection->date =
        sheaf_max(store->connection->date, saved ? state.floor : sheaf_min(now, steady));
    return saved || steady;
}

static void begin_and_read_clock(sheaf_store *store, int64_t now)
{
    const char *path = clock_path(store);
    int fd = sheaf_store_open_companion(store, path);
    if (fd < 0)
        fd = open(path, O_RDONLY | O_CLOEXEC);
    bool is_locked = fd >= 0 && lock(fd, READER_LOCK_TIMEOUT_MS);
    sheaf_store_begin_read(store);
    if (!store->db.failure.message && (is_locked ? !grant_date(store, fd, now) : fd < 0) &&
        !store->connection->has_warned_of_clock) {
        store->connection->has_warned_of_clock = true;
        sheaf_warn(store->db.reporter,
                   "cannot write %s, so responseDate stands still until the store next changes",
                   clock_path(store));
    }
    warn_if_ahead(store, store->connection->date);
    store->connection->clock_read_at = is_locked ? now : 0;
    if (fd >= 0)
        close(fd);
}

int64_t sheaf_store_begin_dated(sheaf_store *store)
{
    /* A date that held for one snapshot holds for all later ones. */
    int64_t now = sheaf_date_now();
    if (now == store->connection->clock_read_at)
        sheaf_store_begin_read(store);
    else
        begin_and_read_clock(store, now);
    if (!store->now->head_datestamp)
        store->now->head_datestamp = sheaf_store_datestamp(store, store->now->head);
    return sheaf_max(store->connection->date, store->now->head_datestamp);
}
