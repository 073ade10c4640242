/* Owned bytes that grow. A zeroed buffer is empty and ready. */
#ifndef EPD_BASE_BUFFER_H
#define EPD_BASE_BUFFER_H

#include "base/error.h"

typedef struct {
    uint8_t *data;
    size_t length, capacity;
} epd_buffer;

/* Lengthens the buffer and returns the new, uninitialised part. */
uint8_t *epd_buffer_extend(epd_buffer *buffer, size_t count, epd_error *err);
bool epd_buffer_append(epd_buffer *buffer, const void *data, size_t count, epd_error *err);
void epd_buffer_free(epd_buffer *buffer);

static inline epd_bytes epd_buffer_bytes(const epd_buffer *buffer)
{
    return (epd_bytes){buffer->data, buffer->length};
}

#endif
