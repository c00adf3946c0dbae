/* The clock and sleep functions of base/date.h. */
#include "base/date.h"

#include <errno.h>
#include <time.h>

int64_t sheaf_date_now(void)
{
    return sheaf_date_now_ms() / 1000;
}

int64_t sheaf_date_now_ms(void)
{
    /* time() reads a coarser clock, which can still show the previous second. */
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

double sheaf_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static struct timespec timespec_of(double seconds)
{
    time_t whole = (time_t)seconds;
    return (struct timespec){whole, (long)((seconds - (double)whole) * 1e9)};
}

void sheaf_sleep(double seconds)
{
    struct timespec left = timespec_of(seconds);
    while (seconds > 0 && nanosleep(&left, &left) != 0 && errno == EINTR)
        continue;
}

void sheaf_sleep_unless(double seconds, const atomic_bool *is_cancelled)
{
    double deadline = sheaf_seconds() + seconds;
    while (seconds > 0 && !(is_cancelled && *is_cancelled)) {
        sheaf_sleep(seconds < 0.1 ? seconds : 0.1);
        seconds = deadline - sheaf_seconds();
    }
}

void sheaf_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, double deadline)
{
    struct timespec until = timespec_of(deadline);
    pthread_cond_clockwait(condition, lock, CLOCK_MONOTONIC, &until);
}
