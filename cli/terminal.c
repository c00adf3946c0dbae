#include "cli/terminal.h"

#include "base/date.h"
#include "base/utf8.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define QUIET_SECONDS 1.0

/* There is one terminal, as there is one stderr. */
static struct {
    pthread_mutex_t lock;
    pthread_cond_t stopped;
    int width;       /* of the progress that is showing */
    bool is_midline; /* data has left the cursor */
    double last_written;
    sheaf_buf counted; /* the latest progress that had something to count */

    const char *work; /* NULL unless the clock is running */
    double started;
    pthread_t clock;
} terminal = {.lock = PTHREAD_MUTEX_INITIALIZER, .stopped = PTHREAD_COND_INITIALIZER};

/* Erase the progress line. This function and the next need the lock. */
static void wipe(void)
{
    if (terminal.width)
        fprintf(stderr, "\r%*s\r", terminal.width, "");
    terminal.width = 0;
    terminal.last_written = sheaf_seconds();
}

static void show(const sheaf_buf *line)
{
    if (terminal.is_midline)
        return;
    fprintf(stderr, "\r%-*s", terminal.width, line->at);
    terminal.width = (int)sheaf_max(terminal.width, (int64_t)line->size);
    terminal.last_written = sheaf_seconds();
}

void cli_say(const char *format, ...)
{
    sheaf_buf message = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&message, format, args);
    va_end(args);

    sheaf_buf line = {0};
    sheaf_buf_put(&line, "sheaf: ");
    sheaf_utf8_printable(&line, sheaf_buf_str(&message));
    sheaf_buf_char(&line, '\n');
    pthread_mutex_lock(&terminal.lock);
    wipe();
    fputs(line.at, stderr);
    pthread_mutex_unlock(&terminal.lock);
    sheaf_buf_free(&message);
    sheaf_buf_free(&line);
}

static ssize_t write_data(void *cookie, const char *bytes, size_t size)
{
    (void)cookie;
    pthread_mutex_lock(&terminal.lock);
    wipe();
    size_t written = fwrite(bytes, 1, size, stdout);
    if (fflush(stdout) != 0)
        written = 0;
    terminal.is_midline = written && bytes[written - 1] != '\n';
    pthread_mutex_unlock(&terminal.lock);
    return (ssize_t)written;
}

FILE *cli_standard_output(void)
{
    FILE *file = isatty(STDOUT_FILENO)
                     ? fopencookie(NULL, "w", (cookie_io_functions_t){.write = write_data})
                     : NULL;
    return file ? file : stdout;
}

/* https://no-color.org/ */
bool cli_may_emphasise(void)
{
    const char *refusal = getenv("NO_COLOR");
    return !(refusal && *refusal) && !sheaf_same(getenv("TERM"), "dumb");
}

bool cli_reader_has_gone(void)
{
    struct pollfd output = {.fd = STDOUT_FILENO};
    return ferror(stdout) && poll(&output, 1, 0) == 1 && output.revents & (POLLERR | POLLHUP);
}

static void put_duration(sheaf_buf *out, double seconds)
{
    long long whole = (long long)(seconds + 0.5);
    sheaf_buf_format(out, "%lld:%02lld:%02lld", whole / 3600, whole / 60 % 60, whole % 60);
}

cli_progress cli_progress_begin(const char *unit)
{
    return (cli_progress){unit, sheaf_seconds()};
}

void cli_progress_show(const cli_progress *progress, int64_t taken, int64_t left)
{
    double rate = (double)taken / (sheaf_seconds() - progress->started);
    pthread_mutex_lock(&terminal.lock);
    sheaf_buf *line = &terminal.counted;
    sheaf_buf_clear(line);
    sheaf_buf_format(line, "%lld %s, %.*f/s", (long long)taken, progress->unit, rate < 10, rate);
    if (left >= 0) {
        sheaf_buf_put(line, ", ");
        put_duration(line, (double)left / rate);
        sheaf_buf_put(line, " left");
    }
    show(line);
    pthread_mutex_unlock(&terminal.lock);
}

static void *tick(void *context)
{
    sheaf_buf line = {0};
    pthread_mutex_lock(&terminal.lock);
    while (terminal.work) {
        double now = sheaf_seconds();
        pid_t foreground = tcgetpgrp(STDERR_FILENO);
        if (now >= terminal.last_written + QUIET_SECONDS &&
            (foreground < 0 || foreground == getpgrp())) {
            sheaf_buf_clear(&line);
            sheaf_buf_format(&line, "%s: ", terminal.work);
            put_duration(&line, now - terminal.started);
            if (terminal.width && terminal.counted.size)
                sheaf_buf_format(&line, " (%s)", terminal.counted.at);
            else
                sheaf_buf_clear(&terminal.counted);
            show(&line);
        }
        sheaf_wait_until(&terminal.stopped, &terminal.lock, now + QUIET_SECONDS / 4);
    }
    pthread_mutex_unlock(&terminal.lock);
    sheaf_buf_free(&line);
    return context;
}

/* At the end of a pipe there may be a pager, which has the terminal then. */
void cli_clock_start(const char *work)
{
    struct stat output;
    if (!isatty(STDERR_FILENO) || fstat(STDOUT_FILENO, &output) != 0 || S_ISFIFO(output.st_mode))
        return;
    terminal.work = work;
    terminal.started = terminal.last_written = sheaf_seconds();
    if (pthread_create(&terminal.clock, NULL, tick, NULL) != 0)
        terminal.work = NULL;
}

void cli_clock_stop(void)
{
    pthread_mutex_lock(&terminal.lock);
    bool is_running = terminal.work;
    terminal.work = NULL;
    wipe();
    sheaf_buf_free(&terminal.counted);
    pthread_cond_signal(&terminal.stopped);
    pthread_mutex_unlock(&terminal.lock);
    if (is_running)
        pthread_join(terminal.clock, NULL);
}
