#include "cli/progress.h"

#include "base/date.h"

#include <stdio.h>
#include <unistd.h>

enum {
    WIDTH = 64
};

cli_progress cli_progress_begin(const char *unit)
{
    return (cli_progress){
        .unit = unit, .is_wanted = isatty(STDERR_FILENO), .started = sheaf_seconds()};
}

void cli_progress_show(cli_progress *progress, int64_t taken, int64_t left)
{
    if (!progress->is_wanted || !taken)
        return;
    double rate = (double)taken / (sheaf_seconds() - progress->started);
    int width =
        fprintf(stderr, "\r%lld %s, %.*f/s", (long long)taken, progress->unit, rate < 10, rate);
    if (left >= 0) {
        long long time_left = (long long)((double)left / rate + 0.5);
        width += fprintf(stderr, ", %lld:%02lld:%02lld left", time_left / 3600, time_left / 60 % 60,
                         time_left % 60);
    }
    fprintf(stderr, "%*s", width < WIDTH ? WIDTH - width : 0, "");
    progress->is_shown = true;
}

void cli_progress_clear(cli_progress *progress)
{
    if (progress->is_shown)
        fprintf(stderr, "\r%*s\r", WIDTH, "");
    progress->is_shown = false;
}
