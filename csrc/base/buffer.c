#include "base/buffer.h"

#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 256 };

static bool reserve(epd_buffer *buffer, size_t count, epd_error *err)
{
    if (buffer->data && count <= buffer->capacity - buffer->length)
        return true;
    if (count > SIZE_MAX / 2 - buffer->length)
        return epd_fail_memory(err);
    size_t capacity = EPD_MAX(buffer->length + count, 2 * buffer->length + FIRST_CAPACITY);
    uint8_t *data = realloc(buffer->data, capacity);
    if (!data)
        return epd_fail_memory(err);
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

uint8_t *epd_buffer_extend(epd_buffer *buffer, size_t count, epd_error *err)
{
    if (!reserve(buffer, count, err))
        return NULL;
    buffer->length += count;
    return buffer->data + buffer->length - count;
}

bool epd_buffer_append(epd_buffer *buffer, const void *data, size_t count, epd_error *err)
{
    uint8_t *end = epd_buffer_extend(buffer, count, err);
    if (end && count > 0)
        memcpy(end, data, count);
    return end != NULL;
}

void epd_buffer_free(epd_buffer *buffer)
{
    free(buffer->data);
    *buffer = (epd_buffer){0};
}
