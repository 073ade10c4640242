/* What every picture decoder must do with any bytes: give a whole picture, or nothing and a reason.
 */
#ifndef EPD_SPEC_FUZZ_DECODER_H
#define EPD_SPEC_FUZZ_DECODER_H

#include <stdlib.h>

#include "format/encode.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef bool decoder(epd_image *out, epd_bytes file, const epd_destination *destination,
                     epd_error *err);

/* A small picture must also come back the same from a file of its own format. */
static inline int try_decoder(decoder *decode, const char *format, epd_bytes file)
{
    enum { MOST_REWRITTEN_PIXELS = 400000 };
    epd_image picture, again = {0};
    epd_error err = {0};
    if (!decode(&picture, file, &(epd_destination){.color = file.length % 2}, &err)) {
        if (picture.pixels || !err.message[0])
            abort();
        return 0;
    }
    epd_buffer written = {0};
    if (epd_image_area(&picture) <= MOST_REWRITTEN_PIXELS &&
        !(epd_encode(epd_writer_named(format, &err), &picture, &epd_default_encoding, &written,
                     &err) &&
          decode(&again, epd_buffer_bytes(&written), &(epd_destination){.color = true}, &err) &&
          epd_image_equal(&picture, &again)))
        abort();
    epd_buffer_free(&written);
    epd_image_free(&again);
    epd_image_free(&picture);
    return 0;
}

#endif
