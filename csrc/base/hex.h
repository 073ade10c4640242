/* Bytes as people type them. */
#ifndef EPD_BASE_HEX_H
#define EPD_BASE_HEX_H

#include "base/util.h"

/* Reads "30 01", "3001" or "0x30, 0x01". `bytes` may be the text's own memory. False if the text
 * is anything else, or holds more than `size` bytes. */
bool epd_hex_parse(const char *text, uint8_t *bytes, size_t size, size_t *length);

#endif
