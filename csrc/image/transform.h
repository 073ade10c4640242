/* Moving pixels without changing them. */
#ifndef EPD_IMAGE_TRANSFORM_H
#define EPD_IMAGE_TRANSFORM_H

#include "image/image.h"

/* The eight ways to lay a picture down, numbered as in EXIF. */
typedef enum {
    EPD_KEEP = 1,
    EPD_FLIP_HORIZONTAL,
    EPD_TURN_180,
    EPD_FLIP_VERTICAL,
    EPD_TRANSPOSE,
    EPD_TURN_90, /* clockwise */
    EPD_TRANSVERSE,
    EPD_TURN_270,
} epd_orientation;

static inline bool epd_orientation_swaps_sides(epd_orientation orientation)
{
    return orientation >= EPD_TRANSPOSE;
}

epd_orientation epd_turn(int quarter_turns_clockwise);

bool epd_image_orient(epd_image *out, const epd_image *source, epd_orientation orientation,
                      epd_error *err);
bool epd_image_rotate(epd_image *out, const epd_image *source, int quarter_turns_clockwise,
                      epd_error *err);

/* Replaces the image, or on failure leaves it as it was. */
bool epd_image_reorient(epd_image *image, epd_orientation orientation, epd_error *err);

/* The box must lie inside the source. */
bool epd_image_crop(epd_image *out, const epd_image *source, epd_box box, epd_error *err);

#endif
