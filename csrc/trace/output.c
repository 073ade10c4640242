#include "trace/output.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/file.h"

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

void epd_output_flush(epd_output *output)
{
    if (!output->failure && !epd_write_all(output->fd, (epd_bytes){output->pending, output->used}))
        output->failure = errno;
    output->used = 0;
}
