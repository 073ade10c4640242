/* Small things that every part uses. */
#ifndef EPD_BASE_UTIL_H
#define EPD_BASE_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define EPD_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define EPD_MIN(a, b) ((a) < (b) ? (a) : (b))
#define EPD_MAX(a, b) ((a) > (b) ? (a) : (b))
#define EPD_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* Borrowed bytes. */
typedef struct {
    const uint8_t *data;
    size_t length;
} epd_bytes;

#endif
