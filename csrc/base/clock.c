#include "base/clock.h"

#include <time.h>

epd_time epd_clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return EPD_S(now.tv_sec) + now.tv_nsec;
}

void epd_clock_spin_until(epd_time deadline)
{
    while (epd_clock_now() < deadline)
        continue;
}
