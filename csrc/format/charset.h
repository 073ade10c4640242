/* Text in any encoding that iconv knows, to UTF-8, a piece at a time. */
#ifndef EPD_FORMAT_CHARSET_H
#define EPD_FORMAT_CHARSET_H

#include <iconv.h>

#include "base/buffer.h"

/* A zeroed decoder is closed. */
typedef struct {
    iconv_t converter;
    bool is_open;
    uint64_t offset; /* of the next byte in the whole input, for messages */
} epd_charset;

bool epd_charset_open(epd_charset *charset, const char *encoding, epd_error *err);
void epd_charset_close(epd_charset *charset);

/* Appends to `text`, and leaves in `input` the bytes of an unfinished last character. An empty
 * input marks the end, and gives what the converter still held. */
bool epd_charset_decode(epd_charset *charset, epd_bytes *input, epd_buffer *text, epd_error *err);

#endif
