/* A picture in memory: a byte a pixel from 0 (black) to 255 (white), top row first, no padding. */
#ifndef EPD_IMAGE_IMAGE_H
#define EPD_IMAGE_IMAGE_H

#include "base/error.h"

enum {
    EPD_BLACK = 0,
    EPD_WHITE = 255,
    EPD_IMAGE_MAX_SIDE = 65500,       /* JPEG's own limit */
    EPD_IMAGE_MAX_PIXELS = 256000000, /* a 200-megapixel phone photo passes */
};

/* A zeroed image is empty, and may be freed. */
typedef struct epd_image {
    int width, height;
    uint8_t *pixels;
} epd_image;

typedef struct {
    int x, y, width, height;
} epd_box;

bool epd_image_check_size(int64_t width, int64_t height, epd_error *err);

/* Functions that make an image write it to `out`, which they leave empty on failure. */
bool epd_image_allocate(epd_image *out, int width, int height, epd_error *err); /* not filled */
bool epd_image_create(epd_image *out, int width, int height, uint8_t grey, epd_error *err);
bool epd_image_copy(epd_image *out, const epd_image *source, epd_error *err);
void epd_image_free(epd_image *image);

/* Frees `image`, and moves `successor` into its place. */
void epd_image_replace(epd_image *image, epd_image *successor);

bool epd_image_equal(const epd_image *a, const epd_image *b);

static inline size_t epd_image_area(const epd_image *image)
{
    return (size_t)image->width * (size_t)image->height;
}

static inline uint8_t *epd_image_row(const epd_image *image, int y)
{
    return image->pixels + (size_t)y * (size_t)image->width;
}

#endif
