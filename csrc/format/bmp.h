/* Windows and OS/2 bitmaps. */
#ifndef EPD_FORMAT_BMP_H
#define EPD_FORMAT_BMP_H

#include "format/common.h"

bool epd_is_bmp(epd_bytes head);
bool epd_decode_bmp(epd_image *out, epd_bytes file, const epd_destination *destination,
                    epd_error *err);

/* The plainest form, which firmware can read: uncompressed, bottom-up, a palette of greys or 24-bit
 * colour. */
bool epd_encode_bmp(const epd_image *image, bool one_bit, epd_buffer *out, epd_error *err);

#endif
