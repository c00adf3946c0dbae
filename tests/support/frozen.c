/*
 * Preloaded into the programs, to stop their calendar. FROZEN_CLOCK names a file that holds the
 * present, in seconds since 1970. Monotonic time goes on, so timeouts and delays still work.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

/* Use bare system calls, since a sanitizer asks the time before it is ready for any others. */
static time_t present(void)
{
    char text[32] = "";
    long fd = syscall(SYS_openat, AT_FDCWD, getenv("FROZEN_CLOCK"), O_RDONLY);
    if (fd >= 0) {
        syscall(SYS_read, fd, text, sizeof text - 1);
        syscall(SYS_close, fd);
    }
    return strtol(text, NULL, 10);
}

/* The parameters have the names that the C library gives them. */
int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
    if (clock_id != CLOCK_REALTIME)
        return (int)syscall(SYS_clock_gettime, clock_id, tp);
    *tp = (struct timespec){present(), 0};
    return 0;
}

/* SQLite asks this way. */
int gettimeofday(struct timeval *restrict tv, void *restrict tz)
{
    (void)tz;
    *tv = (struct timeval){present(), 0};
    return 0;
}

/* Hide the uptime, by which the store would notice that the clock stands still and correct it. */
int open(const char *file, int oflag, ...)
{
    if (strcmp(file, "/proc/uptime") == 0) {
        errno = ENOENT;
        return -1;
    }
    va_list rest;
    va_start(rest, oflag);
    mode_t mode = oflag & O_CREAT || (oflag & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    return (int)syscall(SYS_openat, AT_FDCWD, file, oflag, mode);
}
