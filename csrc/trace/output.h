/* A buffered file that, unlike stdio, is safe to write to from the signal handler. */
#ifndef EPD_TRACE_OUTPUT_H
#define EPD_TRACE_OUTPUT_H

#include "base/clock.h"

typedef struct {
    int fd;
    epd_time patience; /* with a reader that takes nothing; 0 for a file */
    int failure;       /* the first errno, or 0 */
    size_t used;
    uint8_t pending[16384];
} epd_output;

void epd_output_print(epd_output *output, const char *format, ...) EPD_PRINTF(2);
void epd_output_flush(epd_output *output);

static inline void epd_output_put(epd_output *output, char character)
{
    if (output->used == sizeof output->pending)
        epd_output_flush(output);
    output->pending[output->used++] = (uint8_t)character;
}

#endif
