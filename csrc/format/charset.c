#include "format/charset.h"

#include <errno.h>
#include <inttypes.h>

enum { PIECE = 16384 };

bool epd_charset_open(epd_charset *charset, const char *encoding, epd_error *err)
{
    /* To iconv, no name means the encoding of the process's locale. */
    errno = EINVAL;
    if (*encoding) {
        charset->converter = iconv_open("UTF-8", encoding);
        charset->is_open = (intptr_t)charset->converter != -1;
    }
    if (charset->is_open)
        return true;
    if (errno != EINVAL)
        return epd_fail_errno(err, "cannot decode %.60s", encoding);
    return epd_fail(err, EPD_E_ARGUMENT, "unknown encoding \"%.60s\"; \"iconv -l\" lists them",
                    encoding);
}

void epd_charset_close(epd_charset *charset)
{
    if (charset->is_open)
        iconv_close(charset->converter);
    *charset = (epd_charset){0};
}

bool epd_charset_decode(epd_charset *charset, epd_bytes *input, epd_buffer *text, epd_error *err)
{
    char *from = input->length ? (char *)input->data : NULL;
    size_t left = input->length;
    int cause;
    do {
        char *to = (char *)epd_buffer_extend(text, PIECE, err);
        if (!to)
            return false;
        size_t room = PIECE;
        cause = iconv(charset->converter, &from, &left, &to, &room) == (size_t)-1 ? errno : 0;
        text->length -= room;
    } while (cause == E2BIG);

    charset->offset += input->length - left;
    *input = (epd_bytes){(const uint8_t *)from, left};
    if (cause == EILSEQ)
        return epd_fail(err, EPD_E_FORMAT, "byte %" PRIu64 " is no character", charset->offset + 1);
    return true;
}
