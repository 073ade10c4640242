/* Time, in nanoseconds on a monotonic clock. */
#ifndef EPD_BASE_CLOCK_H
#define EPD_BASE_CLOCK_H

#include "base/util.h"

typedef int64_t epd_time;

#define EPD_US(count) ((epd_time)(count)*1000)
#define EPD_MS(count) (EPD_US(count) * 1000)
#define EPD_S(count) (EPD_MS(count) * 1000)
#define EPD_NEVER INT64_MAX

static inline double epd_seconds(epd_time time)
{
    return (double)time / 1e9;
}

/* The system's clock. Drivers use their link's, which may be virtual. */
epd_time epd_clock_now(void);

/* For waits far shorter than the scheduler can make. */
void epd_clock_spin_until(epd_time deadline);

#endif
