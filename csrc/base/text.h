/* Builds text in a fixed array, cutting off what does not fit. */
#ifndef EPD_BASE_TEXT_H
#define EPD_BASE_TEXT_H

#include "base/util.h"

typedef struct {
    char *chars;
    size_t size, length;
} epd_text;

#define EPD_TEXT(array) epd_text_start(array, sizeof(array))

epd_text epd_text_start(char *chars, size_t size);
void epd_text_add(epd_text *text, const char *format, ...) EPD_PRINTF(2);

/* Adds an item to a list with commas. */
void epd_text_add_item(epd_text *text, const char *item);

/* "30 01 01 00" */
void epd_text_add_hex(epd_text *text, epd_bytes bytes);

/* Bytes from a device, up to a zero, with a question mark for all but printable ASCII. */
void epd_text_add_printable(epd_text *text, epd_bytes bytes);

#endif
