/* The image packets of Pervasive Displays' AdapTag kit: an 8-byte header, then a bit a pixel, 1 for
 * white, bottom row first. docs/formats.md tells what is documented and what is inferred. */
#ifndef EPD_FORMAT_ADAPTAG_H
#define EPD_FORMAT_ADAPTAG_H

#include "base/buffer.h"
#include "image/prepare.h"

typedef enum { EPD_ADAPTAG_NEW, EPD_ADAPTAG_SHOWN } epd_adaptag_state;

/* No source gives the unit of the header's horizontal size. Both are read. */
typedef enum { EPD_ADAPTAG_BYTES, EPD_ADAPTAG_PIXELS } epd_adaptag_unit;

typedef struct {
    int id; /* the tag that the packet is for */
    epd_adaptag_state state;
    epd_adaptag_unit horizontal;
} epd_adaptag_options;

bool epd_is_adaptag(epd_bytes head);
bool epd_decode_adaptag(epd_image *out, epd_bytes file, const epd_destination *destination,
                        epd_error *err);
bool epd_encode_adaptag(const epd_image *image, const epd_adaptag_options *options, epd_buffer *out,
                        epd_error *err);

#endif
