#include "trace/output.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/file.h"
#include "link/signals.h"

void epd_output_print(epd_output *output, const char *format, ...)
{
    char line[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (const char *at = line; *at; at++)
        epd_output_put(output, *at);
}

/* A pipe that polls as writable takes PIPE_BUF bytes without blocking. */
static bool write_in_time(const epd_output *output)
{
    for (size_t done = 0; done < output->used; done += PIPE_BUF) {
        short ready = 0;
        epd_error ignored;
        epd_signals_poll(output->fd, POLLOUT, epd_clock_now() + output->patience, &ready, &ignored);
        /* A signal ends the wait, but is no reason to lose what can still be written. */
        if (!ready && poll(&(struct pollfd){output->fd, POLLOUT, 0}, 1, 0) <= 0) {
            errno = ETIMEDOUT;
            return false;
        }
        if (!epd_write_all(output->fd, (epd_bytes){output->pending + done,
                                                   EPD_MIN(output->used - done, PIPE_BUF)}))
            return false;
    }
    return true;
}

void epd_output_flush(epd_output *output)
{
    epd_bytes all = {output->pending, output->used};
    if (!output->failure &&
        !(output->patience ? write_in_time(output) : epd_write_all(output->fd, all)))
        output->failure = errno;
    output->used = 0;
}
